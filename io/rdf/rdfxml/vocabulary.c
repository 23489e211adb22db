#include "io/rdf/rdfxml/vocabulary.h"

#include "host/model/utf8.h"

#include <strings.h>

#define WORD(word) \
  { word, sizeof(word) - 1 }

/* From rdf:type on, this is the order in which attributes make their triples. Ids depend on it. */
// clang-format off
static const gp_text words[GP_RDF_LISTED] = {
    WORD("about"), WORD("resource"), WORD("datatype"), WORD("nodeID"), WORD("ID"),
    WORD("parseType"), WORD("bagID"),
    WORD("Description"), WORD("li"), WORD("RDF"), WORD("aboutEach"), WORD("aboutEachPrefix"),
    WORD("type"), WORD("value"), WORD("subject"), WORD("predicate"), WORD("object"), WORD("first"),
    WORD("rest"), WORD("Seq"), WORD("Bag"), WORD("Alt"), WORD("Statement"), WORD("Property"),
    WORD("List"), WORD("nil"), WORD("XMLLiteral")};
// clang-format on

const char *gp_rdf_word(gp_rdf_name name) {
  return words[name].bytes;
}

static gp_rdf_name find(gp_text local) {
  gp_rdf_name name = GP_RDF_ABOUT;
  while (name < GP_RDF_LISTED && !gp_text_equal(words[name], local))
    name++;
  return name;
}

static bool is_known(gp_text local) {
  size_t end = 1;
  while (end < local.length && gp_is_digit(local.bytes[end]))
    end++;
  return (end > 1 && end == local.length && local.bytes[0] == '_') || gp_xml_is(local, "HTML") ||
         gp_xml_is(local, "langString") || gp_xml_is(local, "langRange") ||
         gp_xml_is(local, "PlainLiteral");
}

gp_rdf_name gp_rdf_name_of(gp_xml_report *report, const gp_xml_name *name) {
  if (!gp_xml_is(name->space, GP_RDF_NAMESPACE))
    return GP_RDF_OTHER;
  const gp_rdf_name found = find(name->local);
  if (found == GP_RDF_OTHER && !is_known(name->local))
    gp_xml_tolerate(report, GP_XML_UNKNOWN_NAME, name->whole);
  return found;
}

/* Section 6.1.2 */
static bool is_reserved(const gp_xml_name *name) {
  return name->whole.length >= 3 && (name->whole.bytes[0] | 0x20) == 'x' &&
         strncasecmp(name->whole.bytes, "xml", 3) == 0;
}

bool gp_rdf_is_stray(const gp_xml_name *attribute) {
  return attribute->space.length == 0 && !is_reserved(attribute) &&
         find(attribute->local) == GP_RDF_OTHER;
}

/* Section 6.1.4 allows five attributes without a namespace. */
static gp_rdf_name bare_name(gp_xml_report *report, const gp_xml_name *name) {
  const gp_rdf_name found = find(name->local);
  if (found == GP_RDF_OTHER)
    gp_xml_fault(report, "the attribute '%.*s' has no namespace", GP_XML_SHOWN(name->whole));
  else if (found != GP_RDF_ID && found != GP_RDF_ABOUT && found != GP_RDF_RESOURCE &&
           found != GP_RDF_PARSE_TYPE && found != GP_RDF_TYPE_NAME)
    gp_xml_tolerate(report, GP_XML_BARE_ATTRIBUTE, name->whole);
  return found;
}

static void clear(gp_rdf_attributes *sorted) {
  sorted->given = 0;
  sorted->base = sorted->language = (gp_text){0};
  sorted->has_properties = false;
}

static bool take_reserved(gp_xml_report *report, const gp_xml_attribute *attribute,
                          gp_rdf_attributes *sorted) {
  if (!is_reserved(&attribute->name))
    return false;
  if (attribute->name.prefix.length > 0 && !gp_xml_is(attribute->name.space, GP_XML_NAMESPACE))
    gp_xml_tolerate(report, GP_XML_RESERVED_PREFIX, attribute->name.whole);
  else if (gp_xml_is(attribute->name.local, "base"))
    sorted->base = attribute->value;
  else if (gp_xml_is(attribute->name.local, "lang"))
    sorted->language = attribute->value;
  return true;
}

void gp_rdf_sort_attributes(gp_xml_report *report, gp_xml_tag *tag, gp_rdf_attributes *attributes) {
  size_t kept = 0;
  clear(attributes);
  for (size_t i = 0; i < tag->count; i++) {
    const gp_xml_attribute *a = &tag->attributes[i];
    if (take_reserved(report, a, attributes))
      continue;
    const gp_rdf_name name =
        a->name.space.length > 0 ? gp_rdf_name_of(report, &a->name) : bare_name(report, &a->name);
    attributes->has_properties |= name >= GP_RDF_TYPE_NAME;
    if (name == GP_RDF_OTHER) {
      tag->attributes[kept++] = *a;
      continue;
    }
    if (name > GP_RDF_BAG_ID && name < GP_RDF_TYPE_NAME)
      gp_xml_fault(report, "rdf:%s cannot be an attribute", gp_rdf_word(name));
    if (gp_rdf_has(attributes, name))
      gp_xml_fault(report, "rdf:%s is given twice", gp_rdf_word(name));
    attributes->given |= 1U << name;
    attributes->values[name] = a->value;
  }
  tag->count = kept;
}

void gp_rdf_sort_root_attributes(gp_xml_report *report, const gp_xml_tag *tag,
                                 gp_rdf_attributes *attributes) {
  clear(attributes);
  for (size_t i = 0; i < tag->count; i++)
    if (!take_reserved(report, &tag->attributes[i], attributes))
      gp_xml_tolerate(report, GP_XML_IDLE_ATTRIBUTE, tag->attributes[i].name.whole);
}
