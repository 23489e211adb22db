#include "io/rdf/serd/parser.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"

#include <inttypes.h>
#include <serd/serd.h>
#include <stdlib.h>

void gp_serd_parser_init(gp_serd_parser *parser, gpart_context *ctx, const gp_document *document) {
  *parser = (gp_serd_parser){.document = document,
                             .base.ctx = ctx,
                             .iri.ctx = ctx,
                             .term.ctx = ctx,
                             .prefixes.text.ctx = ctx,
                             .namespaces.text.ctx = ctx};
}

void gp_serd_parser_free(gp_serd_parser *parser) {
  gp_buffer_free(&parser->base);
  gp_buffer_free(&parser->iri);
  gp_buffer_free(&parser->term);
  gp_term_set_free(&parser->prefixes);
  gp_term_set_free(&parser->namespaces);
}

gp_text gp_serd_base(const gp_serd_parser *parser) {
  return parser->base.length ? gp_buffer_text(&parser->base) : parser->document->base;
}

bool gp_serd_namespace(gp_serd_parser *parser, gp_text prefix, gp_text *found) {
  parser->iri.length = 0;
  gp_buffer_add_string(&parser->iri, GP_NAME_MARK);
  if (!gp_buffer_add(&parser->iri, prefix.bytes, prefix.length))
    return false;
  const uint32_t entry = gp_term_set_find(&parser->prefixes, gp_buffer_text(&parser->iri));
  if (entry != GP_NONE)
    *found = gp_term_set_text(&parser->namespaces, parser->prefixes.entries[entry].value);
  return entry != GP_NONE;
}

static void declare(gp_serd_parser *p, gp_text name, gp_text iri) {
  const uint32_t start = gp_term_set_add(&p->namespaces, iri);
  const uint32_t prefix = start == GP_NONE ? GP_NONE : gp_term_set_add(&p->prefixes, name);
  if (prefix != GP_NONE)
    p->prefixes.entries[prefix].value = start;
}

static void save_text(gp_buffer *saved, gp_text text) {
  gp_buffer_add(saved, (const char *)&text.length, sizeof text.length);
  gp_buffer_add(saved, text.bytes, text.length);
}

static gp_text load_text(gp_text *saved) {
  gp_text text = {saved->bytes + sizeof text.length, 0};
  memcpy(&text.length, saved->bytes, sizeof text.length);
  *saved = gp_text_after(*saved, sizeof text.length + text.length);
  return text;
}

/* The base and then each prefix with its namespace; nothing if there is none of them. */
void gp_serd_save_directives(const gp_serd_parser *parser, gp_buffer *saved) {
  saved->length = 0;
  if (parser->base.length > 0 || parser->prefixes.count > 0)
    save_text(saved, gp_buffer_text(&parser->base));
  for (uint32_t i = 0; i < parser->prefixes.count; i++) {
    save_text(saved, gp_term_set_text(&parser->prefixes, i));
    save_text(saved, gp_term_set_text(&parser->namespaces, parser->prefixes.entries[i].value));
  }
  if (gp_status(saved->ctx))
    saved->length = 0;
}

void gp_serd_load_directives(gp_serd_parser *parser, gp_text saved) {
  gp_term_set_clear(&parser->prefixes);
  gp_term_set_clear(&parser->namespaces);
  const gp_text base = saved.length > 0 ? load_text(&saved) : saved;
  parser->base.length = 0;
  gp_buffer_add(&parser->base, base.bytes, base.length);
  while (saved.length > 0) {
    const gp_text name = load_text(&saved);
    declare(parser, name, load_text(&saved));
  }
}

static bool failed(const gp_serd_parser *p) {
  return p->feed.problem->cause[0] || gp_status(p->term.ctx) != GPART_OK;
}

/* serd carries on after some failures, so the feed is ended too. */
static SerdStatus verdict(gp_serd_parser *p) {
  if (!failed(p))
    return SERD_SUCCESS;
  p->feed.ended = true;
  return SERD_ERR_BAD_SYNTAX;
}

static gp_text text_of(const SerdNode *node) {
  return (gp_text){(const char *)node->buf, node->n_bytes};
}

static bool present(const SerdNode *node) {
  return node && node->buf && node->type != SERD_NOTHING;
}

