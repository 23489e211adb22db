#include "io/rdf/rdfxml/markup.h"

#include <stdlib.h>

static void add(gp_buffer *out, const char *before, gp_text text, const char *after) {
  gp_buffer_add_string(out, before);
  gp_buffer_add(out, text.bytes, text.length);
  gp_buffer_add_string(out, after);
}

static const char *escape_of(char c, bool in_attribute) {
  switch (c) {
  case '&':
    return "&amp;";
  case '<':
    return "&lt;";
  case '\r':
    return "&#xD;";
  case '>':
    return in_attribute ? NULL : "&gt;";
  case '"':
    return in_attribute ? "&quot;" : NULL;
  case '\t':
    return in_attribute ? "&#x9;" : NULL;
  case '\n':
    return in_attribute ? "&#xA;" : NULL;
  default:
    return NULL;
  }
}

static void add_escaped(gp_buffer *out, gp_text text, bool in_attribute) {
  size_t start = 0;
  for (size_t i = 0; i < text.length; i++) {
    const char *escape = escape_of(text.bytes[i], in_attribute);
    if (escape) {
      add(out, "", (gp_text){text.bytes + start, i - start}, escape);
      start = i + 1;
    }
  }
  gp_buffer_add(out, text.bytes + start, text.length - start);
}

static void add_attribute(gp_buffer *out, const char *before, gp_text name, gp_text value) {
  add(out, before, name, "=\"");
  add_escaped(out, value, true);
  gp_buffer_add_string(out, "\"");
}

static int compare(gp_text a, gp_text b) {
  const int order = memcmp(a.bytes, b.bytes, a.length < b.length ? a.length : b.length);
  return order ? order : (a.length > b.length) - (a.length < b.length);
}

static int by_prefix(const void *a, const void *b) {
  const gp_xml_attribute *x = a, *y = b;
  return compare(x->name.prefix, y->name.prefix);
}

static int by_expanded_name(const void *a, const void *b) {
  const gp_xml_attribute *x = a, *y = b;
  const int order = compare(x->name.space, y->name.space);
  return order ? order : compare(x->name.local, y->name.local);
}

static void sort_attributes(gp_xml_tag *tag, int (*order)(const void *, const void *)) {
  if (tag->count > 1)
    qsort(tag->attributes, tag->count, sizeof *tag->attributes, order);
}

static void declare(gp_buffer *out, const gp_xml_name *name, gp_xml_scope *declared) {
  if (gp_text_equal(gp_xml_namespace(declared, name->prefix), name->space))
    return;
  gp_xml_bind(declared, name->prefix, name->space);
  add_attribute(out, name->prefix.length ? " xmlns:" : " xmlns", name->prefix, name->space);
}

void gp_xml_write_canonical_start(gp_buffer *out, gp_xml_tag *tag, gp_xml_scope *declared) {
  add(out, "<", tag->name.whole, "");
  sort_attributes(tag, by_prefix);
  for (size_t i = 0; i < tag->count; i++) {
    const gp_xml_name *name = &tag->attributes[i].name;
    if (compare(tag->name.prefix, name->prefix) <= 0)
      declare(out, &tag->name, declared);
    if (name->prefix.length > 0)
      declare(out, name, declared);
  }
  declare(out, &tag->name, declared);
  sort_attributes(tag, by_expanded_name);
  for (size_t i = 0; i < tag->count; i++)
    add_attribute(out, " ", tag->attributes[i].name.whole, tag->attributes[i].value);
  gp_buffer_add_string(out, ">");
}

void gp_xml_write_start(gp_buffer *out, gp_text strings) {
  add(out, "<", gp_xml_take_string(&strings), "");
  while (strings.length > 0) {
    const gp_text name = gp_xml_take_string(&strings);
    add_attribute(out, " ", name, gp_xml_take_string(&strings));
  }
  gp_buffer_add_string(out, ">");
}

void gp_xml_write_end(gp_buffer *out, gp_text name) {
  add(out, "</", name, ">");
}

void gp_xml_write_content(gp_buffer *out, gp_xml_event_kind kind, gp_text strings) {
  const gp_text first = gp_xml_take_string(&strings);
  if (kind == GP_XML_TEXT) {
    add_escaped(out, first, false);
  } else if (kind == GP_XML_COMMENT) {
    add(out, "<!--", first, "-->");
  } else {
    const gp_text data = gp_xml_take_string(&strings);
    add(out, "<?", first, data.length > 0 ? " " : "");
    add(out, "", data, "?>");
  }
}
