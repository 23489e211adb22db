#include "host/runtime/phase.h"

#include <string.h>
#include <time.h>

#ifdef GPART_HAVE_NVTX
#include <nvtx3/nvToolsExt.h>
#else
#define nvtxRangePushA(name) (void)(name)
#define nvtxRangePop() (void)0
#endif

double gp_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static int find_phase(const gpart_context *ctx, int parent, const char *name) {
  for (int i = 0; i < ctx->phase_count; i++)
    if (ctx->phases[i].parent == parent && strcmp(ctx->phases[i].name, name) == 0)
      return i;
  return -1;
}

void gp_phase_begin(gpart_context *ctx, const char *name) {
  nvtxRangePushA(name);
  int phase = find_phase(ctx, ctx->current_phase, name);
  if (ctx->untimed_depth > 0 || (phase < 0 && ctx->phase_count == GP_MAX_PHASES)) {
    ctx->untimed_depth++;
    return;
  }
  if (phase < 0) {
    phase = ctx->phase_count++;
    ctx->phases[phase] = (gp_phase){.name = name, .parent = ctx->current_phase};
  }
  ctx->phases[phase].started = gp_now();
  ctx->current_phase = phase;
  gp_progress(ctx, 0, 0);
}

void gp_phase_end(gpart_context *ctx) {
  nvtxRangePop();
  if (ctx->untimed_depth > 0) {
    ctx->untimed_depth--;
    return;
  }
  GP_ASSERT(ctx->current_phase >= 0);
  gp_phase *phase = &ctx->phases[ctx->current_phase];
  phase->seconds += gp_now() - phase->started;
  ctx->current_phase = phase->parent;
}

double gp_phase_seconds(const gpart_context *ctx, const char *name) {
  const int phase = find_phase(ctx, -1, name);
  return phase < 0 ? 0 : ctx->phases[phase].seconds;
}
