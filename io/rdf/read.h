/* RDF text in, a graph out. */
#ifndef GPART_IO_RDF_READ_H
#define GPART_IO_RDF_READ_H

#include "host/model/graph.h"
#include "host/model/options.h"
#include "io/rdf/statements/reader.h"

/* Streams the inputs, in order, into a graph; "-" is standard input. The result does not depend on
 * the number of threads. On failure the graph is left empty. */
gpart_status gp_read_rdf(gpart_context *ctx, const char *const *inputs, size_t input_count,
                         const gp_read_options *options, gp_graph *graph);

/* The same, for the tests. */
gpart_status gp_read_rdf_tuned(gpart_context *ctx, const char *const *inputs, size_t input_count,
                               const gp_read_options *options, gp_read_tuning tuning,
                               gp_graph *graph);

/* One reader's share of a regular file. Portions that tile [0, UINT64_MAX) give each statement of
 * the file to one reader, in order. */
typedef struct {
  const char *path;
  uint64_t begin, end;       /* bytes of the file as it is stored */
  uint64_t documents_before; /* in the whole input; a blank node's label depends on it */
  bool found;                /* in a folder, and not named */
  gp_seam seam;              /* set by the reading */
} gp_portion;

/* As gp_read_rdf(). With `*seek`, a portion of plain N-Triples, N-Quads or Turtle is read alone. If
 * it is invalid so, `*seek` is cleared, and every reader must start again; likewise if the seams of
 * Turtle do not meet. Any other file is streamed whole, and only the portion's statements are kept.
 * `yields` is filled for gp_check_yields(). */
gpart_status gp_read_portions(gpart_context *ctx, gp_portion *portions, size_t count,
                              const gp_read_options *options, bool *seek, gp_buffer *yields,
                              gp_graph *graph);

#endif
