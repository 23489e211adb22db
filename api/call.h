/* What every call of the public API does first and last. */
#ifndef GPART_API_CALL_H
#define GPART_API_CALL_H

#include "api/options.h"

typedef struct {
  gpart_context *ctx;
  int context_threads;
} gp_call;

/* The timers of the steps so far. A handle keeps them for the next step, so that a manifest has
 * the times of its own job, whatever else the context has done in between. */
typedef struct {
  gp_phase phases[GP_MAX_PHASES];
  int count;
} gp_timers;

/* Forgets the last failure and timers, and applies the option `threads` until the call ends. */
gp_call gp_call_begin(gpart_context *ctx, const gpart_options *options);
/* The call's status. A cancellation that came too late to stop it is left for the next call. */
gpart_status gp_call_end(gp_call call);

static inline bool gp_call_failed(gp_call call) {
  return call.ctx->status != GPART_OK;
}

void gp_timers_save(const gpart_context *ctx, gp_timers *timers);
/* Returns their total. */
double gp_timers_restore(gpart_context *ctx, const gp_timers *timers);

/* Gives `content`, whose reference it takes, to the caller, if the caller wants a report and the
 * call has not failed. A NULL content is taken for a lack of memory. */
void gp_call_report(gp_call call, json_t *content, gpart_report **report);

#endif
