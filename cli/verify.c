/* gpart verify */
#include "cli.h"

static void summarise(const cli_job *job, const json_t *report) {
  printf("%s is sound: %s, %s, %s stored\n", job->operands[0],
         cli_counted(cli_integer(report, "k"), "part", "parts").text,
         cli_counted(cli_integer(report, "triples"), "triple", "triples").text,
         cli_count(cli_integer(report, "stored")).text);
  if (json_is_true(json_object_get(report, "input")))
    puts("Its triples are those of the input.");
  if (!json_is_true(json_object_get(report, "shards")))
    puts("It has no shards, so its HDF5 files were checked alone.");
}

static gpart_status run(cli_job *job) {
  gpart_report *report = NULL;
  const gpart_status status = gpart_verify(job->context, job->operands[0], job->operands + 1,
                                           job->operand_count - 1, job->options, &report);
  return cli_print_report(job, status, report, job->console.quiet ? NULL : summarise);
}

const cli_command cli_verify = {
    .name = "verify",
    .synopsis = "DIR [INPUT...]",
    .summary = "Recompute every claim of a manifest from the shards",
    .operand_help = "DIR is an output folder. With INPUT, it must hold exactly those triples.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = run,
};
