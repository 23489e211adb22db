#include "mpi/partition/relay.h"

#include "mpi/collective.h"

static bool is_new(gp_relay *relay, const char *warning) {
  const char *after_place = strstr(warning, ": ");
  const uint32_t known = relay->causes.count;
  return gp_term_set_add(&relay->causes, gp_text_of(after_place ? after_place : warning)) >= known;
}

static int hear(void *user, const gpart_event *event) {
  gp_relay *relay = user;
  const bool warns = event->kind == GPART_EVENT_WARNING;
  if (warns && !is_new(relay, event->text))
    return 0;
  if (warns && relay->ctx->ranks->rank > 0)
    gp_buffer_add(&relay->warnings, event->text, strlen(event->text) + 1);
  return relay->callback ? relay->callback(relay->user, event) : 0;
}

void gp_relay_begin(gpart_context *ctx, gp_relay *relay) {
  *relay = (gp_relay){ctx, ctx->callback, ctx->user, .causes.text.ctx = &relay->own,
                      .warnings.ctx = &relay->own};
  gp_context_init(&relay->own);
  gpart_context_set_callback(ctx, hear, relay);
}

gpart_status gp_relay_end(gp_relay *relay) {
  gpart_context *ctx = relay->ctx;
  gp_buffer all = {.ctx = ctx};
  if (gp_status(&relay->own))
    gp_fail(ctx, gp_status(&relay->own), "%s", relay->own.message);
  gp_buffer_add(&all, relay->warnings.bytes, relay->warnings.length);
  if (!gp_concatenate(&all) && ctx->ranks->rank == 0)
    for (size_t at = 0; at < all.length; at += strlen(all.bytes + at) + 1)
      gp_warn(ctx, "%s", all.bytes + at);
  gpart_context_set_callback(ctx, relay->callback, relay->user);
  gp_buffer_free(&all);
  gp_buffer_free(&relay->warnings);
  gp_term_set_free(&relay->causes);
  gp_context_destroy(&relay->own);
  return gp_status(ctx);
}
