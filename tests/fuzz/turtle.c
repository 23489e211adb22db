/* Turtle and TriG in rounds of small stretches must give what serd gives in a single pass. The
 * first byte chooses the syntax, the size of a stretch, and whether invalid statements are skipped.
 */
#include "fuzz.h"

#include "io/rdf/turtle/turtle.h"

#include <sys/mman.h>
#include <unistd.h>

enum { BATCHES = 3 };

typedef struct {
  gp_source source;
  gp_text rest;
} text_source;

static size_t read_text(gp_source *source, char *bytes, size_t room) {
  return gp_take_text(&((text_source *)source)->rest, bytes, room);
}

/* Gives the terms in the order of their ids and the statements, or else the message. */
static void describe(const gp_reader *reader, gp_buffer *out) {
  const gp_statements *s = &reader->statements;
  const char *message = reader->ctx->message, *hint = strstr(message, " (--skip-invalid leaves");
  gp_buffer_add(out, message, hint ? (size_t)(hint - message) : strlen(message));
  if (gp_status(reader->ctx))
    return;
  for (uint32_t term = 0; term < s->dictionary.terms.count; term++) {
    const gp_text text = gp_term_text(&s->dictionary.terms, term);
    gp_buffer_add(out, text.bytes, text.length);
    gp_buffer_add_string(out, "\n");
  }
  for (size_t i = 0; i < s->count; i++) {
    const uint32_t graph = s->graphs ? s->graphs[i] : GP_NONE;
    gp_buffer_add(out, (const char *)&s->triples[i], sizeof *s->triples);
    gp_buffer_add(out, (const char *)&graph, sizeof graph);
  }
  gp_buffer_add(out, s->skipped_text.bytes, s->skipped_text.length);
}

static void read_as(gp_text text, uint8_t choice, gp_read_tuning tuning, int file, gp_buffer *out) {
  gpart_context ctx = {
      .threads = 1 + (choice >= 0xF0), .lock = PTHREAD_MUTEX_INITIALIZER, .current_phase = -1};
  text_source source = {{.read = read_text,
                         .peeked.ctx = &ctx,
                         .descriptor = file,
                         .size = file < 0 ? 0 : text.length},
                        text};
  gp_batch batches[BATCHES];
  for (int i = 0; i < BATCHES; i++)
    batches[i] = (gp_batch){.terms.text.ctx = &ctx};
  gp_reader reader = {&ctx,
                      tuning,
                      .skip_invalid = choice & 1,
                      .statements.dictionary.ctx = &ctx,
                      .batches = batches,
                      .batch_count = BATCHES,
                      .end = UINT64_MAX,
                      .source = &source.source,
                      .document = {"in", gp_text_of("http://e/a/b"), "_:f0_", "_:f0-", choice & 2}};
  gp_read_turtle(&reader);
  describe(&reader, out);
  gp_statements_free(&reader.statements);
  for (int i = 0; i < BATCHES; i++)
    gp_batch_free(&batches[i]);
  require(ctx.bytes == 0, "all memory is freed");
  gp_context_destroy(&ctx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size == 0)
    return 0;
  const uint8_t choice = data[0];
  const gp_text text = {(const char *)data + 1, size - 1};
  const int file = choice & 4 ? memfd_create("input", 0) : -1;
  require(file < 0 || write(file, text.bytes, text.length) == (ssize_t)text.length,
          "it is written");
  gpart_context ctx = {.lock = PTHREAD_MUTEX_INITIALIZER};
  gp_buffer single = {.ctx = &ctx}, rounds = single;
  read_as(text, choice, (gp_read_tuning){1 << 12, .serd_only = true}, -1, &single);
  const gp_read_tuning tuning = {(size_t)2 << (choice >> 3 & 7),
                                 .most_piece_bytes = (choice & 65) == 64 ? 16 : 0};
  read_as(text, choice, tuning, file, &rounds);
  require(gp_text_equal(gp_buffer_text(&single), gp_buffer_text(&rounds)), "the results agree");
  gp_buffer_free(&single);
  gp_buffer_free(&rounds);
  gp_context_destroy(&ctx);
  if (file >= 0)
    close(file);
  return 0;
}
