/* Generated graphs, in the topologies that back ends get wrong. */
#ifndef GPART_KERNELS_SELFTEST_SAMPLE_H
#define GPART_KERNELS_SELFTEST_SAMPLE_H

#include "host/runtime/memory.h"
#include "kernels/device.h"

typedef enum {
  GP_TOPOLOGY_NO_LINKS,
  GP_TOPOLOGY_CHAIN,
  GP_TOPOLOGY_STAR,
  GP_TOPOLOGY_POWER_LAW,    /* with loops and parallel links */
  GP_TOPOLOGY_DISCONNECTED, /* cliques of many sizes, and vertices alone */
  GP_TOPOLOGY_DEGREES       /* a degree on either side of each power of two */
} gp_topology;

/* In host memory. Term 2v is vertex v and term 2v + 1 a literal; predicate 0 is attached. */
typedef struct {
  gp_device_triples triples;
  uint32_t vertex_count;
  uint32_t *vertex_of_term;
} gp_sample;

gpart_status gp_sample_make(gp_scope *scope, gp_topology topology, uint32_t vertex_count,
                            uint64_t seed, gp_sample *sample);

/* The `index`th number below `count` of a seeded sequence. */
uint32_t gp_sample_draw(uint64_t seed, uint64_t index, uint32_t count);

#endif
