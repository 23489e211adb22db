/* The names that RDF/XML gives a meaning, and the attributes of a tag by that meaning. */
#ifndef GPART_IO_RDF_RDFXML_VOCABULARY_H
#define GPART_IO_RDF_RDFXML_VOCABULARY_H

#include "io/rdf/rdfxml/terms.h"

typedef enum {
  /* The attributes of the syntax. */
  GP_RDF_ABOUT,
  GP_RDF_RESOURCE,
  GP_RDF_DATATYPE,
  GP_RDF_NODE_ID,
  GP_RDF_ID,
  GP_RDF_PARSE_TYPE,
  GP_RDF_BAG_ID,
  /* Its other names. */
  GP_RDF_DESCRIPTION,
  GP_RDF_LI,
  GP_RDF_RDF,
  GP_RDF_ABOUT_EACH,
  GP_RDF_ABOUT_EACH_PREFIX,
  /* From here on a name is a class or a property like any other. */
  GP_RDF_TYPE_NAME,
  GP_RDF_LISTED = GP_RDF_TYPE_NAME + 15,
  GP_RDF_OTHER = GP_RDF_LISTED
} gp_rdf_name;

typedef struct {
  gp_text values[GP_RDF_LISTED]; /* only those that `given` has */
  uint32_t given;                /* a bit for each gp_rdf_name */
  gp_text base, language;        /* with NULL bytes if absent */
  bool has_properties;
} gp_rdf_attributes;

static inline bool gp_rdf_has(const gp_rdf_attributes *attributes, gp_rdf_name name) {
  return attributes->given >> name & 1;
}

/* The local part of a listed name. */
const char *gp_rdf_word(gp_rdf_name name);
gp_rdf_name gp_rdf_name_of(gp_xml_report *report, const gp_xml_name *name);
/* Whether it is an error for want of a namespace. */
bool gp_rdf_is_stray(const gp_xml_name *attribute);
/* Takes from the tag all but the property attributes that are not listed. */
void gp_rdf_sort_attributes(gp_xml_report *report, gp_xml_tag *tag, gp_rdf_attributes *attributes);
/* The same for rdf:RDF, on which only XML's own attributes mean anything. */
void gp_rdf_sort_root_attributes(gp_xml_report *report, const gp_xml_tag *tag,
                                 gp_rdf_attributes *attributes);

#endif
