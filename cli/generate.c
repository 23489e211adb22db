/* gpart generate */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

static gpart_status run(cli_job *job) {
  const char *size = job->operands[1];
  if (!size[0] || size[strspn(size, "0123456789")])
    return cli_complain(job, GPART_BAD_USAGE, "N must be a whole number, not '%s'", size);
  /* A number too large to hold becomes the largest, which the library refuses. */
  return gpart_generate(job->context, job->operands[0], strtoull(size, NULL, 10), job->options,
                        stdout);
}

const cli_command cli_generate = {
    .name = "generate",
    .synopsis = "lubm N [-o FILE]",
    .summary = "Write a benchmark graph as N-Triples",
    .operand_help = "N counts universities, each of about 130,000 triples.",
    .least_operands = 2,
    .most_operands = 2,
    .streams = true,
    .run = run,
};
