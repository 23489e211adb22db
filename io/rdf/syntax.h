/* Which syntax a file has. */
#ifndef GPART_IO_RDF_SYNTAX_H
#define GPART_IO_RDF_SYNTAX_H

#include "io/rdf/statements/reader.h"

typedef struct {
  bool turtle; /* Turtle or TriG, as against a statement on each line */
  bool graphs;
  bool xml;
} gp_syntax;

gpart_status gp_syntax_named(gpart_context *ctx, const char *name, gp_syntax *syntax);
/* Looks at the start of the file. Fails on a format that it knows and cannot read. */
gpart_status gp_syntax_guess(gp_reader *reader, gp_syntax *syntax);

#endif
