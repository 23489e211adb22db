#include "host/containers/event_log.h"

void gp_event_log_add(gp_buffer *log, const gpart_event *event) {
  const size_t bytes = strlen(event->text) + 1;
  if (!gp_buffer_reserve(log, 1 + bytes))
    return;
  log->bytes[log->length++] = (char)event->kind;
  gp_buffer_add(log, event->text, bytes);
}

void gp_event_log_replay(const gp_buffer *log, size_t begin, size_t end) {
  for (size_t at = begin; at < end && !gp_status(log->ctx);) {
    const char *text = log->bytes + at + 1;
    gp_emit(log->ctx, (gpart_event){.kind = (gpart_event_kind)log->bytes[at], .text = text});
    at += 1 + strlen(text) + 1;
  }
}
