/* Exports for other programs (docs/formats.md). */
#ifndef GPART_TOOLS_EXPORT_EXPORT_H
#define GPART_TOOLS_EXPORT_EXPORT_H

#include "host/model/options.h"
#include "host/runtime/context.h"

typedef enum { GP_EXPORT_METIS, GP_EXPORT_OWNERS } gp_export_format;

typedef struct {
  gp_export_format format;
  /* How a staged file is seen. A folder is seen as it was partitioned. */
  unsigned attach;
  gp_balance balance;
} gp_export_options;

/* `source` is an output folder or a staged file. Nothing is written to `stream` unless the source
 * is sound. The stream is flushed, and stays open. */
gpart_status gp_export(gpart_context *ctx, const char *source, const gp_export_options *options,
                       FILE *stream);

#endif
