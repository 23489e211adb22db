/* A manifest, for people. */
#include "cli.h"

#include <string.h>

static void print_graph(const json_t *graph) {
  printf("Graph        %s, %s, %s, %s\n",
         cli_counted(cli_integer(graph, "triples"), "triple", "triples").text,
         cli_counted(cli_integer(graph, "vertices"), "vertex", "vertices").text,
         cli_counted(cli_integer(graph, "links"), "link", "links").text,
         cli_counted(cli_integer(graph, "predicates"), "predicate", "predicates").text);
  if (cli_integer(graph, "duplicates"))
    printf("             %s removed\n",
           cli_counted(cli_integer(graph, "duplicates"), "duplicate", "duplicates").text);
}

static void print_cut(const json_t *metrics, uint64_t links) {
  if (!json_is_integer(json_object_get(metrics, "edge_cut"))) {
    puts("Edge cut     none to count: this method gives vertices no owners");
    return;
  }
  const uint64_t cut = cli_integer(metrics, "edge_cut");
  const uint64_t crossing = cli_integer(metrics, "crossing_properties");
  printf("Edge cut     %s (%.1f%% of the links), %s\n", cli_count(cut).text,
         links ? 100 * (double)cut / (double)links : 0,
         cli_counted(crossing, "crossing property", "crossing properties").text);
}

/* The crossing properties by their local names, as many as fit on a few lines. */
static void print_crossing(const json_t *iris, size_t most_lines) {
  enum { INDENT = 13, WIDTH = 100 };
  size_t column = 0, lines = 1, shown = 0;
  for (; shown < json_array_size(iris); shown++) {
    const char *iri = json_string_value(json_array_get(iris, shown)), *name = iri;
    for (const char *at = iri; *at; at++)
      name = strchr("/#:", *at) && at[1] ? at + 1 : name;
    const size_t length = strlen(name);
    if (column > 0 && column + length + 2 > WIDTH) {
      if (lines++ == most_lines)
        break;
      puts(",");
      column = 0;
    }
    column += (size_t)(column ? printf(", %s", name)
                              : printf("%-*s%s", INDENT, shown ? "" : "Crossing", name));
  }
  if (shown < json_array_size(iris))
    printf(" and %s more", cli_count(json_array_size(iris) - shown).text);
  if (shown > 0)
    putchar('\n');
}

static void print_merged(const json_t *manifest) {
  const json_t *metrics = json_object_get(manifest, "metrics");
  const json_t *classes = json_object_get(json_object_get(manifest, "guarantee"), "merged_classes");
  if (json_is_integer(json_object_get(metrics, "merged_vertices")))
    printf("Merged       %s, %s\n",
           cli_counted(cli_integer(metrics, "merged_vertices"), "vertex", "vertices").text,
           cli_counted(json_array_size(classes), "whole class", "whole classes").text);
}

static void print_storage(const json_t *manifest) {
  const json_t *metrics = json_object_get(manifest, "metrics");
  const json_t *parts = json_object_get(manifest, "parts");
  uint64_t stored = 0, least = UINT64_MAX, most = 0;
  for (size_t i = 0; i < json_array_size(parts); i++) {
    const uint64_t triples = cli_integer(json_array_get(parts, i), "triples");
    stored += triples;
    least = triples < least ? triples : least;
    most = triples > most ? triples : most;
  }
  printf("Shards       %s, of ", cli_count(json_array_size(parts)).text);
  if (least < most)
    printf("%s to ", cli_count(least).text);
  printf("%s; the largest is %.3f times the mean\n", cli_counted(most, "triple", "triples").text,
         json_number_value(json_object_get(metrics, "stored_imbalance")));
  printf("Replication  %.3f (%s stored)\n",
         json_number_value(json_object_get(metrics, "replication")),
         cli_counted(stored, "triple", "triples").text);
}

static void print_imbalance(const json_t *manifest) {
  const json_t *metrics = json_object_get(manifest, "metrics");
  if (strcmp(cli_string(manifest, "balance"), "stored") != 0)
    printf("Imbalance    %.3f in %s, without the replicas\n",
           json_number_value(json_object_get(metrics, "imbalance")),
           json_is_integer(json_object_get(metrics, "edge_cut")) ? cli_string(manifest, "balance")
                                                                 : "primary copies");
}

/* A term's spelling has no ASCII control character, but may have those of Latin-1. */
static void print_term(const char *term) {
  enum { MOST_BYTES = 200 };
  for (const unsigned char *at = (const void *)term; *at; at++) {
    if (at - (const unsigned char *)term >= MOST_BYTES && (*at & 0xC0) != 0x80) {
      fputs("...", stdout);
      break;
    }
    const bool control = at[0] == 0xC2 && at[1] < 0xA0;
    putchar(control ? '?' : *at);
    at += control;
  }
}

