/* Namespaces in XML 1.0: the prefixes in scope, and the names of a start tag. */
#ifndef GPART_IO_RDF_RDFXML_NAMES_H
#define GPART_IO_RDF_RDFXML_NAMES_H

#include "io/rdf/rdfxml/events.h"

#define GP_XML_NAMESPACE "http://www.w3.org/XML/1998/namespace"

typedef struct gp_xml_binding gp_xml_binding;

/* Start with `gp_xml_scope scope = {.prefixes.text.ctx = ctx, .spaces.ctx = ctx}`. */
typedef struct {
  gp_term_set prefixes; /* each has its innermost binding + 1 as its value, or 0 */
  gp_buffer spaces;
  gp_xml_binding *bindings;
  size_t count, capacity;
} gp_xml_scope;

/* The empty prefix is that of the default namespace. */
void gp_xml_bind(gp_xml_scope *scope, gp_text prefix, gp_text space);
/* Undoes all but the first `count` bindings. */
void gp_xml_unbind(gp_xml_scope *scope, size_t count);
/* Empty if there is none. It lasts until the next binding. */
gp_text gp_xml_namespace(const gp_xml_scope *scope, gp_text prefix);
bool gp_xml_scope_has(const gp_xml_scope *scope, const char *space);
void gp_xml_scope_free(gp_xml_scope *scope);

typedef struct {
  gp_text whole, prefix, local, space;
} gp_xml_name;

typedef struct {
  gp_xml_name name;
  gp_text value;
} gp_xml_attribute;

typedef struct {
  gp_xml_name name;
  gp_xml_attribute *attributes; /* without the declarations of namespaces */
  size_t count, capacity;
} gp_xml_tag;

/* Reads the strings of a start event, and binds its prefixes. Returns a name that is malformed or
 * whose prefix is not declared, or NULL. */
const gp_xml_name *gp_xml_read_tag(gp_xml_scope *scope, gp_text strings, gp_xml_tag *tag);

bool gp_xml_is_ncname(gp_text text);

#endif
