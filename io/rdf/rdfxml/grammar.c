#include "io/rdf/rdfxml/grammar.h"

#include "io/rdf/rdfxml/vocabulary.h"

#include <strings.h>

#define RDF(word) "<" GP_RDF_NAMESPACE word ">"
#define DAML(word) "<http://www.daml.org/2001/03/daml+oil#" word ">"

static const gp_xml_term none = {0};

static gp_xml_term constant(const gp_xml_step *s, const char *spelling) {
  return gp_xml_push(s->terms, gp_text_of(spelling));
}

static gp_xml_term new_blank(const gp_xml_step *s) {
  return gp_xml_anonymous(s->terms, ++s->terms->anonymous);
}

static void add(const gp_xml_step *s, gp_xml_term subject, const char *predicate,
                gp_xml_term object) {
  gp_xml_add_triple(s->triples, subject, constant(s, predicate), object);
}

/* Adds a triple about the node of `owner`, and reifies it (7.3) if it has a name or joins a bag. */
static void state(const gp_xml_step *s, gp_xml_element *owner, gp_xml_term predicate,
                  gp_xml_term object, gp_xml_term statement) {
  gp_xml_add_triple(s->triples, owner->node, predicate, object);
  if (owner->bag.length > 0) {
    statement = statement.length > 0 ? statement : new_blank(s);
    gp_xml_add_triple(s->triples, owner->bag, gp_xml_member_iri(s->terms, ++owner->bag_members),
                      statement);
  }
  if (statement.length == 0)
    return;
  add(s, statement, RDF("type"), constant(s, RDF("Statement")));
  add(s, statement, RDF("subject"), owner->node);
  add(s, statement, RDF("predicate"), predicate);
  add(s, statement, RDF("object"), object);
}

static void take_scope(const gp_xml_step *s, const gp_rdf_attributes *a) {
  if (a->base.bytes)
    s->element->base = gp_xml_base(s->terms, s->element->base, a->base);
  if (a->language.bytes)
    s->element->language = gp_xml_language(s->terms, a->language);
}

/* `allowed` is the one name of the syntax that such an element may have. */
static gp_rdf_name start(const gp_xml_step *s, gp_xml_tag *tag, gp_rdf_name allowed,
                         gp_rdf_attributes *a) {
  gp_xml_report *report = s->terms->report;
  const char *role = allowed == GP_RDF_LI ? "property" : "node";
  const gp_rdf_name name = gp_rdf_name_of(report, &tag->name);
  if (tag->name.space.length == 0)
    gp_xml_fault(report, "the %s element '%.*s' has no namespace", role,
                 GP_XML_SHOWN(tag->name.whole));
  if (name < GP_RDF_TYPE_NAME && name != allowed)
    gp_xml_fault(report, "rdf:%s cannot be a %s element", gp_rdf_word(name), role);
  gp_rdf_sort_attributes(report, tag, a);
  take_scope(s, a);
  return name;
}

static void forbid(const gp_xml_step *s, const gp_rdf_attributes *a, gp_rdf_name name,
                   const char *place) {
  if (gp_rdf_has(a, name))
    gp_xml_fault(s->terms->report, "rdf:%s is not allowed %s", gp_rdf_word(name), place);
}

static void state_attribute(const gp_xml_step *s, const gp_xml_name *name, gp_text value,
                            bool is_iri) {
  gp_xml_element *e = s->element;
  const size_t top = s->terms->stack.length;
  const gp_xml_term predicate = gp_xml_name_iri(s->terms, e->base, name);
  const gp_xml_term object = is_iri ? gp_xml_iri(s->terms, e->base, value)
                                    : gp_xml_literal(s->terms, value, none, e->language);
  state(s, e, predicate, object, none);
  s->terms->stack.length = top;
}

static void state_attributes(const gp_xml_step *s, const gp_xml_tag *tag,
                             const gp_rdf_attributes *a) {
  for (size_t i = 0; i < tag->count; i++)
    state_attribute(s, &tag->attributes[i].name, tag->attributes[i].value, false);
  for (gp_rdf_name listed = GP_RDF_TYPE_NAME; a->given >> listed; listed++) {
    const gp_xml_name name = {.space = gp_text_of(GP_RDF_NAMESPACE),
                              .local = gp_text_of(gp_rdf_word(listed))};
    if (gp_rdf_has(a, listed))
      state_attribute(s, &name, a->values[listed], listed == GP_RDF_TYPE_NAME);
  }
}

