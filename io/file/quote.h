/* Terms and triples as they appear in a message: shortened, and without control characters. */
#ifndef GPART_IO_FILE_QUOTE_H
#define GPART_IO_FILE_QUOTE_H

#include "host/model/graph.h"

enum { GP_QUOTE_BYTES = 1024 };

typedef struct {
  char text[GP_QUOTE_BYTES];
} gp_quote;

gp_quote gp_quote_text(gp_text text);
gp_quote gp_quote_term(const gp_terms *terms, uint32_t term);
/* `name` is a graph's term, or GP_NONE. */
gp_quote gp_quote_triple(const gp_terms *terms, gp_spo triple, uint32_t name);

#endif
