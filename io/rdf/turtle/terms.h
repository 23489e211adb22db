/* The terms of ordinary Turtle, each read and spelt in one pass. Each function takes the place
 * where a term starts, and returns where it ends, or 0 if it is unusual. The text ends with a line
 * end. */
#ifndef GPART_IO_RDF_TURTLE_TERMS_H
#define GPART_IO_RDF_TURTLE_TERMS_H

#include "io/rdf/serd/parser.h"
#include "io/rdf/statements/marks.h"

enum { GP_KNOWN_PREFIXES = 64 };

typedef struct {
  gp_text text;
  const gp_marks *marks;
  gp_serd_parser *serd; /* has the directives */

  gp_text spelling; /* of the last term; valid until the next */
  gp_buffer spelt, iri;
  /* Prefixes as they stand in the text, each with the start of its IRIs' spelling. */
  struct gp_known_prefix {
    gp_text prefix; /* with its colon */
    size_t offset, length;
  } known[GP_KNOWN_PREFIXES];
  gp_buffer starts;
} gp_term_scanner;

void gp_term_scanner_init(gp_term_scanner *scanner, gp_serd_parser *serd);
void gp_term_scanner_free(gp_term_scanner *scanner);
/* Call it when the text or the directives change. */
void gp_forget_prefixes(gp_term_scanner *scanner);

/* Whether a name or a number surely does not go on with the text at this place. */
bool gp_ends_token(const char *text);

/* An <IRI> or a prefixed name. */
size_t gp_scan_iri(gp_term_scanner *scanner, size_t at);
/* Those, or a labelled blank node. */
size_t gp_scan_node(gp_term_scanner *scanner, size_t at);
/* Those, or a literal. */
size_t gp_scan_object(gp_term_scanner *scanner, size_t at);

#endif