void gp_xml_start_rdf(const gp_xml_step *step, const gp_xml_tag *tag) {
  gp_rdf_attributes a;
  gp_rdf_sort_root_attributes(step->terms->report, tag, &a);
  take_scope(step, &a);
  step->element->holds = GP_HOLDS_NODES;
}

/* The node that an element names, where `by_iri` is rdf:about or rdf:resource. */
static gp_xml_term named_node(const gp_xml_step *s, const gp_rdf_attributes *a,
                              gp_rdf_name by_iri) {
  if (!gp_rdf_has(a, GP_RDF_NODE_ID))
    return gp_rdf_has(a, by_iri) ? gp_xml_iri(s->terms, s->element->base, a->values[by_iri])
                                 : new_blank(s);
  forbid(s, a, by_iri, "beside rdf:nodeID");
  return gp_xml_labelled(s->terms, a->values[GP_RDF_NODE_ID]);
}

static gp_xml_term subject_of(const gp_xml_step *s, const gp_rdf_attributes *a) {
  if (!gp_rdf_has(a, GP_RDF_ID))
    return named_node(s, a, GP_RDF_ABOUT);
  forbid(s, a, GP_RDF_ABOUT, "beside rdf:ID");
  forbid(s, a, GP_RDF_NODE_ID, "beside rdf:ID on a node element");
  return gp_xml_id_iri(s->terms, s->element->base, a->values[GP_RDF_ID]);
}

/* RDF of 1999: the statements about the node are reified, and gathered in a bag. */
static void open_bag(const gp_xml_step *s, const gp_rdf_attributes *a) {
  if (!gp_rdf_has(a, GP_RDF_BAG_ID))
    return;
  gp_xml_tolerate(s->terms->report, GP_XML_OLD_SYNTAX, gp_text_of("rdf:bagID"));
  s->element->bag = gp_xml_id_iri(s->terms, s->element->base, a->values[GP_RDF_BAG_ID]);
  add(s, s->element->bag, RDF("type"), constant(s, RDF("Bag")));
}

/* 7.2.19 */
static void join_collection(const gp_xml_step *s) {
  gp_xml_element *list = s->parent;
  const gp_xml_term cell = new_blank(s);
  if (list->daml)
    add(s, cell, RDF("type"), constant(s, DAML("List")));
  add(s, cell, list->daml ? DAML("first") : RDF("first"), s->element->node);
  if (list->last_cell)
    add(s, gp_xml_anonymous(s->terms, list->last_cell), list->daml ? DAML("rest") : RDF("rest"),
        cell);
  else
    list->first_cell = s->terms->anonymous;
  list->last_cell = s->terms->anonymous;
}

static gp_xml_term close_collection(const gp_xml_step *s) {
  const gp_xml_element *list = s->element;
  const gp_xml_term nil = constant(s, list->daml ? DAML("nil") : RDF("nil"));
  if (!list->last_cell)
    return nil;
  add(s, gp_xml_anonymous(s->terms, list->last_cell), list->daml ? DAML("rest") : RDF("rest"), nil);
  return gp_xml_anonymous(s->terms, list->first_cell);
}

static void take_object(const gp_xml_step *s, gp_xml_element *property, gp_xml_term node) {
  if (property->datatype.length > 0)
    gp_xml_tolerate(s->terms->report, GP_XML_IDLE_ATTRIBUTE, gp_text_of("rdf:datatype"));
  property->node = node;
  property->holds = GP_HOLDS_NO_MORE;
}

