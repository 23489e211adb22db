#include "io/rdf/foreign.h"

#include "host/model/utf8.h"
#include "io/rdf/source/text.h"

#include <strings.h>

static const struct {
  const char *start, *advice;
} foreign[] = {
    {"\x89HDF", "an HDF5 file; a staged graph must be the only input"},
    {"$HDT", "HDT; convert it with hdt2rdf"},
    {"7z\xBC\xAF", "a 7z archive; unpack it with 7z x"},
    {"Rar!\x1A", "a RAR archive; unpack it with unrar x"},
    {"\x04\x22\x4D\x18", "LZ4 data; pipe it in through lz4cat"},
    {"%PDF-", "a PDF document; name the RDF files only"},
    {"version https://git-lfs", "a Git LFS pointer; fetch the data with git lfs pull"},
};

static gp_text trimmed(gp_text text) {
  text = gp_after_byte_order_mark(text);
  while (text.length > 0 && text.bytes[0] && strchr(" \t\r\n", text.bytes[0]))
    text = gp_text_after(text, 1);
  return text;
}

static bool opens(gp_text text, const char *word) {
  return text.length >= strlen(word) && strncasecmp(text.bytes, word, strlen(word)) == 0;
}

static bool holds(gp_text text, const char *word) {
  return memmem(text.bytes, text.length, word, strlen(word)) != NULL;
}

/* The text after any XML declaration and comments. */
static gp_text first_markup(gp_text text) {
  while (opens(text, "<?xml") || opens(text, "<!--")) {
    const char *mark = text.bytes[1] == '?' ? "?>" : "-->";
    const char *end = memmem(text.bytes, text.length, mark, strlen(mark));
    if (!end)
      break;
    text = trimmed(gp_text_after(text, (size_t)(end - text.bytes) + strlen(mark)));
  }
  return text;
}

/* TriG may start with { too, and Turtle with [, but neither with a string inside. */
static bool is_json(gp_text text) {
  if (opens(text, "["))
    text = trimmed(gp_text_after(text, 1));
  return opens(text, "{") && opens(trimmed(gp_text_after(text, 1)), "\"");
}

static gp_text without_last_space(gp_text text) {
  while (text.length > 0 && strchr(" \t\r\n", text.bytes[text.length - 1]))
    text.length--;
  return text;
}

/* A tag with no namespace looks like a relative IRI, unless it has an attribute or its end tag ends
 * the text. */
static bool opens_plain_element(gp_text text, gp_text tag) {
  size_t end = 1;
  while (end < tag.length &&
         (gp_is_alphanumeric(tag.bytes[end]) || tag.bytes[end] == '_' || tag.bytes[end] == '-'))
    end++;
  if (end == 1)
    return false;
  if (end < tag.length)
    return trimmed(gp_text_after(tag, end)).length < tag.length - end &&
           (holds(tag, "=\"") || holds(tag, "='"));
  text = without_last_space(text);
  if (text.length < 2 * end + 3)
    return false;
  const gp_text last = gp_text_after(text, text.length - end - 2);
  return opens(last, "</") && memcmp(last.bytes + 2, text.bytes + 1, end) == 0;
}

static bool opens_xml(gp_text text) {
  const char *end = memchr(text.bytes, '>', text.length);
  const gp_text tag = {text.bytes, end ? (size_t)(end - text.bytes) : text.length};
  return opens(text, "<?xml") || opens(text, "<!--") || opens(text, "<!DOCTYPE") ||
         (opens(text, "<") && holds(tag, "xmlns") && (holds(tag, "\"") || holds(tag, "'")));
}

bool gp_is_xml(gp_text head) {
  head = trimmed(head);
  const gp_text line = gp_first_line(head);
  if (gp_is_address_line(without_last_space(line)))
    return opens_xml(trimmed(gp_text_after(head, line.length)));
  const char *end = opens(head, "<") ? memchr(head.bytes, '>', head.length) : NULL;
  return opens_xml(head) ||
         (end && opens_plain_element(head, (gp_text){head.bytes, (size_t)(end - head.bytes)}));
}

/* Whether the text starts with the word, and then with the mark, after any white space. */
static bool opens_with(gp_text text, const char *word, const char *mark) {
  return gp_text_starts_with(text, word) && opens(trimmed(gp_text_after(text, strlen(word))), mark);
}

/* In Turtle, Prefix: and Ontology: could be prefixed names, but not before their declaration. */
static const char *ontology_format(gp_text text) {
  while (opens(text, "#") || opens(text, "!"))
    text = trimmed(gp_text_after(text, gp_first_line(text).length));
  if (opens_with(text, "Prefix", "(") || opens_with(text, "Ontology", "("))
    return "OWL functional syntax, which is not RDF; convert it with robot convert";
  if (gp_text_starts_with(text, "Ontology:") ||
      (gp_text_starts_with(text, "Prefix:") && !opens_with(text, "Prefix:", "<")))
    return "OWL Manchester syntax, which is not RDF; convert it with robot convert";
  if (opens(text, "format-version:") || opens(text, "data-version:") || opens(text, "[Term]") ||
      opens(text, "[Typedef]"))
    return "OBO, which is not RDF; convert it with robot convert";
  return NULL;
}

const char *gp_foreign_format(gp_text head) {
  for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
    if (gp_text_starts_with(head, foreign[i].start))
      return foreign[i].advice;
  const gp_text text = first_markup(trimmed(head));
  if (opens(text, "<!DOCTYPE html") || opens(text, "<html ") ||
      (opens(text, "<html>") && holds(text, "</")))
    return "an HTML page; check the address that it came from, and download the data again";
  if (opens(text, "<Ontology") && holds(text, "<Declaration"))
    return "OWL/XML, which is not RDF/XML; convert it with robot convert";
  if (is_json(text))
    return "JSON-LD or other JSON; convert JSON-LD with riot --output=nquads";
  return ontology_format(text);
}
