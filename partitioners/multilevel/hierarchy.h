/* The levels of a graph, each on the device that last worked on it. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_HIERARCHY_H
#define GPART_PARTITIONERS_MULTILEVEL_HIERARCHY_H

#include "kernels/arrays.h"
#include "kernels/choice.h"

enum { GP_MAX_LEVELS = 64 };

typedef struct {
  gp_device *chosen;   /* the job's */
  gp_device *device;   /* where the top level and `parts` are */
  gp_held_csr *finest; /* only borrowed, and kept current when it moves */
  uint32_t top;        /* the coarsest level */
  gp_device *homes[GP_MAX_LEVELS];
  gp_csr graphs[GP_MAX_LEVELS];
  uint32_t *coarse_of[GP_MAX_LEVELS]; /* for each vertex of a level, its vertex on the next */
  uint32_t *parts;                    /* of the top level, or NULL. No cluster spans two of them */
} gp_hierarchy;

gp_hierarchy gp_hierarchy_of(gp_device *chosen, gp_held_csr *graph);

/* Moves the top level to where a step that takes so many bytes will run, and returns that device.
 * Finer levels wait on the host if that makes room. */
gp_device *gp_hierarchy_place(gp_hierarchy *hierarchy, gp_step step, uint64_t bytes);
/* Gives the top level these parts, from the host. */
void gp_hierarchy_set_parts(gp_hierarchy *hierarchy, const uint32_t *host);

/* Adds the level of so many clusters, and takes over their labels, which are on `device`. */
void gp_hierarchy_add(gp_hierarchy *hierarchy, uint32_t *labels, uint32_t clusters);
/* Drops the top level, and passes its parts down to the level below. */
void gp_uncoarsen(gp_hierarchy *hierarchy);
void gp_hierarchy_free(gp_hierarchy *hierarchy);

#endif
