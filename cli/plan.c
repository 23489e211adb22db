/* A query's report, for people. */
#include "cli.h"

#include <string.h>

/* A query's terms may hold control characters, which must not reach a terminal. */
static void print_line(const char *label, const char *text) {
  fputs(label, stdout);
  for (const unsigned char *at = (const unsigned char *)(text ? text : ""); *at; at++)
    if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0)
      printf("\\u%04X", *++at);
    else if (*at < ' ' || *at == 0x7F)
      printf("\\u%04X", *at);
    else
      putchar(*at);
  putchar('\n');
}

static bool is_set(const json_t *object, const char *key) {
  return json_is_true(json_object_get(object, key));
}

static cli_figure counted(const json_t *object, const char *key, const char *one,
                          const char *many) {
  return cli_counted(cli_integer(object, key), one, many);
}

static long part_at(const json_t *parts, size_t index) {
  return (long)json_integer_value(json_array_get(parts, index));
}

static void print_parts(const json_t *subquery, uint64_t k) {
  enum { MOST_RANGES = 12 };
  const json_t *parts = json_object_get(subquery, "parts");
  const size_t count = json_array_size(parts);
  printf("  Parts     %s of %s", cli_count(count).text, cli_count(k).text);
  size_t first = 0;
  for (int ranges = 0; count < k && first < count && ranges < MOST_RANGES; ranges++) {
    size_t last = first;
    while (last + 1 < count && part_at(parts, last + 1) == part_at(parts, last) + 1)
      last++;
    printf("%s%ld", first ? ", " : ": ", part_at(parts, first));
    if (last > first)
      printf("-%ld", part_at(parts, last));
    first = last + 1;
  }
  fputs(first > 0 && first < count ? ", ..." : "", stdout);
  const bool routed = count > 1 && is_set(subquery, "root_is_bound");
  puts(routed ? "; each solution asks only the owner of its root" : "");
}

static void print_crossed(FILE *stream, const json_t *counts) {
  fprintf(stream, "%s; %s (%s) crossed parts\n", cli_count(cli_integer(counts, "rows")).text,
          counted(counts, "rows_crossed", "row", "rows").text,
          counted(counts, "bytes_crossed", "byte", "bytes").text);
}

static void print_subquery(const json_t *subquery, uint64_t k) {
  const json_t *patterns = json_object_get(subquery, "patterns");
  const char *root = cli_string(subquery, "root");
  print_line("  Root      ", root[0] ? root : "none");
  for (size_t i = 0; i < json_array_size(patterns); i++)
    print_line(i ? "            " : "  Patterns  ", json_string_value(json_array_get(patterns, i)));
  print_line("  Reason    ", cli_string(subquery, "reason"));
  print_parts(subquery, k);
  if (json_object_get(subquery, "rows")) {
    fputs("  Rows      ", stdout);
    print_crossed(stdout, subquery);
  }
}

void cli_print_query_figures(FILE *stream, const json_t *report) {
  fputs("Rows  ", stream);
  print_crossed(stream, report);
  const char *stage = NULL, *before = "Time  ";
  json_t *stages = json_object_get(report, "seconds"), *seconds = NULL;
  json_object_foreach(stages, stage, seconds) {
    fprintf(stream, "%s%s %.2f ms", before, stage, 1e3 * json_number_value(seconds));
    before = ", ";
  }
  fputc('\n', stream);
  if (json_object_get(report, "bytes_sent"))
    fprintf(stream, "%s sent between ranks\n",
            cli_counted(cli_integer(report, "bytes_sent"), "byte", "bytes").text);
}

void cli_print_plan(const json_t *report) {
  printf("%s: %s, %s between parts\n", is_set(report, "local") ? "Local" : "Not local",
         counted(report, "subqueries", "subquery", "subqueries").text,
         counted(report, "joins_between_parts", "join", "joins").text);
  const json_t *plan = json_object_get(report, "plan"), *paths = json_object_get(report, "paths");
  for (size_t i = 0, number = 0; i < json_array_size(plan); i++) {
    const json_t *subquery = json_array_get(plan, i);
    if (is_set(subquery, "in_place"))
      puts("\nThen, without leaving the part");
    else
      printf("\nSubquery %zu%s\n", ++number,
             is_set(subquery, "gathered") ? ", gathered for a join" : "");
    print_subquery(subquery, cli_integer(report, "k"));
  }
  for (size_t i = 0; i < json_array_size(paths); i++)
    print_line(i ? "Path  " : "\nPath  ", json_string_value(json_array_get(paths, i)));
  if (json_object_get(report, "rows")) {
    putchar('\n');
    cli_print_query_figures(stdout, report);
  }
}
