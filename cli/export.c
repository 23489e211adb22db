/* gpart export */
#include "cli.h"

static gpart_status run(cli_job *job) {
  return gpart_export(job->context, job->operands[0], job->options, stdout);
}

const cli_command cli_export = {
    .name = "export",
    .synopsis = "(DIR | GRAPH.h5) --format metis|owners [-o FILE]",
    .summary = "Write the links for METIS, or each vertex's owner",
    .operand_help = "A folder is exported as it was partitioned; --attach and --balance say how a\n"
                    "staged file is seen. Only a folder has owners.",
    .least_operands = 1,
    .most_operands = 1,
    .streams = true,
    .run = run,
};
