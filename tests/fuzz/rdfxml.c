/* RDF/XML in small blocks, with pieces parsed ahead, must give what a single pass gives, and only
 * terms that N-Triples can hold. The first byte chooses the options and the size of a block. */
#include "fuzz.h"

#include "io/rdf/rdfxml/rdfxml.h"
#include "io/rdf/serd/parser.h"

typedef struct {
  gp_source source;
  gp_text rest;
} text_source;

static size_t read_text(gp_source *source, char *bytes, size_t room) {
  return gp_take_text(&((text_source *)source)->rest, bytes, room);
}

static void add_term(const gp_statements *s, uint32_t term, const char *after, gp_buffer *out) {
  const gp_text text = gp_term_text(&s->dictionary.terms, term);
  gp_buffer_add(out, text.bytes, text.length);
  gp_buffer_add_string(out, after);
}

/* Gives the statements, each of which serd must accept, and what was skipped. */
static void describe(gp_reader *reader, gp_buffer *out) {
  const gp_statements *s = &reader->statements;
  gp_serd_parser serd;
  gp_serd_parser_init(&serd, reader->ctx, &reader->document);
  for (size_t i = 0; i < s->count; i++) {
    const size_t start = out->length;
    add_term(s, s->triples[i].row, " ", out);
    add_term(s, s->triples[i].major, " ", out);
    add_term(s, s->triples[i].minor, " .\n", out);
    require(gp_serd_parse_line(&serd, reader->batches, gp_text_after(gp_buffer_text(out), start)),
            "a triple is N-Triples");
  }
  gp_serd_parser_free(&serd);
  gp_buffer_add(out, s->skipped_text.bytes, s->skipped_text.length);
}

static void read_as(gp_text text, uint8_t choice, size_t chunk_bytes, int threads, gp_buffer *out) {
  gpart_context ctx;
  gp_context_init(&ctx);
  ctx.threads = threads;
  text_source source = {{.read = read_text, .peeked.ctx = &ctx}, text};
  gp_batch batch = {.terms.text.ctx = &ctx};
  gp_reader reader = {.ctx = &ctx,
                      .tuning.chunk_bytes = chunk_bytes,
                      .skip_invalid = choice & 1,
                      .strict = choice & 2,
                      .found = choice & 4,
                      .statements.dictionary.ctx = &ctx,
                      .batches = &batch,
                      .batch_count = 1,
                      .end = UINT64_MAX,
                      .source = &source.source,
                      .document = {"in", gp_text_of("http://e/a/b"), "_:f0_", "_:f0-", false}};
  if (gp_read_xml(&reader) == GPART_OK)
    describe(&reader, out);
  else /* Which of two errors in one token or one text expat meets first depends on the blocks. */
    gp_buffer_add_string(out, "refused");
  gp_statements_free(&reader.statements);
  gp_batch_free(&batch);
  require(ctx.bytes == 0, "all memory is freed");
  gp_context_destroy(&ctx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size == 0)
    return 0;
  const gp_text text = {(const char *)data + 1, size - 1};
  gpart_context ctx;
  gp_context_init(&ctx);
  gp_buffer single = {.ctx = &ctx}, blocks = single;
  read_as(text, data[0], size, 1, &single);
  read_as(text, data[0], 1 + 4 * (size_t)(data[0] >> 3), 2, &blocks);
  require(gp_text_equal(gp_buffer_text(&single), gp_buffer_text(&blocks)), "the results agree");
  gp_buffer_free(&single);
  gp_buffer_free(&blocks);
  gp_context_destroy(&ctx);
  return 0;
}
