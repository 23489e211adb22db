/* The device interface: coarse operations on arrays that stay on the device.
 *
 * Every back end gives the same bits; rules/ holds the decisions that they share. The order of the
 * arcs within a CSR row is the one exception: it is unspecified, and no result depends on it.
 *
 * Structs passed to an operation are in host memory; the pointers inside them, and bare array
 * arguments, are device pointers unless named `host`. A failure is reported once through `fail`.
 * After it, or one of the host's, every operation does nothing and returns zero or NULL, except
 * those that release (close, release, unshare, and the _end of a state), so callers may check late.
 * Valid as C and as C++. */
#ifndef GPART_KERNELS_DEVICE_H
#define GPART_KERNELS_DEVICE_H

#include "host/model/links.h"

#include <gpart/gpart.h>

/* A module is loaded only if it was built with the same number. */
enum { GP_DEVICE_INTERFACE = 4 };

/* The triples of gp_graph. */
typedef struct {
  uint32_t term_count, predicate_count;
  uint64_t triple_count;
  const uint64_t *offsets;
  const uint32_t *predicates, *objects;
  gp_link_rule rule;
  const uint32_t *link_weights; /* by predicate, each at least 1; NULL if all are 1 */
} gp_device_triples;

/* An undirected weighted graph without loops or parallel edges; an edge is two arcs. Edge weights
 * are at least 1, and their sums saturate at UINT32_MAX. Release each array on its own. */
typedef struct {
  uint32_t vertex_count;
  uint64_t arc_count;
  uint64_t *offsets;
  uint32_t *targets, *edge_weights;
  uint64_t *vertex_weights;
} gp_csr;

/* ---- Clustering: see rules/cluster.h ---- */

/* A back end's state for clustering one graph. */
typedef struct gp_clustering gp_clustering;

typedef enum {
  GP_SCORE_MODULARITY, /* the gain in modularity, among labels that have energy left */
  GP_SCORE_CONNECTION  /* plain label propagation: the weight of the edges to the label */
} gp_score;

typedef struct {
  uint64_t seed;
  uint64_t cap;   /* no cluster grows past this weight */
  uint32_t steps; /* each vertex decides in one of this many steps, at most 32 */
  gp_score score;
  uint8_t decay;        /* in hundredths; 0 lets it vary with the degree */
  uint8_t least_energy; /* in hundredths */
} gp_propagation;

/* ---- Refinement: see rules/refine.h ---- */

/* A back end's state for refining one partition. */
typedef struct gp_refinement gp_refinement;

typedef struct {
  uint64_t cut;    /* the weight of the edges between parts */
  uint64_t excess; /* the sum over the parts of their weight above the limit */
  uint64_t moved;  /* vertices that the last round moved */
} gp_partition_state;

/* ---- Sparse products ---- */

/* A directed graph, which is also a square matrix with a 1 for each arc. */
typedef struct {
  uint32_t vertex_count;
  uint64_t arc_count;
  const uint64_t *offsets;
  const uint32_t *targets;
} gp_arcs;

/* A back end's state for multiplying by one matrix. */
typedef struct gp_product gp_product;

/* A sum of squares, as the sums of their four 32-bit limbs, lowest first. */
typedef struct {
  uint64_t limbs[4];
} gp_squares;

/* ---- The table ---- */

typedef struct gp_device gp_device;

