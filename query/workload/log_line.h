/* One line of a query log. */
#ifndef GPART_QUERY_WORKLOAD_LOG_LINE_H
#define GPART_QUERY_WORKLOAD_LOG_LINE_H

#include "host/containers/buffer.h"

/* Sets `query` to the line's query, and returns its count; 0 for a blank line or a comment. The
 * query is plain, URL-encoded, or the `query` parameter of a request. A count may come before it,
 * or after it and a tab. */
uint64_t gp_read_log_line(gp_text line, gp_buffer *query);

#endif
