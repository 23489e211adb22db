#include "host/runtime/context.h"

#include "host/runtime/threads.h"

#include <stdlib.h>

gpart_context *gpart_context_new(void) {
  gpart_context *context = malloc(sizeof *context);
  if (context)
    gp_context_init(context);
  return context;
}

void gpart_context_free(gpart_context *context) {
  if (context)
    gp_context_destroy(context);
  free(context);
}

void gpart_context_set_threads(gpart_context *context, unsigned threads) {
  if (threads == 0)
    context->threads = gp_usable_threads();
  else
    context->threads = threads < GP_MAX_THREADS ? (int)threads : GP_MAX_THREADS;
}

void gpart_context_set_callback(gpart_context *context, gpart_callback callback, void *user) {
  context->callback = callback;
  context->user = user;
}

void gpart_context_cancel(gpart_context *context) {
  context->cancelled = true;
}

const char *gpart_context_message(const gpart_context *context) {
  return context->message;
}

static int first_child(const gpart_context *ctx, int parent, int from) {
  for (int i = from; i < ctx->phase_count; i++)
    if (ctx->phases[i].parent == parent)
      return i;
  return -1;
}

/* Timers are stored in the order in which they first began, which is not the order of the tree
 * when a phase is entered again and then begins a new one. */
static int next_in_tree(const gpart_context *ctx, int phase) {
  int next = first_child(ctx, phase, phase + 1);
  for (; next < 0 && phase >= 0; phase = ctx->phases[phase].parent)
    next = first_child(ctx, ctx->phases[phase].parent, phase + 1);
  return next;
}

int gpart_context_phase(const gpart_context *context, size_t index, const char **name,
                        unsigned *depth, double *seconds) {
  if (index >= (size_t)context->phase_count)
    return 0;
  int phase = -1;
  for (size_t i = 0; i <= index; i++)
    phase = next_in_tree(context, phase);
  *name = context->phases[phase].name;
  *seconds = context->phases[phase].seconds;
  *depth = 0;
  for (int up = context->phases[phase].parent; up >= 0; up = context->phases[up].parent)
    ++*depth;
  return 1;
}
