/* A file or folder that is built beside its target, and then takes its place in one step.
 *
 * Each draft lies in a hidden workspace of its own, which its job keeps locked. A workspace whose
 * lock is free was left by a killed job, and the next draft for that target clears it. */
#ifndef GPART_IO_FILE_DRAFT_H
#define GPART_IO_FILE_DRAFT_H

#include "host/runtime/memory.h"

typedef struct {
  const char *path;
  bool force;
  /* Fails unless what exists at `path` is of the kind that --force may replace. */
  gpart_status (*check_replaceable)(gpart_context *ctx, const char *path);
} gp_target;

typedef struct {
  gp_target target;
  gp_scope scope;
  const char *resolved; /* the target, with its links followed */
  const char *parent, *name;
  const char *workspace;
  const char *path; /* where the caller creates the file or folder */
  int lock;
} gp_draft;

/* Refuses a target that exists and may not be replaced, or that cannot be made. */
gpart_status gp_target_check(gpart_context *ctx, const gp_target *target);

/* Refuses a draft of `bytes` that will not fit. Call gp_draft_finish() even if this fails. */
gpart_status gp_draft_begin(gpart_context *ctx, const gp_target *target, uint64_t bytes,
                            gp_draft *draft);
/* Puts the draft in place unless the context has failed, and removes all else. */
gpart_status gp_draft_finish(gp_draft *draft);

#endif
