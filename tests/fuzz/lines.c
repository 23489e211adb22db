/* Whatever the fast path accepts, serd must accept too, and read as the same statements. */
#include "fuzz.h"

#include "io/rdf/ntriples/fast_line.h"
#include "io/rdf/serd/parser.h"
#include "io/rdf/source/chunks.h"

static gp_text first_line(gp_text text) {
  size_t end = 0;
  while (end < text.length && text.bytes[end] != '\n' && text.bytes[end] != '\r')
    end++;
  end += gp_text_starts_with(gp_text_after(text, end), "\r\n") ? 2 : end < text.length;
  return (gp_text){text.bytes, end};
}

static bool same_term(const gp_batch *a, uint32_t in_a, const gp_batch *b, uint32_t in_b) {
  if (in_a == GP_NONE || in_b == GP_NONE)
    return in_a == in_b;
  return gp_text_equal(gp_term_set_text(&a->terms, in_a), gp_term_set_text(&b->terms, in_b));
}

static void compare(const gp_batch *a, const gp_batch *b) {
  require(a->count == b->count && a->lines == b->lines, "the counts agree");
  for (size_t i = 0; i < a->count; i++) {
    const gp_quad x = a->quads[i], y = b->quads[i];
    require(same_term(a, x.subject, b, y.subject) && same_term(a, x.predicate, b, y.predicate) &&
                same_term(a, x.object, b, y.object) && same_term(a, x.graph, b, y.graph),
            "the terms agree");
  }
}

static void parse_both_ways(gpart_context *ctx, gp_text text, const gp_marks *marks) {
  const gp_document document = {
      .base = gp_text_of("http://e/a/b"), .label_prefix = "_:f0_", .graphs = true};
  gp_batch fast = {.terms.text.ctx = ctx}, slow = fast;
  gp_buffer scratch = {.ctx = ctx};
  gp_serd_parser serd;
  gp_serd_parser_init(&serd, ctx, &document);
  for (size_t at = 0; at < text.length;) {
    gp_fast_parser parser = {
        .text = text, .marks = marks, .document = &document, .batch = &fast, .scratch = &scratch};
    gp_batch_clear(&fast);
    gp_batch_clear(&slow);
    for (const size_t end = gp_parse_fast(&parser, at); at < end;) {
      const gp_text line = first_line(gp_text_after(text, at));
      require(gp_serd_parse_line(&serd, &slow, line), "serd accepts the line");
      at += line.length;
    }
    compare(&fast, &slow);
    const gp_text unusual = first_line(gp_text_after(text, at));
    gp_serd_parse_line(&serd, &slow, unusual);
    at += unusual.length;
  }
  gp_serd_parser_free(&serd);
  gp_buffer_free(&scratch);
  gp_batch_free(&fast);
  gp_batch_free(&slow);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  gpart_context ctx;
  gp_context_init(&ctx);
  const size_t blocks = size / GP_MARK_BLOCK + 1, room = size + 1 + GP_CHUNK_PADDING;
  char *text = malloc(room);
  gp_marks *marks = malloc(2 * blocks * sizeof *marks);
  require(text && marks, "there is memory");
  memset(text, '\n', room);
  memcpy(text, data, size);
  gp_mark(text, blocks, marks, false);
  gp_mark(text, blocks, marks + blocks, true);
  require(memcmp(marks, marks + blocks, blocks * sizeof *marks) == 0, "the marks agree");
  parse_both_ways(&ctx, (gp_text){text, size + 1}, marks);
  require(ctx.bytes == 0, "all memory is freed");
  free(marks);
  free(text);
  gp_context_destroy(&ctx);
  return 0;
}
