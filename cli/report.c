/* gpart report */
#include "cli.h"

static gpart_status run(cli_job *job) {
  return gpart_report_page(job->context, job->operands, job->operand_count, job->options, stdout);
}

const cli_command cli_report = {
    .name = "report",
    .synopsis = "DIR... [-o REPORT.html]",
    .summary = "Show output folders on one HTML page",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .streams = true,
    .run = run,
};
