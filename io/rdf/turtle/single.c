#include "io/rdf/turtle/single.h"

#include "host/model/utf8.h"
#include "io/rdf/serd/parser.h"

typedef struct {
  gp_reader *reader;
  gp_serd_parser parser;
  gp_batch batch;
  gp_buffer text;      /* the feed's. It stays to the end, for the place of an error there */
  const char *failure; /* of the source, after that text */
  gp_next_chunk *next;
  void *user;
} pass;

/* Of several readers of one file, the last keeps all that the single pass gives. */
static gpart_status add_batch(pass *p) {
  if (p->reader->end == UINT64_MAX)
    gp_statements_add(&p->reader->statements, &p->batch, 1);
  return gp_reader_progress(p->reader, gp_source_file(p->reader->source)->position);
}

static bool extend(void *self, gp_text *text, size_t kept) {
  pass *p = self;
  if (add_batch(p))
    return false;
  gp_batch_clear(&p->batch);
  for (const gp_chunk *chunk; !p->failure[0] && (chunk = p->next(p->user));) {
    p->failure = chunk->failure;
    if (chunk->text.length == 0)
      continue;
    if (!gp_buffer_reserve(&p->text, chunk->text.length))
      return false;
    p->text.length -= kept;
    memmove(p->text.bytes, p->text.bytes + kept, p->text.length);
    gp_buffer_add(&p->text, chunk->text.bytes, chunk->text.length);
    *text = gp_buffer_text(&p->text);
    return true;
  }
  return false;
}

static bool refill(void *self, gp_text *text) {
  pass *p = self;
  if (extend(p, text, text->length))
    return true;
  snprintf(p->parser.feed.problem->cause, GP_CAUSE_BYTES, "%s", p->failure);
  return false;
}

/* A line that puts serd in the block that the text starts in. */
static void reopen_block(pass *p, const gp_turtle_state *state) {
  const gp_text name = gp_buffer_text(&state->graph);
  p->parser.reopened = state->anonymous_graph;
  if (state->anonymous_graph) {
    gp_buffer_add_string(&p->text, "[]");
  } else if (gp_text_starts_with(name, "_")) {
    const gp_text label = gp_text_after(name, strlen(p->reader->document.label_prefix));
    gp_buffer_add_string(&p->text, "_:");
    gp_buffer_add(&p->text, label.bytes, label.length);
  } else {
    gp_buffer_add(&p->text, name.bytes, name.length);
  }
  gp_buffer_add_string(&p->text, " {\n");
}

void gp_read_single_pass(gp_reader *reader, const gp_turtle_state *state, const gp_chunk *first,
                         size_t begin, gp_next_chunk *next, void *user, gp_problem *problem) {
  gpart_context *ctx = reader->ctx;
  pass p = {reader,          .batch.terms.text.ctx = ctx,
            .text.ctx = ctx, .failure = first->failure,
            .next = next,    .user = user};
  gp_serd_parser_init(&p.parser, ctx, &reader->document);
  gp_serd_load_directives(&p.parser, gp_buffer_text(&state->directives));
  p.parser.anonymous_count = state->anonymous_count;
  p.parser.batch = &p.batch;
  if (state->in_block)
    reopen_block(&p, state);
  for (size_t i = 0; i < begin; i++) /* a space for each character keeps the columns */
    if ((first->text.bytes[i] & 0xC0) != 0x80)
      gp_buffer_add(&p.text, gp_is_line_end(first->text.bytes[i]) ? first->text.bytes + i : " ", 1);
  gp_buffer_add(&p.text, first->text.bytes + begin, first->text.length - begin);
  p.parser.feed = (gp_feed){gp_buffer_text(&p.text),
                            refill,
                            extend,
                            &p,
                            .turtle = true,
                            .problem = problem,
                            .lines = state->lines - state->in_block};
  if (!gp_status(ctx) && gp_serd_parse(&p.parser))
    add_batch(&p);
  gp_serd_parser_free(&p.parser);
  gp_batch_free(&p.batch);
  gp_buffer_free(&p.text);
}
