/* gpart compare */
#include "cli.h"

#include <string.h>

static const struct {
  const char *key, *title;
  int decimals;
} columns[] = {
    {"seconds", "Seconds", 2},
    {"edge_cut", "Edge cut", 0},
    {"crossing_properties", "Crossing", 0},
    {"replication", "Replication", 3},
    {"stored_imbalance", "Stored imb.", 3},
    {"local_share", "Local share", 2},
};

enum { COLUMNS = sizeof columns / sizeof *columns };

static void print_table(const cli_job *job, const json_t *report) {
  (void)job;
  const json_t *rows = json_object_get(report, "methods");
  printf("%-22s", "Method");
  for (size_t c = 0; c < COLUMNS; c++)
    printf(" %12s", columns[c].title);
  for (size_t i = 0; i < json_array_size(rows); i++) {
    const json_t *row = json_array_get(rows, i);
    const char *refusal = json_string_value(json_object_get(row, "refused"));
    printf("\n%-22s", cli_string(row, "algo"));
    if (refusal)
      printf(" not run: %s", refusal);
    for (size_t c = 0; c < COLUMNS && !refusal; c++) {
      const json_t *value = json_object_get(row, columns[c].key);
      if (json_is_real(value))
        printf(" %12.*f", columns[c].decimals, json_real_value(value));
      else
        printf(" %12s",
               json_is_null(value) ? "-" : cli_count(cli_integer(row, columns[c].key)).text);
    }
  }
  printf("\n\nThe local share is that of %s.\n", strcmp(cli_string(report, "queries"), "sampled")
                                                     ? "the workload"
                                                     : "query shapes sampled from the graph");
}

static void print_csv(const cli_job *job, const json_t *report) {
  (void)job;
  const json_t *rows = json_object_get(report, "methods");
  fputs("algo", stdout);
  for (size_t c = 0; c < COLUMNS; c++)
    printf(",%s", columns[c].key);
  for (size_t i = 0; i < json_array_size(rows); i++) {
    const json_t *row = json_array_get(rows, i);
    printf("\n%s", cli_string(row, "algo"));
    for (size_t c = 0; c < COLUMNS; c++) {
      const json_t *value = json_object_get(row, columns[c].key);
      putchar(',');
      if (json_is_number(value))
        printf("%.*f", json_is_real(value) ? 6 : 0, json_number_value(value));
    }
  }
  putchar('\n');
}

static gpart_status run(cli_job *job) {
  if (cli_has(job, "csv") && cli_has(job, "json"))
    return cli_complain(job, GPART_BAD_USAGE, "give --csv or --json, not both");
  gpart_report *report = NULL;
  const gpart_status status =
      gpart_compare(job->context, job->operands, job->operand_count, job->options, &report);
  return cli_print_report(job, status, report, cli_has(job, "csv") ? print_csv : print_table);
}

const cli_command cli_compare = {
    .name = "compare",
    .synopsis = "INPUT... [--workload W] [--report REPORT.html]",
    .summary = "Run every method, and print them side by side",
    .operand_help = "INPUT is RDF files or folders, - for standard input, or one staged file.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = run,
};
