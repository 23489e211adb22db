/* The internal entities of an XML document, none of which may grow large. A function that returns a
 * string returns the cause of a refusal, or NULL. */
#ifndef GPART_IO_RDF_RDFXML_ENTITIES_H
#define GPART_IO_RDF_RDFXML_ENTITIES_H

#include "host/containers/term_set.h"

typedef struct gp_xml_entity gp_xml_entity;

/* Start with `gp_xml_entities entities = {.names.text.ctx = ctx, .values.ctx = ctx}`. */
typedef struct {
  gp_term_set names;
  gp_buffer values;
  gp_xml_entity *items; /* by the number of the name */
  size_t capacity, nesting_count;
} gp_xml_entities;

const char *gp_xml_entities_declare(gp_xml_entities *entities, gp_text name, gp_text value);
/* After the last declaration, since an entity may use later ones. */
const char *gp_xml_entities_measure(gp_xml_entities *entities);
/* Whether the markup needs an entity that is not declared. Only after the measuring. */
bool gp_xml_entities_lack(const gp_xml_entities *entities, gp_text markup);
/* Leaves them empty and usable. */
void gp_xml_entities_free(gp_xml_entities *entities);

#endif
