/* The first rank owns the draft. It puts it in place only once every rank has closed its files. */
#include "mpi/partition/output.h"

#include "host/runtime/phase.h"
#include "io/folder/write/steps.h"
#include "mpi/collective.h"
#include "mpi/partition/parts.h"
#include "mpi/partition/totals.h"

#include <unistd.h>

/* A term may be in every slice, so only one slice's terms are sure to add to the size. */
static gpart_status widen_plan(gp_plan *plan, uint64_t *checksum) {
  gpart_context *ctx = plan->ctx;
  uint64_t sums[] = {*checksum, plan->triple_bytes};
  gp_sum(ctx, sums, 2);
  *checksum = sums[0];
  plan->least_bytes = sums[1] + gp_most(ctx, plan->least_bytes - plan->triple_bytes);
  plan->term_bound = (uint32_t)gp_most(ctx, plan->term_bound);
  plan->shards.quads = gp_most(ctx, plan->shards.quads);
  return gp_status(ctx);
}

static gpart_status open_draft(const gp_plan *plan, const gp_write_options *options,
                               gp_draft *draft, gp_buffer *folder) {
  gpart_context *ctx = plan->ctx;
  if (ctx->ranks->rank == 0 && !gp_output_begin(ctx, options, plan->least_bytes, draft))
    gp_buffer_add(folder, draft->path, strlen(draft->path) + 1);
  if (!gp_broadcast(folder) && access(folder->bytes, F_OK) != 0)
    gp_fail(ctx, GPART_BAD_USAGE,
            "rank %u does not see the folder that rank 0 has begun; put %s on a file system that "
            "all ranks share",
            ctx->ranks->rank, options->output);
  return gp_agree(ctx);
}

static json_t *describe_ranks(gpart_context *ctx, const gp_outcome *outcome) {
  const uint64_t host = gp_most(ctx, gp_peak_resident_bytes());
  const uint64_t device = gp_most(ctx, outcome->device_peak_bytes);
  const uint64_t reserved = gp_most(ctx, outcome->device_reserved_bytes);
  uint64_t sent = ctx->ranks->bytes_sent;
  gp_sum(ctx, &sent, 1);
  json_t *members =
      json_pack("{sI sI s{sI sI sI}}", "ranks", (json_int_t)ctx->ranks->count, "bytes_sent",
                (json_int_t)sent, "peak_bytes", "host", (json_int_t)host, "device",
                (json_int_t)device, "device_reserved", (json_int_t)reserved);
  json_t *steps = json_object_get(outcome->findings, "device_steps");
  if (!members || (steps && json_object_set(members, "device_steps", steps) != 0))
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while building the manifest");
  return members;
}

gpart_status gp_output_write_on_ranks(gpart_context *ctx, gp_placed *placed,
                                      const gp_write_options *options, json_t **manifest) {
  const gp_outcome *outcome = &placed->outcome;
  gp_draft draft = {.scope.ctx = ctx};
  gp_buffer folder = {.ctx = ctx};
  gp_totals totals = {0};
  gp_plan plan;
  uint64_t checksum = 0;
  gp_phase_begin(ctx, "write");
  if (!gp_output_measure(ctx, outcome, options, &plan, &checksum) &&
      !widen_plan(&plan, &checksum) &&
      !gp_totals_sum(ctx, outcome->graph, outcome->placement, &totals) &&
      !open_draft(&plan, options, &draft, &folder)) {
    plan.folder = folder.bytes;
    gp_vertices_free(ctx, &placed->result.placement.vertices);
    gp_free(ctx, placed->result.placement.owners);
    placed->result.placement.owners = NULL;
    gp_phase_begin(ctx, "files");
    gp_write_parts_in_turns(&plan, options);
    gp_output_write_skipped(&plan, gp_sum_before(ctx, plan.graph->skipped_text.length));
    gp_phase_end(ctx);
  }
  json_t *findings = describe_ranks(ctx, outcome);
  gp_agree(ctx);
  gp_phase_end(ctx);

  gp_outcome whole = *outcome;
  gp_plan whole_plan = plan;
  whole.graph = whole_plan.graph = &totals.graph;
  whole.placement = whole_plan.placement = &totals.placement;
  whole.findings = findings;
  *manifest = NULL;
  const gpart_status status =
      ctx->ranks->rank == 0 ? gp_output_finish(&whole, &whole_plan, checksum, &draft, manifest)
                            : gp_status(ctx);
  json_decref(findings);
  gp_totals_free(ctx, &totals);
  gp_plan_free(&plan);
  gp_buffer_free(&folder);
  return status;
}
