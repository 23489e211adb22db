/* What the commands' summaries share. */
#include "cli.h"

#include <inttypes.h>
#include <string.h>

gpart_status cli_print_report(cli_job *job, gpart_status status, gpart_report *report,
                              cli_summary *summary) {
  cli_console_clear(&job->console);
  if (status == GPART_OK && cli_has(job, "json")) {
    fputs(gpart_report_json(report), stdout);
  } else if (status == GPART_OK && summary) {
    json_t *content = json_loads(gpart_report_json(report), JSON_ALLOW_NUL, NULL);
    if (content)
      summary(job, content);
    else
      status = cli_complain(job, GPART_NO_RESOURCE, "out of memory");
    json_decref(content);
  }
  gpart_report_free(report);
  return status;
}

cli_figure cli_count(uint64_t count) {
  char digits[24];
  const int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
  cli_figure figure = {{0}};
  char *at = figure.text;
  for (int i = 0; i < length; i++) {
    if (i > 0 && (length - i) % 3 == 0)
      *at++ = ',';
    *at++ = digits[i];
  }
  return figure;
}

cli_figure cli_counted(uint64_t count, const char *one, const char *many) {
  cli_figure figure = cli_count(count);
  const size_t used = strlen(figure.text);
  snprintf(figure.text + used, sizeof figure.text - used, " %s", count == 1 ? one : many);
  return figure;
}

cli_figure cli_bytes(uint64_t bytes) {
  const bool large = bytes >= 1000000000;
  cli_figure figure;
  snprintf(figure.text, sizeof figure.text, "%.1f %s", (double)bytes / (large ? 1e9 : 1e6),
           large ? "GB" : "MB");
  return figure;
}

cli_figure cli_seconds(double seconds) {
  cli_figure figure;
  if (seconds < 0.9995)
    snprintf(figure.text, sizeof figure.text, "%.0f ms", seconds * 1e3);
  else
    snprintf(figure.text, sizeof figure.text, "%.*f s", seconds < 10 ? 2 : 1, seconds);
  return figure;
}

uint64_t cli_integer(const json_t *object, const char *key) {
  return (uint64_t)json_integer_value(json_object_get(object, key));
}

const char *cli_string(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : "";
}

static void print_phases(const cli_job *job, double total) {
  const char *name = NULL;
  unsigned depth = 0;
  double seconds = 0;
  const char *before = ": ";
  for (size_t i = 0; gpart_context_phase(job->context, i, &name, &depth, &seconds); i++) {
    const int indent = 2 * (int)depth;
    if (job->console.verbose) {
      printf("\n  %*s%-*s %9s %3.0f%%", indent, "", 24 - indent, name, cli_seconds(seconds).text,
             total > 0 ? 100 * seconds / total : 0);
    } else if (depth == 0) {
      printf("%s%s %s", before, name, cli_seconds(seconds).text);
      before = ", ";
    }
  }
}

void cli_print_costs(const cli_job *job, const json_t *report) {
  const double total =
      json_number_value(json_object_get(json_object_get(report, "seconds"), "total"));
  printf("Time         %s", cli_seconds(total).text);
  print_phases(job, total);
  const json_t *peak = json_object_get(report, "peak_bytes");
  printf("\nPeak memory  %s", cli_bytes(cli_integer(peak, "host")).text);
  if (cli_integer(peak, "device"))
    printf(", and %s on the device", cli_bytes(cli_integer(peak, "device")).text);
  putchar('\n');
}
