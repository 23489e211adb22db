/* Checks the entities of an XML document before the parser sees them: none may come from outside,
 * and none may grow large. */
#include "io/rdf/rdfxml/prolog.h"

#include "host/model/utf8.h"

enum { MAX_PROLOG_BYTES = 1 << 22, MAX_ENTITY_BYTES = 1 << 16, MAX_ENTITY_DEPTH = 16 };

typedef struct {
  gp_term_set sizes; /* of the entities, expanded */
  bool grew;
  const char *cause;
  gp_text rest;
} scan;

static gp_text after(gp_text text, const char *mark) {
  const char *found = memmem(text.bytes, text.length, mark, strlen(mark));
  return gp_text_after(text, found ? (size_t)(found - text.bytes) + strlen(mark) : text.length);
}

/* The length of the start of the text whose bytes are all in the set, or all outside it. */
static size_t span(gp_text text, const char *set, bool within) {
  size_t length = 0;
  while (length < text.length && (strchr(set, text.bytes[length]) != NULL) == within)
    length++;
  return length;
}

static gp_text trimmed(gp_text text) {
  return gp_text_after(text, span(text, " \t\r\n", true));
}

static uint64_t expanded_size(const scan *s, gp_text value) {
  uint64_t size = value.length;
  /* Any name before a semicolon counts, since &#38; can stand for the ampersand. */
  while (value.length > 0) {
    const size_t length = span(value, "&;", false);
    const uint32_t found = length < value.length && value.bytes[length] == ';'
                               ? gp_term_set_find(&s->sizes, (gp_text){value.bytes, length})
                               : GP_NONE;
    size += found == GP_NONE ? 0 : s->sizes.entries[found].value;
    value = gp_text_after(value, length + (length < value.length));
  }
  return size;
}

static void check_entity(scan *s, gp_text text) {
  const gp_text name = {text.bytes, span(text, " \t\r\n", false)};
  text = trimmed(gp_text_after(text, name.length));
  if (gp_text_starts_with(name, "%") || span(text, "\"'", true) == 0) {
    s->cause = "an external or parameter entity, which is never read; write its text in its place";
    return;
  }
  const char quote[] = {text.bytes[0], '\0'};
  text = gp_text_after(text, 1);
  const uint64_t size = expanded_size(s, (gp_text){text.bytes, span(text, quote, false)});
  const bool known = gp_term_set_find(&s->sizes, name) != GP_NONE;
  const uint32_t entity = gp_term_set_add(&s->sizes, name);
  if (size > MAX_ENTITY_BYTES) {
    s->cause = "an entity expands to more than 64 KiB; write its text in its place";
  } else if (entity != GP_NONE && (!known || size > s->sizes.entries[entity].value)) {
    s->sizes.entries[entity].value = (uint32_t)size;
    s->grew = true;
  }
}

/* Stops at the first element. */
static void scan_prolog(scan *s) {
  while (s->rest.length > 0 && !s->cause) {
    const gp_text text = s->rest;
    const char quote[] = {text.bytes[0], '\0'};
    if (gp_text_starts_with(text, "<!ENTITY"))
      check_entity(s, trimmed(gp_text_after(text, 8)));
    if (gp_text_starts_with(text, "<!--"))
      s->rest = after(gp_text_after(text, 4), "-->");
    else if (gp_text_starts_with(text, "<?"))
      s->rest = after(text, "?>");
    else if (quote[0] == '"' || quote[0] == '\'')
      s->rest = after(gp_text_after(text, 1), quote);
    else if (quote[0] == '<' && !gp_text_starts_with(text, "<!"))
      return;
    else
      s->rest = gp_text_after(text, 1);
  }
}

gpart_status gp_xml_check_prolog(gp_reader *reader) {
  const gp_text head = gp_source_peek(reader->source, MAX_PROLOG_BYTES);
  scan s = {.sizes.text.ctx = reader->ctx, .grew = true};
  /* An entity may use later ones, so the sizes take a pass for each level. */
  for (int pass = 0; s.grew && !s.cause; pass++) {
    s.grew = false;
    s.rest = head;
    scan_prolog(&s);
    if (!s.cause && s.grew && pass == MAX_ENTITY_DEPTH)
      s.cause = "an entity holds itself, or entities nest more than 16 deep";
  }
  gp_term_set_free(&s.sizes);
  if (!s.cause && s.rest.length < 2 && head.length >= MAX_PROLOG_BYTES)
    s.cause = "more than 4 MiB come before the first XML element";
  if (!s.cause)
    return gp_status(reader->ctx);
  size_t line = 1;
  for (const char *c = head.bytes; c < s.rest.bytes; c++)
    line += *c == '\n';
  return gp_fail(reader->ctx, GPART_BAD_INPUT, "%s:%zu: %s", reader->document.name, line, s.cause);
}
