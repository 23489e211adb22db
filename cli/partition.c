/* gpart [partition] */
#include "cli.h"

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

static void print_storage(const json_t *manifest) {
  const json_t *metrics = json_object_get(manifest, "metrics");
  const json_t *parts = json_object_get(manifest, "parts");
  uint64_t stored = 0;
  for (size_t i = 0; i < json_array_size(parts); i++)
    stored += cli_integer(json_array_get(parts, i), "triples");
  printf("Replication  %.3f (%s stored)\n",
         json_number_value(json_object_get(metrics, "replication")),
         cli_counted(stored, "triple", "triples").text);
  printf("Imbalance    %.3f in %s, %.3f with replicas\n",
         json_number_value(json_object_get(metrics, "imbalance")),
         cli_string(json_object_get(manifest, "options"), "balance"),
         json_number_value(json_object_get(metrics, "stored_imbalance")));
}

static void summarise(const cli_job *job, const json_t *manifest) {
  const json_t *graph = json_object_get(manifest, "graph");
  print_graph(graph);
  printf("Method       %s, %s\n", cli_string(manifest, "algo"),
         cli_counted(cli_integer(manifest, "k"), "part", "parts").text);
  printf("Device       %s\n", cli_string(manifest, "device"));
  print_cut(json_object_get(manifest, "metrics"), cli_integer(graph, "links"));
  print_storage(manifest);
  putchar('\n');
  cli_print_bars(json_object_get(manifest, "parts"));
  putchar('\n');
  cli_print_costs(job, manifest);
  printf("Output       %s\n", gpart_options_get(job->options, "output"));
}

static gpart_status run(cli_job *job) {
  gpart_report *manifest = NULL;
  const gpart_status status =
      gpart_run(job->context, job->operands, job->operand_count, job->options, &manifest);
  return cli_print_report(job, status, manifest, job->console.quiet ? NULL : summarise);
}

const cli_command cli_partition = {
    .name = "partition",
    .synopsis = "[OPTIONS] INPUT...",
    .summary = "Cut an RDF graph into shards",
    .operand_help = "INPUT is RDF files, - for standard input, or one staged file.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = run,
};
