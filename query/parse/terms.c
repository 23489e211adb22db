/* The prologue, IRIs and literals. */
#include "host/model/iri.h"
#include "host/model/spelling.h"
#include "io/file/quote.h"
#include "query/parse/parser.h"

/* A long prefix or base that is used often would otherwise take quadratic time and memory. */
enum { MOST_EXPANDED_BYTES = 16 * GP_MOST_QUERY_BYTES };

uint32_t gp_parser_constant(gp_parser *p, gp_text spelling) {
  gp_parse_entry *entry = gp_parse_look_up(&p->arena, &p->table, GP_SPACE_CONSTANT, spelling);
  if (entry->value == GP_NONE) {
    entry->value = p->constants.count;
    gp_parse_append(&p->arena, &p->constants, &entry->key, sizeof entry->key);
  }
  return entry->value;
}

static void count_expansion(gp_parser *p, size_t bytes) {
  p->expanded_bytes += bytes;
  if (p->expanded_bytes > MOST_EXPANDED_BYTES)
    gp_lexer_fail(&p->lexer, p->lexer.token.start, "the query's IRIs expand to more than %d MiB",
                  MOST_EXPANDED_BYTES >> 20);
}

static void resolve(gp_parser *p, gp_text reference) {
  if (gp_iri_scheme_length(reference)) {
    gp_buffer_add(&p->iri, reference.bytes, reference.length);
  } else if (p->query->base.length) {
    gp_iri_resolve(&p->iri, p->query->base, reference);
    count_expansion(p, p->query->base.length);
  } else {
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "the IRI <%s> is relative, and there is no base; give BASE or --base",
                  gp_quote_text(reference).text);
  }
}

static gp_text prefix_of(gp_text name) {
  return (gp_text){name.bytes, (size_t)((char *)memchr(name.bytes, ':', name.length) - name.bytes)};
}

static void expand(gp_parser *p, gp_text name) {
  const gp_text prefix = prefix_of(name);
  const uint32_t index = gp_parse_look_up(&p->arena, &p->table, GP_SPACE_PREFIX, prefix)->value;
  if (index >= p->prefixes.count) {
    gp_lexer_fail(&p->lexer, p->lexer.token.start, "the prefix '%s:' is not declared",
                  gp_quote_text(prefix).text);
    return;
  }
  const gp_text start = ((const gp_text *)p->prefixes.items)[index];
  if (gp_buffer_add(&p->iri, start.bytes, start.length) && gp_buffer_reserve(&p->iri, name.length))
    for (size_t i = prefix.length + 1; i < name.length; i++)
      if (name.bytes[i] != '\\')
        p->iri.bytes[p->iri.length++] = name.bytes[i];
  count_expansion(p, start.length);
}

/* Valid until the next IRI is read. */
static gp_text read_iri(gp_parser *p) {
  p->iri.length = 0;
  if (gp_at_kind(p, GP_TOKEN_IRI))
    resolve(p, p->lexer.token.content);
  else if (gp_at_kind(p, GP_TOKEN_PREFIXED_NAME))
    expand(p, p->lexer.token.content);
  else
    gp_lexer_expected(&p->lexer, "an IRI");
  gp_lexer_advance(&p->lexer);
  return gp_buffer_text(&p->iri);
}

static gp_text read_declared_iri(gp_parser *p) {
  if (!gp_at_kind(p, GP_TOKEN_IRI))
    gp_lexer_expected(&p->lexer, "an IRI in angle brackets");
  return gp_parse_copy(&p->arena, read_iri(p));
}

static void declare_prefix(gp_parser *p) {
  const gp_text name = p->lexer.token.content;
  if (!gp_at_kind(p, GP_TOKEN_PREFIXED_NAME) || prefix_of(name).length + 1 != name.length) {
    gp_lexer_expected(&p->lexer, "a prefix that ends with ':'");
    return;
  }
  gp_lexer_advance(&p->lexer);
  const gp_text iri = read_declared_iri(p);
  gp_parse_look_up(&p->arena, &p->table, GP_SPACE_PREFIX, prefix_of(name))->value =
      p->prefixes.count;
  gp_parse_append(&p->arena, &p->prefixes, &iri, sizeof iri);
}

void gp_parse_prologue(gp_parser *p) {
  for (;;)
    if (gp_accept(p, "BASE"))
      p->query->base = read_declared_iri(p);
    else if (gp_accept(p, "PREFIX"))
      declare_prefix(p);
    else
      return;
}

uint32_t gp_parse_iri(gp_parser *p) {
  p->spelling.length = 0;
  gp_spell_iri(&p->spelling, read_iri(p));
  return gp_parser_constant(p, gp_buffer_text(&p->spelling));
}

uint32_t gp_parse_predicate(gp_parser *p) {
  if (gp_accept(p, "a"))
    return gp_parser_constant(p, gp_text_of(GP_RDF_IRI("type")));
  if (!gp_at_iri(p))
    gp_lexer_expected(&p->lexer, "a predicate");
  return gp_parse_iri(p);
}

gp_text gp_parse_string(gp_parser *p) {
  if (!gp_at_kind(p, GP_TOKEN_STRING))
    gp_lexer_expected(&p->lexer, "a string");
  const gp_text written = p->lexer.token.content;
  gp_lexer_advance(&p->lexer);
  if (!memchr(written.bytes, '\\', written.length))
    return written;
  char *bytes = gp_parse_alloc(&p->arena, written.length);
  size_t length = 0;
  for (size_t i = 0; bytes && i < written.length; i++) {
    uint32_t code = (unsigned char)written.bytes[i];
    if (code == '\\')
      gp_read_escape(gp_text_after(written, i++), &code);
    bytes[length++] = (char)code;
  }
  return (gp_text){bytes ? bytes : "", length};
}

static void spell_quoted(gp_parser *p) {
  gp_spell_string(&p->spelling, gp_parse_string(p));
  if (gp_at_kind(p, GP_TOKEN_LANGUAGE)) {
    gp_spell_language(&p->spelling, p->lexer.token.content);
    gp_lexer_advance(&p->lexer);
  } else if (gp_accept(p, "^^")) {
    gp_spell_datatype(&p->spelling, read_iri(p));
  }
}

static void spell_bare(gp_parser *p) {
  static const char *const numbers[] = {GP_XSD_NAMESPACE "integer", GP_XSD_NAMESPACE "decimal",
                                        GP_XSD_NAMESPACE "double"};
  const gp_token *token = &p->lexer.token;
  const bool number = gp_at_number(p);
  gp_spell_string(&p->spelling,
                  number ? token->content : gp_text_of(gp_at(p, "TRUE") ? "true" : "false"));
  gp_spell_datatype(&p->spelling, gp_text_of(number ? numbers[token->kind - GP_TOKEN_INTEGER]
                                                    : GP_XSD_NAMESPACE "boolean"));
  gp_lexer_advance(&p->lexer);
}

uint32_t gp_parse_constant(gp_parser *p) {
  if (gp_at_iri(p))
    return gp_parse_iri(p);
  p->spelling.length = 0;
  if (gp_at_kind(p, GP_TOKEN_STRING))
    spell_quoted(p);
  else if (gp_at_constant(p))
    spell_bare(p);
  else
    gp_lexer_expected(&p->lexer, "an IRI or a literal");
  return gp_parser_constant(p, gp_buffer_text(&p->spelling));
}
