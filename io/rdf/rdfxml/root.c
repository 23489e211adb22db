#include "io/rdf/rdfxml/root.h"

#include "io/rdf/rdfxml/vocabulary.h"

#include <fnmatch.h>

static bool is_said_to_be_rdf(const gp_reader *reader) {
  return (!reader->guessed && !reader->found) ||
         fnmatch("*.@(rdf|rdfs|owl)?(.+([a-z0-9]))", reader->document.name,
                 FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

gp_xml_root gp_xml_judge_root(const gp_reader *reader, const gp_xml_scope *scope,
                              const gp_xml_tag *tag) {
  if (gp_xml_is(tag->name.local, "RDF"))
    return GP_ROOT_RDF;
  bool uses_rdf = gp_xml_is(tag->name.space, GP_RDF_NAMESPACE);
  bool possible = tag->name.space.length > 0;
  for (size_t i = 0; i < tag->count; i++) {
    uses_rdf |= gp_xml_is(tag->attributes[i].name.space, GP_RDF_NAMESPACE);
    possible &= !gp_rdf_is_stray(&tag->attributes[i].name);
  }
  if (uses_rdf)
    return GP_ROOT_NODE;
  if (!possible)
    return GP_ROOT_FOREIGN;
  return gp_xml_scope_has(scope, GP_RDF_NAMESPACE) || is_said_to_be_rdf(reader) ? GP_ROOT_NODE
                                                                                : GP_ROOT_DOUBTFUL;
}
