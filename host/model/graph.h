/* An RDF graph: its terms, and its distinct triples as a CSR by subject. */
#ifndef GPART_HOST_MODEL_GRAPH_H
#define GPART_HOST_MODEL_GRAPH_H

#include "host/containers/text.h"
#include "host/model/links.h"
#include "host/runtime/context.h"

#define GP_RDF_TYPE "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

/* Terms in their canonical N-Triples spelling, numbered by first occurrence in the input.
 * The first byte tells the kind: '<', '_' or '"'. */
typedef struct {
  uint32_t count;
  uint64_t *offsets; /* count + 1 */
  char *text;
} gp_terms;

/* A triple, as the ids of its terms. */
typedef struct {
  uint32_t subject, predicate, object;
} gp_spo;

/* One graph that holds a triple. A triple with no entry is in the default graph alone. */
typedef struct {
  uint64_t triple;
  uint32_t name; /* a term, or GP_NONE for the default graph */
} gp_membership;

/* How a graph that no one process holds is cut into slices. The terms are dealt out to the ranks in
 * blocks, and a term's home has all the triples that it is the subject of. Other ranks may have a
 * copy of the term. */
typedef struct {
  uint32_t block; /* 0 unless the graph is a slice */
  uint32_t rank, rank_count;
} gp_slicing;

/* Every array comes from gp_alloc(). A triple's index is its place in (s, p, o) order. */
typedef struct {
  gp_terms terms;

  uint32_t predicate_count;
  uint32_t *predicate_terms; /* the term of each predicate index, ascending */

  uint64_t triple_count;
  uint64_t *offsets;    /* terms.count + 1: where each subject's triples begin */
  uint32_t *predicates; /* a predicate index for each triple */
  uint32_t *objects;    /* a term for each triple */

  uint64_t membership_count;  /* 0 unless the input has named graphs */
  gp_membership *memberships; /* distinct, sorted by (triple, name) */

  uint64_t duplicates;  /* statements read, less distinct triples */
  uint64_t skipped;     /* invalid statements left out */
  gp_text skipped_text; /* those statements, each under a comment with its place and cause */

  uint32_t *ids; /* if the graph is a piece of a larger one, each term's id there; else NULL */
  gp_slicing slicing;
} gp_graph;

static inline uint32_t gp_global_id(const gp_graph *graph, uint32_t term) {
  return graph->ids && term != GP_NONE ? graph->ids[term] : term;
}

static inline bool gp_is_slice(const gp_graph *graph) {
  return graph->slicing.block > 0;
}

static inline uint32_t gp_home_rank(gp_slicing slicing, uint32_t id) {
  return id / slicing.block % slicing.rank_count;
}

/* Whether this process counts the term, which is so unless it has only a copy. */
static inline bool gp_is_at_home(const gp_graph *graph, uint32_t term) {
  return !gp_is_slice(graph) ||
         gp_home_rank(graph->slicing, graph->ids[term]) == graph->slicing.rank;
}

static inline gp_text gp_term_text(const gp_terms *terms, uint32_t term) {
  GP_ASSERT(term < terms->count);
  return (gp_text){terms->text + terms->offsets[term],
                   terms->offsets[term + 1] - terms->offsets[term]};
}

static inline bool gp_term_is_literal(const gp_terms *terms, uint32_t term) {
  GP_ASSERT(term < terms->count);
  return terms->text[terms->offsets[term]] == '"';
}

/* The index of the predicate with this spelling, or GP_NONE. Takes time in the predicates. */
uint32_t gp_graph_find_predicate(const gp_graph *graph, const char *spelling);

/* The row, among `rows` rows of a CSR, that holds entry `index`. `from` is a row at or before it;
 * the search takes time in the logarithm of their distance. */
uint32_t gp_row_of(const uint64_t *offsets, uint32_t rows, uint32_t from, uint64_t index);

void gp_graph_free(gpart_context *ctx, gp_graph *graph);

#endif
