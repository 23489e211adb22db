#include "io/rdf/rdfxml/entities.h"

#include "io/rdf/rdfxml/events.h"

/* expat expands the default of an attribute before the measuring, and recurses to do so. The last
 * limit bounds that recursion. */
enum { MAX_BYTES = 1 << 16, MAX_DEPTH = 16, MAX_NESTING_ENTITIES = 2000 };

struct gp_xml_entity {
  size_t offset, length; /* of its value */
  size_t expanded_length;
  int depth; /* 0 until it is measured */
  bool incomplete;
};

static bool is_predefined(gp_text name) {
  return gp_text_starts_with(name, "#") || gp_xml_is(name, "amp") || gp_xml_is(name, "lt") ||
         gp_xml_is(name, "gt") || gp_xml_is(name, "quot") || gp_xml_is(name, "apos");
}

/* Moves past the next reference to an entity that needs a declaration. */
static bool next_reference(gp_text *rest, gp_text *name) {
  const char *start = NULL;
  for (size_t i = 0; i < rest->length; i++) {
    const char *c = rest->bytes + i;
    if (*c == ';' && start) {
      *name = (gp_text){start, (size_t)(c - start)};
      start = NULL;
      if (!is_predefined(*name)) {
        *rest = gp_text_after(*rest, i + 1);
        return true;
      }
    } else if (*c == '&') {
      start = c + 1;
    }
  }
  return false;
}

const char *gp_xml_entities_declare(gp_xml_entities *entities, gp_text name, gp_text value) {
  const gp_xml_entity entity = {.offset = entities->values.length, .length = value.length};
  if (gp_term_set_find(&entities->names, name) != GP_NONE ||
      !gp_reserve(entities->values.ctx, &entities->items, &entities->capacity,
                  entities->names.count + 1, sizeof entity) ||
      !gp_buffer_add(&entities->values, value.bytes, value.length))
    return NULL;
  entities->items[entities->names.count] = entity;
  gp_term_set_add(&entities->names, name);
  entities->nesting_count += next_reference(&value, &name);
  return entities->nesting_count > MAX_NESTING_ENTITIES
             ? "more than 2,000 entities hold other entities; write their text in their place"
             : NULL;
}

static const char *measure(gp_xml_entities *entities, gp_xml_entity *entity, int level) {
  static const char too_deep[] = "an entity holds itself, or entities nest more than 16 deep";
  if (entity->depth > 0)
    return NULL;
  if (level > MAX_DEPTH)
    return too_deep;
  gp_text rest = {entities->values.bytes + entity->offset, entity->length}, name;
  size_t length = entity->length;
  int depth = 0;
  while (next_reference(&rest, &name)) {
    const uint32_t found = gp_term_set_find(&entities->names, name);
    entity->incomplete |= found == GP_NONE;
    if (found == GP_NONE)
      continue;
    gp_xml_entity *inner = &entities->items[found];
    const char *cause = measure(entities, inner, level + 1);
    if (cause)
      return cause;
    length += inner->expanded_length;
    depth = inner->depth > depth ? inner->depth : depth;
    entity->incomplete |= inner->incomplete;
  }
  entity->expanded_length = length;
  entity->depth = depth + 1;
  if (length > MAX_BYTES)
    return "an entity expands to more than 64 KiB; write its text in its place";
  return entity->depth > MAX_DEPTH ? too_deep : NULL;
}

const char *gp_xml_entities_measure(gp_xml_entities *entities) {
  const char *cause = NULL;
  for (uint32_t i = 0; i < entities->names.count && !cause; i++)
    cause = measure(entities, &entities->items[i], 1);
  return cause;
}

bool gp_xml_entities_lack(const gp_xml_entities *entities, gp_text markup) {
  for (gp_text name; next_reference(&markup, &name);) {
    const uint32_t found = gp_term_set_find(&entities->names, name);
    if (found == GP_NONE || entities->items[found].incomplete)
      return true;
  }
  return false;
}

void gp_xml_entities_free(gp_xml_entities *entities) {
  gp_free(entities->values.ctx, entities->items);
  gp_term_set_free(&entities->names);
  gp_buffer_free(&entities->values);
  *entities = (gp_xml_entities){.names = entities->names, .values = entities->values};
}
