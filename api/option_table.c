/* Every option, in the order of --help. A new one needs a row here and a field to hold it. */
#include "api/options.h"

#include "partitioners/partition.h"

#define FIELD(member) offsetof(gp_settings, member)
#define WORD_AT(index, ...)                                               \
  ((index) < sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *) \
       ? (const char *[]){__VA_ARGS__}[index]                             \
       : NULL)

/* The words of an enum are in the order of its values. */
static const char *balances(size_t index) {
  return WORD_AT(index, "triples", "vertices", "stored");
}

static const char *efforts(size_t index) {
  return WORD_AT(index, "fast", "default", "strong");
}

static const char *compressions(size_t index) {
  return WORD_AT(index, "none", "gzip", "zstd");
}

static const char *export_formats(size_t index) {
  return WORD_AT(index, "metis", "owners");
}

static const char *result_formats(size_t index) {
  return WORD_AT(index, "auto", "table", "csv", "tsv", "json", "xml", "ntriples");
}

/* clang-format off */
const gp_option_row gp_option_rows[] = {
  {{"algo", 'a', "METHOD", "brgp", "The partitioning method"},
   "partition", &gp_option_word, FIELD(partition.algo), .choice = gp_method_name, .recorded = true},
  {{"parts", 'k', "K", "8", "The number of parts, from 1 to 4096"},
   "partition compare", &gp_option_count, FIELD(partition.parts), 1, GP_MAX_PARTS,
   .recorded = true},
  {{"format", 0, "FORMAT", NULL, "What to write"},
   "export", &gp_option_enum, FIELD(export_format), .choice = export_formats},

  {{"execute", 'e', "TEXT", NULL, "The query itself, in place of a file"},
   "query", &gp_option_text, .offset = FIELD(query_text)},
  {{"format", 0, "FORMAT", "auto", "How to write the answer"},
   "query", &gp_option_enum, FIELD(query.format), .choice = result_formats},
  {{"explain", 0, NULL, NULL, "Print the plan in place of the answer; with -v, run and measure it"},
   "query", &gp_option_switch, .offset = FIELD(query.explain)},
  {{"timeout", 0, "SECONDS", NULL, "Stop the query after this time (default, or 0: never)"},
   "query", &gp_option_number, FIELD(query.timeout), .least = 0, .most = 1e9},
  {{"max-memory", 0, "SIZE", NULL,
    "Stop the query if it needs more than this, such as 2G (default: 3/4 of the memory)"},
   "query", &gp_option_size, .offset = FIELD(query.max_memory)},

  {{"output", 'o', "DIR", "gpart-out", "The output folder"},
   "partition", &gp_option_text, .offset = FIELD(write.output)},
  {{"output", 'o', "GRAPH.h5", NULL, "The staged file to write"},
   "stage", &gp_option_text, .offset = FIELD(file)},
  {{"output", 'o', "FILE", NULL, "Write to this file in place of standard output"},
   "export generate report", &gp_option_text, .offset = FIELD(file)},
  {{"report", 0, "REPORT.html", NULL, "Also show the methods on this HTML page"},
   "compare", &gp_option_text, .offset = FIELD(file)},
  {{"force", 0, NULL, NULL, "Replace the output if it exists and gpart wrote it"},
   "partition stage", &gp_option_switch, .offset = FIELD(write.force)},
  {{"compress", 0, "CODEC", "none", "How to compress the shards"},
   "partition", &gp_option_enum, FIELD(write.compression), .choice = compressions},
  {{"no-shards", 0, NULL, NULL, "Write the manifest and the parts' HDF5 files, but no text files"},
   "partition", &gp_option_switch, .offset = FIELD(write.no_shards)},
  {{"dry-run", 0, NULL, NULL, "Estimate the memory and disk that the job needs, and write nothing"},
   "partition", &gp_option_switch, .offset = FIELD(dry_run)},

  {{"device", 0, "DEVICE", "auto", "A CUDA ordinal, cpu, or auto: GPU 0 if usable, else the CPU"},
   "partition compare", &gp_option_device, .offset = FIELD(partition.device)},
  {{"selftest", 0, NULL, NULL, "Run every operation on the device and on the CPU, and compare"},
   .commands = "devices"},
  {{"device", 0, "DEVICE", "auto", "The device to test: a CUDA ordinal, cpu, or auto for each GPU"},
   "devices", &gp_option_device, .offset = FIELD(partition.device)},
  {{"threads", 'j', "N", NULL, "The number of threads (default: the CPUs that the job may use)"},
   "partition compare stage verify export devices query report", &gp_option_count, FIELD(threads),
   .least = 1, .most = GP_MAX_THREADS},

  {{"imbalance", 0, "SHARE", "0.03", "How far above the mean a part may be"},
   "partition compare", &gp_option_number, FIELD(partition.imbalance), 0, GP_MAX_PARTS,
   .recorded = true},
  {{"balance", 0, "MEASURE", "triples", "What a part weighs"},
   "partition compare export", &gp_option_enum, FIELD(partition.balance), .choice = balances,
   .recorded = true},
  {{"split-hubs", 0, NULL, NULL,
    "Store the links into a hub with their subjects, for even shards; implies --balance stored"},
   "partition compare", &gp_option_switch, FIELD(partition.split_hubs), .recorded = true},
  {{"attach", 0, "KINDS", "literals,type",
    "The triples that only follow their subject: literals, type, both with a comma, or none"},
   "partition compare export", &gp_option_attach, FIELD(partition.attach), .recorded = true},
  {{"hops", 0, "N", NULL, "The hops to replicate around each owner (default: the method's own)"},
   "partition compare", &gp_option_count, FIELD(partition.hops), 1, GP_MAX_HOPS, .recorded = true},
  {{"direction", 0, "WAYS", NULL,
    "forward, reverse, both, or one for each hop, as in forward,both (default: the method's own)"},
   "partition compare", &gp_option_directions, FIELD(partition), .recorded = true},
  {{"workload", 0, "W", NULL, "Make these queries local: a folder of .rq files, or a log"},
   "partition compare", &gp_option_text, FIELD(partition.workload_path), .recorded = true},
  {{"max-replication", 0, "R", NULL,
    "The budget for a workload's replicas, and for auto (default: none, and 2 for auto)"},
   "partition compare", &gp_option_number, FIELD(partition.max_replication), 1, GP_MAX_PARTS,
   .recorded = true},
  {{"seed", 0, "N", "0", "The seed of every random choice"},
   "partition compare generate", &gp_option_seed, FIELD(partition.seed), .recorded = true},

  {{"effort", 0, "LEVEL", "default", "brgp, mpc: how much time to spend on a smaller cut"},
   "partition compare", &gp_option_enum, FIELD(partition.brgp.effort), .choice = efforts,
   .recorded = true},
  {{"no-refine", 0, NULL, NULL, "brgp: leave out refinement, as its paper does"},
   "partition", &gp_option_switch, FIELD(partition.brgp.no_refine), .recorded = true},
  {{"decay", 0, "DELTA", "degree",
    "brgp: the energy that a label loses at each step: above 0 and at most 1, or by degree"},
   "partition", &gp_option_decay, FIELD(partition.brgp.decay), .recorded = true},
  {{"least-energy", 0, "EPSILON", "0.1", "brgp: the energy at which a label stops spreading"},
   "partition", &gp_option_number, FIELD(partition.brgp.least_energy), 0, 0.99, .recorded = true},
  {{"damping", 0, "ALPHA", "0.85", "path, path-bm: the decay factor in the estimate of path counts"},
   "partition", &gp_option_number, FIELD(partition.path.damping), 0, 1, .recorded = true},
  {{"merge-classes", 0, "N", NULL, "path: merge only the N lightest classes (default: all)"},
   "partition", &gp_option_count, FIELD(partition.path.merge_classes), 1, UINT32_MAX,
   .recorded = true},
  {{"partial-classes", 0, NULL, NULL, "path: keep a class that merges in part, as its paper does"},
   "partition", &gp_option_switch, FIELD(partition.path.partial_classes), .recorded = true},

  {{"hierarchy", 0, "LEVEL", "auto",
    "shape: the level of the URI hierarchy to group by, from 1 to 16, or auto or off"},
   "partition", &gp_option_hierarchy, FIELD(partition.hierarchy), .recorded = true},
  {{"jaccard", 0, "EPSILON", "0.5", "schema: the greatest distance of a subject from its cluster"},
   "partition", &gp_option_number, FIELD(partition.schema.jaccard), 0, 1, .recorded = true},
  {{"least-population", 0, "N", NULL,
    "schema: clusters of fewer subjects are fused (default: a thousandth of the subjects)"},
   "partition", &gp_option_count, FIELD(partition.schema.least_population), 1, UINT32_MAX,
   .recorded = true},
  {{"segment-size", 0, "TRIPLES", NULL,
    "schema: the size of a cluster's segments (default: small enough for --imbalance)"},
   "partition", &gp_option_count, FIELD(partition.schema.segment_size), 1, UINT32_MAX,
   .recorded = true},

  {{"base", 0, "IRI", NULL, "The base of relative IRIs (default: each file's own address)"},
   "partition compare stage verify query", &gp_option_iri, FIELD(read.base), .recorded = true},
  {{"syntax", 0, "SYNTAX", NULL, "ntriples, nquads, turtle, trig or rdfxml (default: by content)"},
   "partition compare stage verify", &gp_option_syntax, FIELD(read.syntax), .recorded = true},
  {{"encoding", 0, "NAME", NULL, "The encoding of text that is not UTF-8 or UTF-16"},
   "partition compare stage verify query", &gp_option_text, FIELD(read.encoding), .recorded = true},
  {{"strict", 0, NULL, NULL, "Refuse relative IRIs in N-Triples and N-Quads, as the standards do"},
   "partition compare stage verify", &gp_option_switch, FIELD(read.strict), .recorded = true},
  {{"skip-invalid", 0, NULL, NULL, "Leave out invalid statements, and keep them in skipped.txt"},
   "partition compare stage verify", &gp_option_switch, FIELD(read.skip_invalid), .recorded = true},
  {{"shared-blank-nodes", 0, NULL, NULL,
    "A blank node label names one node in all files, as in a dump that was cut into pieces"},
   "partition compare stage verify", &gp_option_switch, FIELD(read.shared_blank_nodes),
   .recorded = true},
  {{"skolemize", 0, NULL, NULL, "Write blank nodes as IRIs, which mean the same in every shard"},
   "partition compare stage verify", &gp_option_switch, FIELD(read.skolemize), .recorded = true},

  {{"json", 0, NULL, NULL, "Print the result as JSON"},
   .commands = "partition compare stage query verify devices"},
  {{"csv", 0, NULL, NULL, "Print the table as CSV"}, .commands = "compare"},
  {.option = {"quiet", 'q', NULL, NULL, "Print no summary, notes or progress"}},
  {.option = {"verbose", 'v', NULL, NULL, "Print details, and the time of every phase"}},
  {.option = {"help", 'h', NULL, NULL, "Print this help"}},
  {.option = {"version", 0, NULL, NULL, "Print the version and the features of this build"}},
};
/* clang-format on */

const size_t gp_option_row_count = sizeof gp_option_rows / sizeof *gp_option_rows;
