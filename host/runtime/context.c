#include "host/runtime/context.h"

#include "host/runtime/phase.h"
#include "host/runtime/threads.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

void gp_context_init(gpart_context *ctx) {
  *ctx = (gpart_context){.threads = gp_usable_threads(), .current_phase = -1};
  pthread_mutex_init(&ctx->lock, NULL);
}

void gp_context_init_child(gpart_context *ctx, gpart_context *parent, gpart_callback callback,
                           void *user) {
  *ctx = (gpart_context){
      .threads = 1, .parent = parent, .callback = callback, .user = user, .current_phase = -1};
  pthread_mutex_init(&ctx->lock, NULL);
}

void gp_context_destroy(gpart_context *ctx) {
  pthread_mutex_destroy(&ctx->lock);
}

void gp_context_reset(gpart_context *ctx) {
  if (ctx->status == GPART_CANCELLED)
    ctx->cancelled = false;
  ctx->status = GPART_OK;
  ctx->message[0] = '\0';
}

gpart_status gp_status(gpart_context *ctx) {
  if (ctx->parent && ctx->status == GPART_OK && gp_status(ctx->parent))
    return gp_fail(ctx, gp_status(ctx->parent), "%s", ctx->parent->message);
  if (ctx->cancelled && ctx->status == GPART_OK)
    return gp_fail(ctx, GPART_CANCELLED, "cancelled");
  if (ctx->deadline > 0 && ctx->status == GPART_OK && gp_now() > ctx->deadline)
    return gp_fail(ctx, GPART_NO_RESOURCE, "stopped after the %g seconds that --timeout allows",
                   ctx->timeout);
  return (gpart_status)ctx->status;
}

gpart_status gp_fail(gpart_context *ctx, gpart_status status, const char *format, ...) {
  GP_ASSERT(status != GPART_OK);
  pthread_mutex_lock(&ctx->lock);
  if (ctx->status == GPART_OK) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(ctx->message, sizeof ctx->message, format, arguments);
    va_end(arguments);
    ctx->status = status;
  }
  pthread_mutex_unlock(&ctx->lock);
  return (gpart_status)ctx->status;
}

static bool blames_the_machine(int error) {
  return error == ENOMEM || error == ENOSPC || error == EDQUOT || error == EFBIG || error == EIO ||
         error == EMFILE || error == ENFILE || error == EROFS || error == EAGAIN;
}

gpart_status gp_fail_errno(gpart_context *ctx, const char *format, ...) {
  const int error = errno;
  char text[GP_MESSAGE_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  char cause[128];
  return gp_fail(ctx, blames_the_machine(error) ? GPART_NO_RESOURCE : GPART_BAD_INPUT, "%s: %s",
                 text, strerror_r(error, cause, sizeof cause));
}

void gp_emit(gpart_context *ctx, gpart_event event) {
  if (!ctx->callback)
    return;
  pthread_mutex_lock(&ctx->lock);
  if (ctx->callback(ctx->user, &event))
    ctx->cancelled = true;
  pthread_mutex_unlock(&ctx->lock);
}

GP_PRINTF(3, 0)
static void say(gpart_context *ctx, gpart_event_kind kind, const char *format, va_list arguments) {
  char text[GP_MESSAGE_BYTES];
  vsnprintf(text, sizeof text, format, arguments);
  gp_emit(ctx, (gpart_event){.kind = kind, .text = text});
}

void gp_warn(gpart_context *ctx, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(ctx, GPART_EVENT_WARNING, format, arguments);
  va_end(arguments);
}

void gp_note(gpart_context *ctx, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(ctx, GPART_EVENT_NOTE, format, arguments);
  va_end(arguments);
}

void gp_detail(gpart_context *ctx, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(ctx, GPART_EVENT_DETAIL, format, arguments);
  va_end(arguments);
}

gpart_status gp_progress(gpart_context *ctx, uint64_t done, uint64_t total) {
  const char *phase = ctx->current_phase < 0 ? "" : ctx->phases[ctx->current_phase].name;
  gp_emit(ctx, (gpart_event){GPART_EVENT_PROGRESS, phase, done, total});
  return gp_status(ctx);
}
