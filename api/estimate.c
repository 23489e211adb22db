/* What a job would need, without running it (docs/batch.md). */
#include "api/graph.h"
#include "host/runtime/phase.h"
#include "io/hdf5/layout.h"
#include "io/staged/staged.h"
#include "kernels/footprint.h"
#include "partitioners/multilevel/presets.h"
#include "partitioners/partition.h"
#include "tools/estimate/size.h"

#include <math.h>
#include <string.h>

/* The model, in bytes. `python3 -m perf dry_run` compares it with real jobs. */
static const struct {
  double process, thread, graph_term, graph_triple, read_statement, part_term, part_triple;
  double compressed_share, margin;
  struct {
    const char *prefix; /* of the method's name; the first match counts */
    double link, vertex;
  } methods[6];
} model = {.process = 12e6,
           .thread = 4e6,
           .graph_term = 16,
           .graph_triple = 8,
           .read_statement = 14,
           .part_term = 13,
           .part_triple = 13,
           .compressed_share = 0.1,
           .margin = 1.5,
           .methods = {{"brgp", 36, 76},
                       {"auto", 44, 100},
                       {"path", 24, 66},
                       {"metis", 120, 100},
                       {"mlp", 36, 76},
                       {"", 12, 40}}};

static double host_bytes(const gp_size_estimate *c, const char *algo, int threads) {
  size_t m = 0;
  while (strncmp(algo, model.methods[m].prefix, strlen(model.methods[m].prefix)) != 0)
    m++;
  const double graph =
      c->text_bytes + model.graph_term * c->terms + model.graph_triple * c->triples;
  const double method = model.methods[m].link * c->links + model.methods[m].vertex * c->vertices;
  return model.process + model.thread * threads + graph +
         fmax(model.read_statement * c->statements, method);
}

static double disk_bytes(const gp_size_estimate *c, const gp_settings *settings) {
  const gp_write_options *write = &settings->write;
  const double share = write->compression == GP_COMPRESS_NONE ? 1 : model.compressed_share;
  return c->text_bytes + model.part_term * c->terms + model.part_triple * c->triples +
         (double)settings->partition.parts * GP_HDF5_OVERHEAD_BYTES +
         (write->no_shards ? 0 : share * c->line_bytes);
}

static gp_size_estimate size_of_graph(const gp_graph *graph) {
  const gp_terms *terms = &graph->terms;
  const uint32_t type = gp_graph_find_predicate(graph, GP_RDF_TYPE);
  gp_size_estimate c = {.statements = (double)(graph->triple_count + graph->duplicates),
                        .triples = (double)graph->triple_count,
                        .terms = terms->count};
  for (uint32_t s = 0; s < terms->count; s++) {
    const size_t length = gp_term_text(terms, s).length;
    c.text_bytes += (double)length;
    c.vertices += !gp_term_is_literal(terms, s);
    for (uint64_t t = graph->offsets[s]; t < graph->offsets[s + 1]; t++) {
      const uint32_t p = graph->predicates[t], o = graph->objects[t];
      c.links += p != type && !gp_term_is_literal(terms, o);
      c.line_bytes += (double)(length + gp_term_text(terms, graph->predicate_terms[p]).length +
                               gp_term_text(terms, o).length + strlen("   .\n"));
    }
  }
  return c;
}

static gp_size_estimate estimate_size(gpart_context *ctx, const char *const *inputs,
                                      size_t input_count, const gp_read_options *options) {
  gp_size_estimate estimate = {0};
  gp_phase_begin(ctx, "count");
  const bool counted = input_count == 1 && gp_is_staged(inputs[0])
                           ? !gp_estimate_staged(ctx, inputs[0], &estimate)
                           : input_count && gp_estimate_lines(ctx, inputs, input_count, &estimate);
  gp_phase_end(ctx);
  if (counted || gp_status(ctx))
    return estimate;
  gp_note(ctx, "only files of N-Triples or N-Quads and staged files can be sampled, so the input "
               "is read into memory");
  gp_graph graph;
  if (!gp_read_inputs(ctx, inputs, input_count, options, &graph))
    estimate = size_of_graph(&graph);
  gp_graph_free(ctx, &graph);
  return estimate;
}

static json_int_t whole(double value) {
  return llround(value);
}

static json_t *describe(const gp_size_estimate *c, const gp_settings *settings, int threads) {
  const gp_partition_options *job = &settings->partition;
  const double host = host_bytes(c, job->algo, threads);
  const gp_packing any = {.count = 1, .k = job->parts, .limit = 1, .total_weight = 1};
  const double pruned = gp_preset_for(job, &any, 0).least_pruned_share;
  const uint64_t device =
      gp_device_estimate((uint64_t)c->terms, (uint64_t)c->triples, (uint64_t)c->vertices,
                         (uint64_t)c->links, job->parts, pruned);
  char slurm[32];
  snprintf(slurm, sizeof slurm, "%.0fM", 64 * ceil(model.margin * host / (64 << 20)));
  return json_pack("{sssIsis{sIsIsIsI}s{sIsIsI}ss}", "algo", job->algo, "k", (json_int_t)job->parts,
                   "threads", threads, "graph", "triples", whole(c->triples), "terms",
                   whole(c->terms), "vertices", whole(c->vertices), "links", whole(c->links),
                   "bytes", "host", whole(host), "device",
                   job->device == GP_DEVICE_CPU ? 0 : (json_int_t)device, "disk",
                   whole(disk_bytes(c, settings)), "slurm_mem", slurm);
}

gpart_status gpart_estimate(gpart_context *context, const char *const *inputs, size_t input_count,
                            const gpart_options *options, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  const gp_settings *settings = &options->settings;
  gp_size_estimate estimate = {0};
  if (gp_partition_check(context, &settings->partition) == GPART_OK)
    estimate = estimate_size(context, inputs, input_count, &settings->read);
  gp_call_report(call, describe(&estimate, settings, context->threads), report);
  return gp_call_end(call);
}
