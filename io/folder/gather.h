/* The whole graph and its owners, put together again from the part files of a folder. */
#ifndef GPART_IO_FOLDER_GATHER_H
#define GPART_IO_FOLDER_GATHER_H

#include "host/model/vertices.h"
#include "io/folder/part_view.h"

typedef struct {
  gp_folder folder;
  gp_part_view *parts;  /* validated */
  gp_graph graph;       /* the primary copies, under their global ids; an unused id has no text */
  uint32_t *owners;     /* the part that claims each term, or GP_NONE */
  gp_vertices vertices; /* under the folder's --attach; only from gp_gather_checked() */
} gp_gathered;

/* Fails if the parts contradict each other. Call gp_gathered_free() even then. */
gpart_status gp_gather(gpart_context *ctx, const char *path, gp_gathered *gathered);
/* Fails unless the graph has the manifest's checksum. */
gpart_status gp_gathered_check_sum(const gp_gathered *gathered);
/* Both of those, and then finds the vertices. */
gpart_status gp_gather_checked(gpart_context *ctx, const char *path, gp_gathered *gathered);
void gp_gathered_free(gpart_context *ctx, gp_gathered *gathered);

/* The index of a triple, or GP_NO_TRIPLE. Its subject is a term of the graph. */
uint64_t gp_graph_find_triple(const gp_graph *graph, gp_spo triple);

static inline gp_spo gp_graph_triple(const gp_graph *graph, uint32_t subject, uint64_t triple) {
  return (gp_spo){subject, graph->predicate_terms[graph->predicates[triple]],
                  graph->objects[triple]};
}

#endif