static void print_hubs(const json_t *hubs) {
  enum { MOST_SHOWN = 3 };
  if (!json_is_object(hubs))
    return;
  printf("Hubs         %s, with %s stored at their subjects\n",
         cli_count(cli_integer(hubs, "count")).text,
         cli_counted(cli_integer(hubs, "links"), "link", "links").text);
  const json_t *largest = json_object_get(hubs, "largest");
  for (size_t i = 0; i < json_array_size(largest) && i < MOST_SHOWN; i++) {
    printf("             %s into ",
           cli_count(cli_integer(json_array_get(largest, i), "links")).text);
    print_term(cli_string(json_array_get(largest, i), "term"));
    putchar('\n');
  }
}

static void print_workload(const json_t *workload) {
  enum { MOST_SHOWN = 10 };
  if (!workload)
    return;
  printf("Workload     %s of %s local, in %s", cli_count(cli_integer(workload, "local")).text,
         cli_counted(cli_integer(workload, "queries"), "query", "queries").text,
         cli_counted(cli_integer(workload, "shapes"), "shape", "shapes").text);
  if (cli_integer(workload, "unparsed"))
    printf("; %s could not be parsed", cli_count(cli_integer(workload, "unparsed")).text);
  putchar('\n');
  const json_t *left_out = json_object_get(workload, "left_out");
  for (size_t i = 0; i < json_array_size(left_out) && i < MOST_SHOWN; i++) {
    const json_t *shape = json_array_get(left_out, i),
                 *cost = json_object_get(shape, "replication");
    printf("%-13s%s (%s): ", i ? "" : "Left out", cli_string(shape, "name"),
           cli_counted(cli_integer(shape, "queries"), "query", "queries").text);
    if (json_is_number(cost))
      printf("would add %.3f to the replication\n", json_number_value(cost));
    else
      puts(cli_string(shape, "reason"));
  }
  if (json_array_size(left_out) > MOST_SHOWN)
    printf("             and %s more; see the manifest\n",
           cli_count(json_array_size(left_out) - MOST_SHOWN).text);
}

static void print_hierarchy(const json_t *manifest) {
  const uint64_t level = cli_integer(manifest, "hierarchy_level");
  if (level)
    printf("Hierarchy    level %s of the URIs\n", cli_count(level).text);
  else
    puts("Hierarchy    off: each vertex by the hash of its name");
}

static void print_schema(const json_t *schema) {
  const json_t *clusters = json_object_get(schema, "clusters");
  const json_t *fusion = json_object_get(schema, "fusion");
  uint64_t segment_count = 0, fused = 0;
  for (size_t c = 0; c < json_array_size(clusters); c++) {
    const json_t *segments = json_object_get(json_array_get(clusters, c), "segments");
    const bool is_fusion = json_is_integer(fusion) && (size_t)json_integer_value(fusion) == c;
    segment_count += json_array_size(segments);
    for (size_t i = 0; is_fusion && i < json_array_size(segments); i++)
      fused += cli_integer(json_array_get(segments, i), "subjects");
  }
  printf("Schema       %s in %s, %s in the fusion partition\n",
         cli_counted(json_array_size(clusters), "cluster", "clusters").text,
         cli_counted(segment_count, "segment", "segments").text,
         cli_counted(fused, "subject", "subjects").text);
}

void cli_print_summary(const cli_job *job, const json_t *manifest) {
  const json_t *graph = json_object_get(manifest, "graph");
  print_storage(manifest);
  print_graph(graph);
  printf("Method       %s, %s\n", cli_string(manifest, "algo"),
         cli_counted(cli_integer(manifest, "k"), "part", "parts").text);
  if (strcmp(cli_string(manifest, "algo"), "shape") == 0)
    print_hierarchy(manifest);
  if (json_is_object(json_object_get(manifest, "schema")))
    print_schema(json_object_get(manifest, "schema"));
  if (json_object_get(manifest, "auto"))
    printf("             %s\n", cli_string(json_object_get(manifest, "auto"), "reason"));
  printf("Device       %s\n", cli_string(manifest, "device"));
  if (cli_integer(manifest, "ranks"))
    printf("Ranks        %s, which sent each other %s\n",
           cli_count(cli_integer(manifest, "ranks")).text,
           cli_bytes(cli_integer(manifest, "bytes_sent")).text);
  print_cut(json_object_get(manifest, "metrics"), cli_integer(graph, "links"));
  const bool minimised = strncmp(cli_string(manifest, "algo"), "mpc", 3) == 0;
  print_crossing(json_object_get(manifest, "crossing_predicates"), minimised ? 8 : 1);
  print_merged(manifest);
  print_hubs(json_object_get(manifest, "hubs"));
  print_imbalance(manifest);
  print_workload(json_object_get(manifest, "workload"));
  putchar('\n');
  cli_print_bars(json_object_get(manifest, "parts"));
  putchar('\n');
  cli_print_costs(job, manifest);
  printf("Output       %s\n", gpart_options_get(job->options, "output"));
}
