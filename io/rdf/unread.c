#include "io/rdf/unread.h"

/* A note is this and then its cause, which is empty if a statement was kept. */
typedef struct {
  uint64_t document, cause_bytes;
} heading;

/* The place and cause of the first thing skipped; empty if there is none, or something was kept. */
static gp_text cause_of_no_yield(const gp_statements *statements, gp_yield before) {
  const gp_text skipped =
      gp_text_after(gp_buffer_text(&statements->skipped_text), before.skipped_bytes);
  const char *end = memchr(skipped.bytes, '\n', skipped.length);
  /* After a failed allocation the text may have gaps. */
  if (!end || statements->count > before.statements || gp_status(statements->dictionary.ctx))
    return gp_text_of("");
  return gp_text_after((gp_text){skipped.bytes, (size_t)(end - skipped.bytes)}, strlen("# "));
}

static gpart_status refuse(gpart_context *ctx, gp_text cause) {
  return gp_fail(ctx, GPART_BAD_INPUT,
                 "%.*s (no statement of this file could be read, which --skip-invalid does not "
                 "excuse)",
                 (int)cause.length, cause.bytes);
}

gpart_status gp_check_yield(const gp_statements *statements, gp_yield before) {
  gpart_context *ctx = statements->dictionary.ctx;
  const gp_text cause = cause_of_no_yield(statements, before);
  return cause.length > 0 ? refuse(ctx, cause) : gp_status(ctx);
}

void gp_note_yield(gp_buffer *yields, uint64_t document, const gp_statements *statements,
                   gp_yield before) {
  const gp_text cause = cause_of_no_yield(statements, before);
  if (cause.length == 0 && statements->count == before.statements)
    return;
  gp_buffer_add(yields, (const char *)&(heading){document, cause.length}, sizeof(heading));
  gp_buffer_add(yields, cause.bytes, cause.length);
}

gpart_status gp_check_yields(const gp_buffer *yields) {
  gp_text cause = gp_text_of(""); /* of the current document, while nothing of it is kept */
  uint64_t document = UINT64_MAX;
  heading head;
  for (gp_text rest = gp_buffer_text(yields); rest.length > 0 && !gp_status(yields->ctx);
       rest = gp_text_after(rest, sizeof head + head.cause_bytes)) {
    memcpy(&head, rest.bytes, sizeof head);
    if (head.document != document && cause.length > 0)
      break;
    if (head.document != document || head.cause_bytes == 0)
      cause = (gp_text){rest.bytes + sizeof head, head.cause_bytes};
    document = head.document;
  }
  return cause.length > 0 ? refuse(yields->ctx, cause) : gp_status(yields->ctx);
}