typedef struct {
  void (*close)(gp_device *device);

  /* Memory. `alloc` leaves it undefined, and gives a pointer for 0 bytes too. `share` gives a
   * read-only device view of host memory, which must stay unchanged until `unshare`. */
  void *(*alloc)(gp_device *device, uint64_t bytes);
  void (*release)(gp_device *device, const void *array);
  const void *(*share)(gp_device *device, const void *host, uint64_t bytes);
  void (*unshare)(gp_device *device, const void *array);
  void (*upload)(gp_device *device, void *array, const void *host, uint64_t bytes);
  void (*download)(gp_device *device, void *host, const void *array, uint64_t bytes);
  void (*copy)(gp_device *device, void *to, const void *from, uint64_t bytes);
  /* to[i] = values[indexes[i]], or GP_NONE where the index is GP_NONE. */
  void (*gather)(gp_device *device, uint32_t *to, const uint32_t *values, const uint32_t *indexes,
                 uint64_t count);
  /* to[indexes[i]] = values[i]. Where indexes repeat, their values are the same. */
  void (*scatter)(gp_device *device, uint32_t *to, const uint32_t *values, const uint32_t *indexes,
                  uint64_t count);

  /* Allocates the graph of the links but for those into hubs, with each term replaced by
   * vertex_of_term[term]. An edge weighs its links' weights. The vertex weights are allocated, and
   * left for the caller to fill. */
  void (*build_csr)(gp_device *device, const gp_device_triples *triples,
                    const uint32_t *vertex_of_term, uint32_t vertex_count, gp_csr *graph);
  /* Allocates the graph of the clusters. On entry labels[v] < vertex_count; on return it is v's
   * coarse vertex, which is the rank of its label among the labels in use. */
  void (*contract)(gp_device *device, const gp_csr *fine, uint32_t *labels, gp_csr *coarse);

  /* Sets labels[v] = v. The rounds keep `labels` current, and each returns how many vertices it
   * moved. A state sees either rounds of `prune` or rounds of `propagate`, and may then see one
   * `group`. With `regions`, which may be NULL, a cluster stays within one region. */
  gp_clustering *(*clustering_begin)(gp_device *device, const gp_csr *graph,
                                     const uint32_t *regions, uint32_t *labels);
  uint32_t (*prune)(gp_device *device, gp_clustering *clustering, uint64_t cap);
  uint32_t (*propagate)(gp_device *device, gp_clustering *clustering, const gp_propagation *round);
  /* Groups the singletons that wanted the same cluster, into clusters of at most `cap`. */
  void (*group)(gp_device *device, gp_clustering *clustering, uint64_t cap);
  uint32_t (*count_clusters)(gp_device *device, gp_clustering *clustering);
  void (*clustering_end)(gp_device *device, gp_clustering *clustering);

  /* `parts` holds a partition into k parts of at most `limit` each, perhaps overweight. The rounds
   * keep it current, nothing else may write it, and each reports the new `state`. */
  gp_refinement *(*refinement_begin)(gp_device *device, const gp_csr *graph, uint32_t k,
                                     uint64_t limit, uint32_t *parts, gp_partition_state *state);
  /* `tolerance` is the share, in 256ths, of its own connection that a candidate may lose. */
  void (*refine)(gp_device *device, gp_refinement *refinement, uint32_t tolerance,
                 gp_partition_state *state);
  void (*rebalance)(gp_device *device, gp_refinement *refinement, gp_partition_state *state);
  /* Moves every vertex to parts[v], and unlocks all. */
  void (*restore)(gp_device *device, gp_refinement *refinement, const uint32_t *parts,
                  gp_partition_state *state);
  void (*refinement_end)(gp_device *device, gp_refinement *refinement);

  /* The connected components of the edges, each a pair of vertices. roots[v] is the lowest vertex
   * of v's component; sums[v] is the component's weight at its root, and 0 elsewhere. Returns the
   * greatest sum. */
  uint64_t (*components)(gp_device *device, const uint32_t *edges, uint64_t edge_count,
                         const uint64_t *weights, uint32_t vertex_count, uint32_t *roots,
                         uint64_t *sums);

  /* The vector `x` holds whole numbers whose products sum to less than 2^53, so every sum is exact
   * in any order. `product_begin` fills it with `start`; `multiply` computes y = matrix * x, and
   * `rescale` sets x = base + floor(y * factor). */
  gp_product *(*product_begin)(gp_device *device, const gp_arcs *matrix, double start, double *x);
  void (*multiply)(gp_device *device, gp_product *product, gp_squares *squares_of_y);
  void (*rescale)(gp_device *device, gp_product *product, double factor, double base);
  void (*product_end)(gp_device *device, gp_product *product);

  /* counts[2p] = the links with predicate p; counts[2p + 1] = those between different owners. */
  void (*count_links)(gp_device *device, const gp_device_triples *triples, const uint32_t *owners,
                      uint64_t *counts);

  /* Frontier expansion, for 64 parts from `first_part`. A mask has a bit for each, for each term.
   * `seed_masks` gives each term the bit of its owner, or none. */
  void (*seed_masks)(gp_device *device, const uint32_t *owners, uint32_t term_count,
                     uint32_t first_part, uint64_t *masks);
  /* next = reached, and for each link (s, o): next[o] |= reached[s] if the direction has
   * GP_FORWARD, and next[s] |= reached[o] if it has GP_REVERSE and o is no hub. */
  void (*hop)(gp_device *device, const gp_device_triples *triples, unsigned direction,
              const uint64_t *reached, uint64_t *next);
  /* As forward hops in place until nothing changes, in time that does not grow with the depth. */
  void (*close_forward)(gp_device *device, const gp_device_triples *triples, uint64_t *masks);
  /* masks |= more. */
  void (*join_masks)(gp_device *device, uint64_t *masks, const uint64_t *more, uint32_t term_count);
  /* Writes a bitmap of the triples for each of the first `part_count` mask bits, one after another,
   * each of triple_count / 64 + 1 words. An attribute, or a link into a hub, is in the parts of
   * attributes[s]; another link in those of forward[s] | reverse[o], where either array may be
   * NULL. */
  void (*mark_stored)(gp_device *device, const gp_device_triples *triples,
                      const uint64_t *attributes, const uint64_t *forward, const uint64_t *reverse,
                      uint32_t part_count, uint64_t *bitmaps);
  /* A step of a trail over the triples with this predicate, or with any for GP_NONE. Each is added
   * to the bitmaps of the parts in from[s], and to[o] is the union of those; in reverse, s and o
   * swap, and the links into hubs are passed over. */
  void (*walk)(gp_device *device, const gp_device_triples *triples, uint32_t predicate,
               bool reverse, const uint64_t *from, uint64_t *to, uint64_t *bitmaps);
} gp_device_ops;

struct gp_device {
  /* Set by the host before a back end opens the device. */
  gpart_context *ctx;
  void (*fail)(gpart_context *ctx, gpart_status status, const char *message);
  gpart_status (*status)(gpart_context *ctx); /* how a module learns of the host's failures */

  /* Set by the back end. */
  const gp_device_ops *ops;
  void *state;
  int ordinal; /* -1 for the CPU */
  char name[320];
  uint64_t free_bytes, total_bytes;    /* when it was opened; 0 for the CPU */
  uint64_t peak_bytes;                 /* the most that it held at once; 0 for the CPU */
  uint64_t reserved_bytes;             /* likewise, of what it took from the driver */
  bool exhausted;                      /* it failed for want of memory */
  uint64_t (*room)(gp_device *device); /* the bytes that it could allocate now; NULL for the CPU */

  void *module;                   /* the loader's handle */
  struct gp_host_side *host_side; /* see choice.h; NULL for the CPU */
};

#endif
