/* gpart query */
#include "cli.h"

#include <signal.h>
#include <string.h>

static void explain(const cli_job *job, const json_t *report) {
  (void)job;
  cli_print_plan(report);
}

static gpart_status print_figures(cli_job *job, const gpart_report *report) {
  json_t *content = json_loads(gpart_report_json(report), JSON_ALLOW_NUL, NULL);
  if (!content)
    return cli_complain(job, GPART_NO_RESOURCE, "out of memory");
  cli_print_query_figures(stderr, content);
  json_decref(content);
  return GPART_OK;
}

static gpart_status run(cli_job *job) {
  const char *folder = job->operands[0], *text = gpart_options_get(job->options, "execute");
  if (text && job->operand_count == 2)
    return cli_complain(job, GPART_BAD_USAGE, "give the query as a file or with -e, not both");
  if (!text && job->operand_count == 1)
    return cli_complain(job, GPART_BAD_USAGE, "no query; usage: gpart query %s",
                        job->command->synopsis);
  /* A reader that has seen enough ends the query quietly, even if the parent ignores the signal. */
  signal(SIGPIPE, SIG_DFL);
  const bool explains = cli_has(job, "explain");
  gpart_report *report = NULL, **wanted = explains || job->console.verbose ? &report : NULL;
  gpart_status status =
      text ? gpart_query(job->context, folder, text, strlen(text), "query", job->options, stdout,
                         wanted)
           : gpart_query_file(job->context, folder, job->operands[1], job->options, stdout, wanted);
  if (explains)
    return cli_print_report(job, status, report, explain);
  if (report && job->speaks)
    status = print_figures(job, report);
  gpart_report_free(report);
  return status;
}

const cli_command cli_query = {
    .name = "query",
    .synopsis = "DIR (FILE.rq | - | -e TEXT)",
    .summary = "Answer a SPARQL query over the parts",
    .operand_help = "DIR is an output folder. With - the query is read from standard input.\n"
                    "By default the answer is a table on a terminal, and elsewhere TSV, or\n"
                    "N-Triples for a graph.",
    .least_operands = 1,
    .most_operands = 2,
    .streams = true,
    .run = run,
};
