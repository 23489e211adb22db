#include "io/rdf/rdfxml/names.h"

#include "host/model/utf8.h"

struct gp_xml_binding {
  uint32_t prefix, hidden; /* the second is the value that the prefix had before */
  size_t offset, length;   /* of the namespace */
};

void gp_xml_bind(gp_xml_scope *scope, gp_text prefix, gp_text space) {
  const uint32_t number = gp_term_set_add(&scope->prefixes, prefix);
  const size_t offset = scope->spaces.length;
  if (number == GP_NONE ||
      !gp_reserve(scope->spaces.ctx, &scope->bindings, &scope->capacity, scope->count + 1,
                  sizeof *scope->bindings) ||
      !gp_buffer_add(&scope->spaces, space.bytes, space.length))
    return;
  uint32_t *innermost = &scope->prefixes.entries[number].value;
  scope->bindings[scope->count++] = (gp_xml_binding){number, *innermost, offset, space.length};
  *innermost = (uint32_t)scope->count;
}

void gp_xml_unbind(gp_xml_scope *scope, size_t count) {
  while (scope->count > count) {
    const gp_xml_binding *binding = &scope->bindings[--scope->count];
    scope->prefixes.entries[binding->prefix].value = binding->hidden;
    scope->spaces.length = binding->offset;
  }
}

static gp_text space_of(const gp_xml_scope *scope, size_t binding) {
  return (gp_text){scope->spaces.bytes + scope->bindings[binding].offset,
                   scope->bindings[binding].length};
}

gp_text gp_xml_namespace(const gp_xml_scope *scope, gp_text prefix) {
  if (gp_xml_is(prefix, "xml"))
    return gp_text_of(GP_XML_NAMESPACE);
  const uint32_t number = gp_term_set_find(&scope->prefixes, prefix);
  const uint32_t innermost = number == GP_NONE ? 0 : scope->prefixes.entries[number].value;
  return innermost ? space_of(scope, innermost - 1) : gp_text_of("");
}

bool gp_xml_scope_has(const gp_xml_scope *scope, const char *space) {
  for (size_t i = 0; i < scope->count; i++)
    if (gp_xml_is(space_of(scope, i), space))
      return true;
  return false;
}

void gp_xml_scope_free(gp_xml_scope *scope) {
  gp_free(scope->spaces.ctx, scope->bindings);
  gp_term_set_free(&scope->prefixes);
  gp_buffer_free(&scope->spaces);
}

static gp_xml_name split(gp_text whole) {
  const char *colon = memchr(whole.bytes, ':', whole.length);
  const size_t length = colon ? (size_t)(colon - whole.bytes) : 0;
  return (gp_xml_name){.whole = whole,
                       .prefix = {whole.bytes, length},
                       .local = gp_text_after(whole, length + (colon != NULL)),
                       .space = gp_text_of("")};
}

static bool resolve(const gp_xml_scope *scope, gp_xml_name *name, bool takes_default) {
  const bool prefixed = name->local.length < name->whole.length;
  if (prefixed || takes_default)
    name->space = gp_xml_namespace(scope, name->prefix);
  return !prefixed || (name->prefix.length > 0 && name->space.length > 0);
}

const gp_xml_name *gp_xml_read_tag(gp_xml_scope *scope, gp_text strings, gp_xml_tag *tag) {
  tag->name = split(gp_xml_take_string(&strings));
  tag->count = 0;
  while (strings.length > 0) {
    const gp_xml_name name = split(gp_xml_take_string(&strings));
    const gp_text value = gp_xml_take_string(&strings);
    if (gp_xml_is(name.whole, "xmlns"))
      gp_xml_bind(scope, name.prefix, value);
    else if (gp_xml_is(name.prefix, "xmlns"))
      gp_xml_bind(scope, name.local, value);
    else if (gp_reserve(scope->spaces.ctx, &tag->attributes, &tag->capacity, tag->count + 1,
                        sizeof *tag->attributes))
      tag->attributes[tag->count++] = (gp_xml_attribute){name, value};
  }
  if (!resolve(scope, &tag->name, true))
    return &tag->name;
  for (size_t i = 0; i < tag->count; i++)
    if (!resolve(scope, &tag->attributes[i].name, false))
      return &tag->attributes[i].name;
  return NULL;
}

/* Productions 4 and 4a of XML 1.0, fifth edition, without the colon. */
static bool is_name_character(uint32_t code, bool first) {
  static const struct {
    uint32_t low, high;
    bool starts;
  } ranges[] = {{'a', 'z', true},       {'0', '9', false},       {'A', 'Z', true},
                {'_', '_', true},       {'-', '.', false},       {0xB7, 0xB7, false},
                {0xC0, 0xD6, true},     {0xD8, 0xF6, true},      {0xF8, 0x2FF, true},
                {0x300, 0x36F, false},  {0x370, 0x37D, true},    {0x37F, 0x1FFF, true},
                {0x200C, 0x200D, true}, {0x203F, 0x2040, false}, {0x2070, 0x218F, true},
                {0x2C00, 0x2FEF, true}, {0x3001, 0xD7FF, true},  {0xF900, 0xFDCF, true},
                {0xFDF0, 0xFFFD, true}, {0x10000, 0xEFFFF, true}};
  for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
    if (code >= ranges[i].low && code <= ranges[i].high)
      return ranges[i].starts || !first;
  return false;
}

bool gp_xml_is_ncname(gp_text text) {
  for (size_t at = 0; at < text.length;) {
    uint32_t code = 0;
    const size_t length = gp_utf8_decode(text.bytes + at, text.length - at, &code);
    if (length == 0 || !is_name_character(code, at == 0))
      return false;
    at += length;
  }
  return text.length > 0;
}