static gp_text unmarked(gp_text text, const char *mark) {
  return gp_text_after(text, gp_text_starts_with(text, mark) ? strlen(mark) : 0);
}

static void expand(gp_serd_parser *p, gp_text name) {
  const char *colon = memchr(name.bytes, ':', name.length);
  const gp_text prefix = {name.bytes, colon ? (size_t)(colon - name.bytes) : name.length};
  const uint32_t found = colon ? gp_term_set_find(&p->prefixes, prefix) : GP_NONE;
  if (found == GP_NONE) {
    const gp_text shown = colon ? unmarked(prefix, GP_NAME_MARK) : prefix;
    gp_feed_fail(&p->feed, colon ? "the prefix %.*s: is not declared" : "unexpected word '%.*s'",
                 shown.length < 100 ? (int)shown.length : 100, shown.bytes);
    return;
  }
  const gp_text start = gp_term_set_text(&p->namespaces, p->prefixes.entries[found].value);
  gp_buffer_add(&p->iri, start.bytes, start.length);
  gp_buffer_add(&p->iri, colon + 1, name.length - prefix.length - 1);
}

/* The absolute IRI of a node, valid until the next call. */
static gp_text iri_of(gp_serd_parser *p, const SerdNode *node) {
  const gp_text text = unmarked(text_of(node), node->type == SERD_URI ? GP_IRI_MARK : "");
  p->iri.length = 0;
  if (node->type == SERD_CURIE) {
    expand(p, text);
  } else if (gp_iri_scheme_length(text) > 0) {
    return text;
  } else {
    p->saw_relative = true;
    if (p->refuse_relative)
      gp_feed_fail(&p->feed, "a relative IRI, which only --strict refuses in this syntax");
    gp_iri_resolve(&p->iri, gp_serd_base(p), text);
  }
  return gp_buffer_text(&p->iri);
}

static void spell_blank(gp_serd_parser *p, gp_text label) {
  const bool labelled = gp_text_starts_with(label, GP_NAME_MARK);
  label = gp_text_after(label, 1); /* the mark, or the b of serd's own b1, b2, ... */
  gp_buffer_add_string(&p->term,
                       labelled ? p->document->label_prefix : p->document->anonymous_prefix);
  char digits[24];
  if (!labelled) {
    /* Each serd reader counts from 1. */
    const uint64_t own = strtoull(label.bytes, NULL, 10);
    const uint64_t number =
        p->reopened && own == 1 ? p->reopened : p->anonymous_before + own - (p->reopened > 0);
    p->anonymous_count = number > p->anonymous_count ? number : p->anonymous_count;
    label = (gp_text){digits, (size_t)snprintf(digits, sizeof digits, "%" PRIu64, number)};
  }
  gp_buffer_add(&p->term, label.bytes, label.length);
}

static uint32_t add_term(gp_serd_parser *p, const SerdNode *node, const SerdNode *datatype,
                         const SerdNode *language) {
  bool valid = true;
  p->term.length = 0;
  if (node->type == SERD_BLANK)
    spell_blank(p, text_of(node));
  else if (node->type == SERD_LITERAL)
    valid = gp_spell_string(&p->term, text_of(node));
  else
    valid = gp_spell_iri(&p->term, iri_of(p, node));
  if (present(language))
    gp_spell_language(&p->term, text_of(language));
  else if (present(datatype))
    valid &= gp_spell_datatype(&p->term, iri_of(p, datatype));
  if (!valid)
    gp_feed_fail(&p->feed, "a \\u escape gives half of a surrogate pair, which is no character");
  return gp_term_set_add(&p->batch->terms, gp_buffer_text(&p->term));
}

static SerdStatus on_statement(void *handle, SerdStatementFlags flags, const SerdNode *graph,
                               const SerdNode *subject, const SerdNode *predicate,
                               const SerdNode *object, const SerdNode *datatype,
                               const SerdNode *language) {
  (void)flags;
  gp_serd_parser *p = handle;
  p->after_directive = false;
  if (!present(subject) || !present(predicate) || !present(object))
    gp_feed_fail(&p->feed, "the statement lacks a term");
  if (present(graph) && !p->document->graphs)
    gp_feed_fail(&p->feed, "a named graph, which this syntax does not have");
  if (failed(p))
    return verdict(p);
  gp_quad quad;
  quad.subject = add_term(p, subject, NULL, NULL);
  quad.predicate = add_term(p, predicate, NULL, NULL);
  quad.object = add_term(p, object, datatype, language);
  quad.graph = present(graph) ? add_term(p, graph, NULL, NULL) : GP_NONE;
  gp_batch_add(p->batch, quad);
  return verdict(p);
}

