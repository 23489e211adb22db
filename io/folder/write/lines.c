#include "io/folder/write/lines.h"

#include <string.h>

enum { LOOK_AHEAD = 12, CACHE_LINE = 64 };

/* Each term is followed by a space, and the line ends with a full stop and a newline. */
static uint64_t triple_length(const gp_terms *terms, const gp_triple_batch *batch, uint32_t i) {
  return gp_term_text(terms, batch->subjects[i]).length +
         gp_term_text(terms, batch->predicates[i]).length +
         gp_term_text(terms, batch->objects[i]).length + 5;
}

uint64_t gp_lines_length(const gp_graph *graph, const gp_triple_batch *batch) {
  uint64_t bytes = 0;
  for (uint32_t i = 0; i < batch->count; i++) {
    const uint64_t length = triple_length(&graph->terms, batch, i);
    const gp_run run = gp_batch_memberships(graph, batch, i);
    if (run.begin == run.end)
      bytes += length;
    for (uint64_t m = run.begin; m < run.end; m++) {
      const uint32_t name = graph->memberships[m].name;
      bytes += length + (name == GP_NONE ? 0 : gp_term_text(&graph->terms, name).length + 1);
    }
  }
  return bytes;
}

/* Terms are short, so blocks of a fixed size beat a call of memcpy(). They read past the term, and
 * so cannot serve the last few terms of the text. */
static inline char *put_term(char *out, gp_text term, const char *text_end) {
  if ((size_t)(text_end - term.bytes) >= term.length + GP_LINES_SLACK)
    for (size_t at = 0; at < term.length; at += GP_LINES_SLACK)
      memcpy(out + at, term.bytes + at, GP_LINES_SLACK);
  else
    memcpy(out, term.bytes, term.length);
  out[term.length] = ' ';
  return out + term.length + 1;
}

char *gp_lines_write(const gp_graph *graph, const gp_triple_batch *batch, char *out) {
  const gp_terms terms = graph->terms;
  const char *text_end = terms.text + terms.offsets[terms.count];
  const uint32_t count = batch->count;
  gp_text objects[GP_BATCH];
  for (uint32_t i = 0; i < count; i++)
    objects[i] = gp_term_text(&terms, batch->objects[i]);
  for (uint32_t i = 0; i < count; i++) {
    if (i + LOOK_AHEAD < count) {
      const gp_text ahead = objects[i + LOOK_AHEAD];
      __builtin_prefetch(ahead.bytes);
      __builtin_prefetch(ahead.bytes + (ahead.length < CACHE_LINE ? ahead.length : CACHE_LINE));
      __builtin_prefetch(gp_term_text(&terms, batch->subjects[i + LOOK_AHEAD]).bytes);
    }
    const gp_run run = gp_batch_memberships(graph, batch, i);
    uint64_t m = run.begin;
    do {
      out = put_term(out, gp_term_text(&terms, batch->subjects[i]), text_end);
      out = put_term(out, gp_term_text(&terms, batch->predicates[i]), text_end);
      out = put_term(out, objects[i], text_end);
      if (m < run.end && graph->memberships[m].name != GP_NONE)
        out = put_term(out, gp_term_text(&terms, graph->memberships[m].name), text_end);
      *out++ = '.';
      *out++ = '\n';
    } while (++m < run.end);
  }
  return out;
}
