/* The report: one HTML page with no script, which loads nothing. */
#ifndef GPART_IO_REPORT_PAGE_H
#define GPART_IO_REPORT_PAGE_H

#include "io/report/run.h"

gpart_status gp_report_write(gpart_context *ctx, const gp_shown_run *runs, size_t count, FILE *out);

#endif
