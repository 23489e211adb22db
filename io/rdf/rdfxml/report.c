#include "io/rdf/rdfxml/report.h"

#include "io/rdf/rdfxml/events.h"
#include "io/rdf/statements/skip.h"

#include <inttypes.h>
#include <stdarg.h>

static const struct {
  const char *what, *outcome;
} liberties[] = {
    [GP_XML_REPEATED_ID] = {"is an rdf:ID that was given before", "both name the same IRI"},
    [GP_XML_ODD_ID] = {"is an identifier but no XML name", "it is taken as it is"},
    [GP_XML_PADDED_VALUE] = {"has white space around it", "that is left out"},
    [GP_XML_UNDERSCORE_IN_LANGUAGE] = {"is a language tag with _", "that is read as -"},
    [GP_XML_RELATIVE_NAMESPACE] = {"is a namespace but no absolute IRI",
                                   "its names are resolved against the base"},
    [GP_XML_BARE_ATTRIBUTE] = {"is an attribute without a namespace", "it is read as RDF's"},
    [GP_XML_IDLE_ATTRIBUTE] = {"is an attribute that means nothing here", "it is left out"},
    [GP_XML_OLD_SYNTAX] = {"is not part of RDF 1.1", "it is read with its older meaning"},
    [GP_XML_UNKNOWN_NAME] = {"is not in the RDF vocabulary", "it is read like any other name"},
    [GP_XML_UNKNOWN_PARSE_TYPE] = {"is an unknown rdf:parseType", "it is read as Literal"},
    [GP_XML_RESERVED_PREFIX] = {"has a prefix that XML reserves", "the attribute is left out"},
};

/* A message is one line, whatever it quotes. */
static void flatten(char *message) {
  for (char *c = message; *c; c++)
    if (gp_xml_is_space(*c))
      *c = ' ';
}

void gp_xml_fault(gp_xml_report *report, const char *format, ...) {
  if (gp_xml_faulty(report))
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(report->fault.cause, sizeof report->fault.cause, format, arguments);
  va_end(arguments);
  flatten(report->fault.cause);
  report->fault.line = report->line;
}

void gp_xml_tolerate(gp_xml_report *report, gp_xml_liberty liberty, gp_text culprit) {
  const gp_reader *r = report->reader;
  if (report->warned >> liberty & 1 || gp_xml_faulty(report))
    return;
  char cause[GP_CAUSE_BYTES];
  snprintf(cause, sizeof cause, "'%.*s' %s", GP_XML_SHOWN(culprit), liberties[liberty].what);
  flatten(cause);
  if (r->strict && liberty < GP_XML_UNKNOWN_NAME) {
    gp_xml_fault(report, "%s, which --strict refuses", cause);
    return;
  }
  report->warned |= 1U << liberty;
  gp_warn(r->ctx, "%s:%" PRIu64 ": %s; %s, here and in the rest of the file", r->document.name,
          report->line, cause, liberties[liberty].outcome);
}

void gp_xml_fail(gp_reader *reader, const gp_problem *problem, bool skippable) {
  const char *hint = skippable ? "; --skip-invalid leaves that out" : "";
  if (strcmp(problem->cause, "invalid UTF-8") == 0)
    hint = gp_encoding_hint(problem->cause);
  else if (reader->skip_invalid)
    hint = "; --skip-invalid leaves out only what lies within a root element of well-formed XML";
  gp_fail(reader->ctx, GPART_BAD_INPUT, "%s:%" PRIu64 ": %s (read as RDF/XML)%s",
          reader->document.name, problem->line, problem->cause, hint);
}

void gp_xml_reject(gp_reader *reader, const gp_problem *problem, gp_text text) {
  if (!reader->skip_invalid)
    gp_xml_fail(reader, problem, true);
  else if (gp_reader_keeps(reader, gp_source_file(reader->source)->position))
    gp_skip_keep(reader, problem->line, problem->cause, text);
}
