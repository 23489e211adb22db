/* Phases: each is a timer, an NVTX range and a progress event. Only the calling thread of a job
 * begins and ends them. The top-level ones are read, partition, replicate and write. */
#ifndef GPART_HOST_RUNTIME_PHASE_H
#define GPART_HOST_RUNTIME_PHASE_H

#include "host/runtime/context.h"

/* Seconds on a monotonic clock. */
double gp_now(void);

/* `name` must outlive the context. */
void gp_phase_begin(gpart_context *ctx, const char *name);
void gp_phase_end(gpart_context *ctx);
/* The time spent so far in the finished top-level phase of this name. */
double gp_phase_seconds(const gpart_context *ctx, const char *name);

#endif
