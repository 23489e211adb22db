/* Answering one query over an output folder. */
#ifndef GPART_QUERY_QUERY_H
#define GPART_QUERY_QUERY_H

#include "host/model/options.h"
#include "query/algebra.h"

#include <jansson.h>

/* Writes the answer to `stream`. With `explain` it writes nothing there, and runs the query only if
 * `analyse` is set too. `report` is a new JSON object, which docs/query.md describes; NULL on
 * failure. */
gpart_status gp_query_answer(gpart_context *ctx, const char *folder, const gp_query *query,
                             const gp_query_options *options, FILE *stream, json_t **report);

#endif
