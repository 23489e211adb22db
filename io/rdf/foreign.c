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

bool gp_is_xml(gp_text head) {
  head = trimmed(head);
  const char *end = memchr(head.bytes, '>', head.length);
  const gp_text tag = {head.bytes, end ? (size_t)(end - head.bytes) : head.length};
  return opens(head, "<?xml") || opens(head, "<!--") || opens(head, "<!DOCTYPE ") ||
         (opens(head, "<") && holds(tag, "xmlns") && (holds(tag, "\"") || holds(tag, "'")));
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
  return NULL;
}