static SerdStatus on_base(void *handle, const SerdNode *node) {
  gp_serd_parser *p = handle;
  const gp_text iri = iri_of(p, node);
  p->base.length = 0;
  gp_buffer_add(&p->base, iri.bytes, iri.length);
  p->after_directive = p->saw_directive = true;
  return verdict(p);
}

static SerdStatus on_prefix(void *handle, const SerdNode *name, const SerdNode *node) {
  gp_serd_parser *p = handle;
  declare(p, text_of(name), iri_of(p, node));
  p->after_directive = p->saw_directive = true;
  return verdict(p);
}

static void fail_unfinished(gp_serd_parser *p) {
  p->unfinished |= !p->feed.problem->cause[0];
  gp_feed_fail(&p->feed, "the %s ends within a %s", p->feed.turtle ? "file" : "line",
               p->feed.long_quote ? "string" : "statement; is the final dot missing?");
}

static SerdStatus on_error(void *handle, const SerdError *error) {
  gp_serd_parser *p = handle;
  char cause[GP_CAUSE_BYTES];
  vsnprintf(cause, sizeof cause, error->fmt, *error->args);
  cause[strcspn(cause, "\r\n")] = '\0';
  for (char *c = cause; *c; c++)
    if (*c < ' ' || *c > '~')
      *c = '?';
  if (p->feed.ended)
    fail_unfinished(p);
  else
    gp_feed_fail(&p->feed, "%s", cause[0] ? cause : "invalid syntax");
  return SERD_SUCCESS;
}

static int no_stream_error(void *stream) {
  (void)stream;
  return 0;
}

/* serd may stop early, or take an unfinished statement, without a word. */
static void check_end(gp_serd_parser *p, SerdStatus status) {
  const gp_feed *f = &p->feed;
  const bool closed = !f->last || f->last == '.' || f->last == '}' ||
                      (f->last == '<' && p->after_directive); /* PREFIX and BASE have no dot */
  if (f->ended && !closed)
    fail_unfinished(p);
  else if (!f->ended || status > SERD_FAILURE)
    gp_feed_fail(&p->feed, "invalid syntax");
}

static SerdSyntax syntax_of(const gp_serd_parser *p) {
  if (!p->feed.turtle)
    return SERD_NQUADS;
  return p->document->graphs ? SERD_TRIG : SERD_TURTLE;
}

bool gp_serd_parse(gp_serd_parser *parser) {
  SerdReader *reader =
      serd_reader_new(syntax_of(parser), parser, NULL, on_base, on_prefix, on_statement, NULL);
  if (!reader) {
    gp_fail(parser->term.ctx, GPART_NO_RESOURCE, "out of memory for the parser");
    return false;
  }
  parser->unfinished = false;
  parser->anonymous_before = parser->anonymous_count;
  /* serd would take a first name from U+F000 to U+FFFD for a corrupt byte-order mark. */
  parser->feed.suffix = " ";
  serd_reader_set_strict(reader, true);
  serd_reader_set_error_sink(reader, on_error, parser);
  const SerdStatus status = serd_reader_read_source(reader, gp_feed_read, no_stream_error,
                                                    &parser->feed, (const uint8_t *)"", 1);
  serd_reader_free(reader);
  check_end(parser, status);
  return !failed(parser);
}

/* A reader for each line, since serd's grows with every statement of N-Quads. */
bool gp_serd_parse_line(gp_serd_parser *parser, gp_batch *batch, gp_text line) {
  const size_t count = batch->count;
  parser->batch = batch;
  parser->saw_relative = false;
  parser->feed = (gp_feed){.text = line, .problem = &batch->problem, .lines = batch->lines++};
  if (gp_serd_parse(parser) && parser->feed.last && batch->count == count)
    gp_feed_fail(&parser->feed, "the line holds no whole statement");
  if (parser->saw_relative && !batch->relative_line)
    batch->relative_line = batch->lines;
  return !failed(parser);
}
