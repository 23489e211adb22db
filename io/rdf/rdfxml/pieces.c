#include "io/rdf/rdfxml/pieces.h"

enum { WINDOW_BYTES = 4096 };

static size_t indentation(const char *first, const char *tag) {
  size_t count = 0;
  for (; tag > first && (tag[-1] == ' ' || tag[-1] == '\t'); tag--)
    count++;
  return count;
}

/* The start of a tag that is likely to be a child of the root: the least indented of those with
 * rdf:about or rdf:ID near the first such. NULL if there is none. */
static const char *find_node(gp_text text) {
  const char *best = NULL, *tag = NULL, *end = text.bytes + text.length;
  size_t least = SIZE_MAX;
  for (const char *c = text.bytes; c < end && least > 0; c++) {
    if (*c == '<')
      tag = c;
    if (*c != '=' || !tag || c - tag < 6 ||
        (memcmp(c - 5, "about", 5) != 0 && memcmp(c - 3, ":ID", 3) != 0))
      continue;
    if (!best && end - c > WINDOW_BYTES)
      end = c + WINDOW_BYTES;
    const size_t depth = indentation(text.bytes, tag);
    if (depth < least && (tag - depth > text.bytes || !best)) {
      least = depth;
      best = tag;
    }
    tag = NULL;
  }
  return best;
}

/* The file's own parser takes what comes before the first cut, and a last share of the block. */
void gp_xml_cut(gp_xml_block *block) {
  const size_t share = block->text.length / (GP_XML_PIECES + 1);
  const char *start = NULL;
  block->piece_count = 0;
  for (size_t i = 0; i <= GP_XML_PIECES; i++) {
    const char *cut = find_node((gp_text){block->text.bytes + i * share, share});
    if (cut && start)
      block->pieces[block->piece_count++].text = (gp_text){start, (size_t)(cut - start)};
    start = cut ? cut : start;
  }
}
