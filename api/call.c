#include "api/call.h"

#include "host/runtime/memory.h"
#include "io/folder/write/output.h"

#include <string.h>

struct gpart_report {
  gpart_context *ctx;
  char *json;
};

gp_call gp_call_begin(gpart_context *ctx, const gpart_options *options) {
  const gp_call call = {ctx, ctx->threads};
  gp_context_reset(ctx);
  ctx->phase_count = 0;
  ctx->current_phase = -1;
  if (options->settings.threads)
    ctx->threads = (int)options->settings.threads;
  return call;
}

gpart_status gp_call_end(gp_call call) {
  call.ctx->threads = call.context_threads;
  return (gpart_status)call.ctx->status;
}

void gp_timers_save(const gpart_context *ctx, gp_timers *timers) {
  memcpy(timers->phases, ctx->phases, sizeof timers->phases);
  timers->count = ctx->phase_count;
}

double gp_timers_restore(gpart_context *ctx, const gp_timers *timers) {
  memcpy(ctx->phases, timers->phases, sizeof ctx->phases);
  ctx->phase_count = timers->count;
  double total = 0;
  for (int i = 0; i < timers->count; i++)
    if (timers->phases[i].parent < 0)
      total += timers->phases[i].seconds;
  return total;
}

static gpart_report *new_report(gpart_context *ctx, const json_t *content) {
  if (!content) {
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory");
    return NULL;
  }
  char *json = gp_manifest_text(ctx, content);
  gpart_report *report = json ? gp_alloc(ctx, 1, sizeof *report) : NULL;
  if (report)
    *report = (gpart_report){ctx, json};
  else
    gp_free(ctx, json);
  return report;
}

void gp_call_report(gp_call call, json_t *content, gpart_report **report) {
  if (report)
    *report = gp_call_failed(call) ? NULL : new_report(call.ctx, content);
  json_decref(content);
}

const char *gpart_report_json(const gpart_report *report) {
  return report->json;
}

void gpart_report_free(gpart_report *report) {
  if (!report)
    return;
  gp_free(report->ctx, report->json);
  gp_free(report->ctx, report);
}
