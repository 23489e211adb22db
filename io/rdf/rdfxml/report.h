/* What is said of an RDF/XML file: its errors, and the liberties that it takes with the grammar. */
#ifndef GPART_IO_RDF_RDFXML_REPORT_H
#define GPART_IO_RDF_RDFXML_REPORT_H

#include "io/rdf/statements/reader.h"

/* What the grammar forbids, but tools write, and has only one meaning. */
typedef enum {
  GP_XML_REPEATED_ID,
  GP_XML_ODD_ID,
  GP_XML_PADDED_VALUE,
  GP_XML_UNDERSCORE_IN_LANGUAGE,
  GP_XML_RELATIVE_NAMESPACE,
  GP_XML_BARE_ATTRIBUTE,
  GP_XML_IDLE_ATTRIBUTE,
  GP_XML_OLD_SYNTAX,
  /* The grammar allows these, but they are likely to be slips. */
  GP_XML_UNKNOWN_NAME,
  GP_XML_UNKNOWN_PARSE_TYPE,
  GP_XML_RESERVED_PREFIX,
} gp_xml_liberty;

typedef struct {
  gp_reader *reader;
  uint64_t line;    /* of what is being read */
  gp_problem fault; /* the first, until the element that holds it is left out */
  unsigned warned;  /* a bit for each liberty */
} gp_xml_report;

static inline bool gp_xml_faulty(const gp_xml_report *report) {
  return report->fault.cause[0] != '\0';
}

/* Notes an error in the grammar. */
void gp_xml_fault(gp_xml_report *report, const char *format, ...) GP_PRINTF(2, 3);
/* A fault under --strict, and otherwise a warning for the first of its kind in the file. */
void gp_xml_tolerate(gp_xml_report *report, gp_xml_liberty liberty, gp_text culprit);
/* Stops the job. `skippable` says whether --skip-invalid would get past the problem. */
void gp_xml_fail(gp_reader *reader, const gp_problem *problem, bool skippable);
/* Stops the job, or under --skip-invalid keeps the text that is left out. */
void gp_xml_reject(gp_reader *reader, const gp_problem *problem, gp_text text);

#endif
