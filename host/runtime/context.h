/* The context that is passed down everywhere: threads, memory, failure, events and timers.
 *
 * A failure is sticky: the first one is kept, and stays until the API call ends. A function may so
 * make several allocations or device calls and look at gp_status() once, before it uses them. */
#ifndef GPART_HOST_RUNTIME_CONTEXT_H
#define GPART_HOST_RUNTIME_CONTEXT_H

#include "host/runtime/basics.h"

#include <gpart/gpart.h>

#include <pthread.h>
#include <stdatomic.h>

#define GP_PRINTF(string, first) __attribute__((format(printf, string, first)))

enum { GP_MESSAGE_BYTES = 2048, GP_MAX_PHASES = 64, GP_MAX_THREADS = 1024 };

/* A node of the tree of timers. A phase that is entered again adds to its time. */
typedef struct {
  const char *name;
  int parent; /* index in the context's phases, or -1 */
  double started, seconds;
} gp_phase;

struct gpart_context {
  int threads; /* every parallel region says num_threads(ctx->threads), or fewer */

  gpart_context *parent; /* or NULL; see gp_context_init_child() */

  struct gp_ranks *ranks; /* NULL in a single process; see host/model/ranks.h */
  bool launched;          /* by mpirun, which gives it a terminal wherever its output really goes */

  atomic_int status;
  atomic_bool cancelled;
  char message[GP_MESSAGE_BYTES];

  pthread_mutex_t lock; /* guards the message and the callback */
  gpart_callback callback;
  void *user;

  atomic_size_t bytes, peak_bytes;
  atomic_size_t allocations;
  size_t memory_base, memory_limit; /* `bytes` may exceed the first by the second; 0 for no limit */
  double timeout, deadline;         /* the second is a time of gp_now(), or 0 for none */
  size_t failing_allocation;        /* the allocation with this number, from 1, fails; 0 for none */

  gp_phase phases[GP_MAX_PHASES];
  int phase_count, current_phase, untimed_depth;
};

void gp_context_init(gpart_context *ctx);
/* A context of one thread, for a part of the parent's job. Its failure and its events are its own.
 * It stops when the parent does, and its memory is the parent's, so either may free a block. */
void gp_context_init_child(gpart_context *ctx, gpart_context *parent, gpart_callback callback,
                           void *user);
void gp_context_destroy(gpart_context *ctx);
/* Forgets the last failure. Every API call starts with this. */
void gp_context_reset(gpart_context *ctx);

/* The first failure so far, a cancellation or a missed deadline included. Cheap, and safe from any
 * thread. */
gpart_status gp_status(gpart_context *ctx);
/* Records a failure unless there is one already, and returns the recorded status. Thread-safe.
 * The message is for the user: lower case, no final full stop, the cause and then the remedy. */
gpart_status gp_fail(gpart_context *ctx, gpart_status status, const char *format, ...)
    GP_PRINTF(3, 4);
/* As gp_fail(), with the text of errno appended and the status chosen by it. */
gpart_status gp_fail_errno(gpart_context *ctx, const char *format, ...) GP_PRINTF(2, 3);

void gp_emit(gpart_context *ctx, gpart_event event);
void gp_warn(gpart_context *ctx, const char *format, ...) GP_PRINTF(2, 3);
void gp_note(gpart_context *ctx, const char *format, ...) GP_PRINTF(2, 3);
void gp_detail(gpart_context *ctx, const char *format, ...) GP_PRINTF(2, 3);
/* Reports how far the current phase is, and returns gp_status(). Thread-safe. */
gpart_status gp_progress(gpart_context *ctx, uint64_t done, uint64_t total);

#endif
