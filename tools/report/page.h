/* The report: one HTML page with no script, which loads nothing. */
#ifndef GPART_TOOLS_REPORT_PAGE_H
#define GPART_TOOLS_REPORT_PAGE_H

#include "tools/report/run.h"

gpart_status gp_report_write(gpart_context *ctx, const gp_shown_run *runs, size_t count, FILE *out);

#endif
