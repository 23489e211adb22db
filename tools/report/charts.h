/* The pictures of a report, as inline SVG. Their classes are styled by page.c. */
#ifndef GPART_TOOLS_REPORT_CHARTS_H
#define GPART_TOOLS_REPORT_CHARTS_H

#include "tools/report/run.h"

void gp_html_text(FILE *out, const char *text);

void gp_chart_parts(FILE *out, const gp_shown_run *run);
void gp_chart_heat(FILE *out, const gp_shown_run *run);
/* Replication against local share. A point bears its run's number, counted from 1. */
void gp_chart_trade(FILE *out, const gp_shown_run *runs, size_t count);

#endif
