/* gpart --dry-run */
#include "cli.h"

static void summarise(const cli_job *job, const json_t *report) {
  (void)job;
  const json_t *graph = json_object_get(report, "graph"), *bytes = json_object_get(report, "bytes");
  printf("Graph        about %s, %s\n",
         cli_counted(cli_integer(graph, "triples"), "triple", "triples").text,
         cli_counted(cli_integer(graph, "terms"), "term", "terms").text);
  printf("Host memory  %s for %s on %s\n", cli_bytes(cli_integer(bytes, "host")).text,
         cli_string(report, "algo"),
         cli_counted(cli_integer(report, "threads"), "thread", "threads").text);
  if (cli_integer(bytes, "device"))
    printf("GPU memory   %s, if a GPU is used\n", cli_bytes(cli_integer(bytes, "device")).text);
  printf("Disk         %s, times the replication, which only the job itself can tell\n",
         cli_bytes(cli_integer(bytes, "disk")).text);
  printf("Slurm        --mem=%s\n", cli_string(report, "slurm_mem"));
}

gpart_status cli_estimate(cli_job *job) {
  gpart_report *report = NULL;
  const gpart_status status =
      gpart_estimate(job->context, job->operands, job->operand_count, job->options, &report);
  return cli_print_report(job, status, report, summarise);
}