/* 7.2.11 */
void gp_xml_start_node(const gp_xml_step *step, gp_xml_tag *tag) {
  gp_xml_element *e = step->element;
  gp_rdf_attributes a;
  const gp_rdf_name name = start(step, tag, GP_RDF_DESCRIPTION, &a);
  forbid(step, &a, GP_RDF_RESOURCE, "on a node element");
  forbid(step, &a, GP_RDF_DATATYPE, "on a node element");
  forbid(step, &a, GP_RDF_PARSE_TYPE, "on a node element");
  e->holds = GP_HOLDS_PROPERTIES;
  e->node = subject_of(step, &a);
  open_bag(step, &a);
  if (step->parent->holds == GP_HOLDS_MEMBERS)
    join_collection(step);
  else if (step->parent->holds == GP_HOLDS_OBJECT)
    take_object(step, step->parent, e->node);
  if (name != GP_RDF_DESCRIPTION) {
    const gp_xml_term type = gp_xml_name_iri(step->terms, e->base, &tag->name);
    state(step, e, constant(step, RDF("type")), type, none);
  }
  state_attributes(step, tag, &a);
}

/* 7.2.17 to 7.2.20 */
static void take_parse_type(const gp_xml_step *s, const gp_rdf_attributes *a) {
  static const char daml[] = "daml:collection";
  gp_xml_element *e = s->element;
  const gp_text type = gp_xml_trimmed(a->values[GP_RDF_PARSE_TYPE]);
  forbid(s, a, GP_RDF_RESOURCE, "beside rdf:parseType");
  forbid(s, a, GP_RDF_NODE_ID, "beside rdf:parseType");
  forbid(s, a, GP_RDF_DATATYPE, "beside rdf:parseType");
  forbid(s, a, GP_RDF_BAG_ID, "beside rdf:parseType");
  if (a->has_properties)
    gp_xml_fault(s->terms->report, "a property attribute is not allowed beside rdf:parseType");
  e->daml = type.length == strlen(daml) && strncasecmp(type.bytes, daml, type.length) == 0;
  if (e->daml)
    gp_xml_tolerate(s->terms->report, GP_XML_OLD_SYNTAX, type);
  if (e->daml || gp_xml_is(type, "Collection")) {
    e->holds = GP_HOLDS_MEMBERS;
  } else if (gp_xml_is(type, "Resource")) {
    e->holds = GP_HOLDS_PROPERTIES;
    e->node = new_blank(s);
  } else {
    if (!gp_xml_is(type, "Literal"))
      gp_xml_tolerate(s->terms->report, GP_XML_UNKNOWN_PARSE_TYPE, type);
    e->holds = GP_HOLDS_MARKUP;
    e->datatype = constant(s, RDF("XMLLiteral"));
  }
}

/* 7.2.14 */
void gp_xml_start_property(const gp_xml_step *step, gp_xml_tag *tag) {
  gp_xml_element *e = step->element;
  gp_xml_terms *terms = step->terms;
  gp_rdf_attributes a;
  const gp_rdf_name name = start(step, tag, GP_RDF_LI, &a);
  forbid(step, &a, GP_RDF_ABOUT, "on a property element");
  e->holds = GP_HOLDS_OBJECT;
  e->predicate = name == GP_RDF_LI ? gp_xml_member_iri(terms, ++step->parent->members)
                                   : gp_xml_name_iri(terms, e->base, &tag->name);
  if (gp_rdf_has(&a, GP_RDF_ID))
    e->statement = gp_xml_id_iri(terms, e->base, a.values[GP_RDF_ID]);
  if (gp_rdf_has(&a, GP_RDF_DATATYPE))
    e->datatype = gp_xml_iri(terms, e->base, a.values[GP_RDF_DATATYPE]);
  if (gp_rdf_has(&a, GP_RDF_PARSE_TYPE)) {
    take_parse_type(step, &a);
  } else if (a.has_properties || gp_rdf_has(&a, GP_RDF_RESOURCE) ||
             gp_rdf_has(&a, GP_RDF_NODE_ID) || gp_rdf_has(&a, GP_RDF_BAG_ID)) { /* 7.2.21 */
    take_object(step, e, named_node(step, &a, GP_RDF_RESOURCE));
    open_bag(step, &a);
    state_attributes(step, tag, &a);
  }
}

void gp_xml_end_property(const gp_xml_step *step, gp_text text) {
  const gp_xml_element *e = step->element;
  gp_xml_term object = e->node;
  if (e->holds == GP_HOLDS_MEMBERS)
    object = close_collection(step);
  else if (e->holds == GP_HOLDS_OBJECT || e->holds == GP_HOLDS_MARKUP)
    object = gp_xml_literal(step->terms, text, e->datatype, e->language);
  state(step, step->parent, e->predicate, object, e->statement);
}
