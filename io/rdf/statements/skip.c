#include "io/rdf/statements/skip.h"

#include "host/model/utf8.h"

#include <inttypes.h>
#include <strings.h>

static uint32_t copy_term(gp_batch *batch, const gp_batch *trial, uint32_t term) {
  return term == GP_NONE ? GP_NONE
                         : gp_term_set_add(&batch->terms, gp_term_set_text(&trial->terms, term));
}

void gp_skip_accept(gp_batch *batch, const gp_batch *trial, gp_text graph) {
  for (size_t i = 0; i < trial->count; i++) {
    gp_quad quad = trial->quads[i];
    quad.subject = copy_term(batch, trial, quad.subject);
    quad.predicate = copy_term(batch, trial, quad.predicate);
    quad.object = copy_term(batch, trial, quad.object);
    quad.graph =
        graph.length ? gp_term_set_add(&batch->terms, graph) : copy_term(batch, trial, quad.graph);
    gp_batch_add(batch, quad);
  }
}

void gp_skip_keep(gp_reader *reader, uint64_t line, const char *cause, gp_text text) {
  gp_buffer *kept = &reader->statements.skipped_text;
  kept->ctx = reader->ctx;
  char *heading =
      gp_format(reader->ctx, "# %s:%" PRIu64 ": %s", reader->document.name, line, cause);
  if (!heading)
    return;
  for (char *c = strpbrk(heading, "\r\n"); c; c = strpbrk(c, "\r\n"))
    *c = '?';
  gp_buffer_add_string(kept, heading);
  gp_buffer_add_string(kept, "\n");
  gp_buffer_add(kept, text.bytes, text.length);
  if (text.length == 0 || text.bytes[text.length - 1] != '\n')
    gp_buffer_add_string(kept, "\n");
  gp_free(reader->ctx, heading);
  reader->statements.skipped++;
}

void gp_skip_reject(gp_batch *batch, uint64_t line, const char *cause, gp_text text) {
  const gp_rejection rejection = {line, text.length};
  batch->rejected.ctx = batch->terms.text.ctx;
  gp_buffer_add(&batch->rejected, (const char *)&rejection, sizeof rejection);
  gp_buffer_add(&batch->rejected, cause, strlen(cause) + 1);
  gp_buffer_add(&batch->rejected, text.bytes, text.length);
}

void gp_skip_keep_rejected(gp_reader *reader, const gp_batch *batch, uint64_t lines_before) {
  for (gp_text rest = {batch->rejected.bytes, batch->rejected.length};
       rest.length > 0 && !gp_status(reader->ctx);) {
    gp_rejection rejection;
    memcpy(&rejection, rest.bytes, sizeof rejection);
    const char *cause = rest.bytes + sizeof rejection;
    rest = gp_text_after(rest, sizeof rejection + strlen(cause) + 1);
    gp_skip_keep(reader, lines_before + rejection.line, cause,
                 (gp_text){rest.bytes, rejection.length});
    rest = gp_text_after(rest, rejection.length);
  }
}

bool gp_starts_directive(gp_text text) {
  if (gp_text_starts_with(text, "@"))
    text = gp_text_after(text, 1);
  size_t length = 0;
  while (length < text.length && gp_is_letter(text.bytes[length]))
    length++;
  if (length == text.length || (text.bytes[length] > ' ' && text.bytes[length] != '<'))
    return false;
  return (length == 4 && strncasecmp(text.bytes, "base", length) == 0) ||
         (length == 6 && strncasecmp(text.bytes, "prefix", length) == 0);
}
