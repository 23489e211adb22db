/* Where a job that writes one stream sends it: to the caller's stream, or to a named file. */
#ifndef GPART_API_DESTINATION_H
#define GPART_API_DESTINATION_H

#include "host/runtime/context.h"

typedef struct {
  FILE *stream;
  const char *path; /* NULL for the caller's stream */
  char *draft;      /* the file that becomes `path`, or NULL if that is written in place */
} gp_destination;

/* A `path` of NULL or "-" means `stream`. A regular file appears whole or not at all; a pipe, a
 * device or a symbolic link is written in place. */
gpart_status gp_destination_open(gpart_context *ctx, const char *path, FILE *stream,
                                 gp_destination *destination);
/* The same for HTML. It refuses to replace a file of any other kind, such as an input. */
gpart_status gp_destination_open_page(gpart_context *ctx, const char *path, FILE *stream,
                                      gp_destination *destination);
/* Keeps the file unless the context has failed. Call it even if opening failed. */
void gp_destination_close(gpart_context *ctx, gp_destination *destination);

#endif
