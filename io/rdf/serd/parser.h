/* Parses with serd, and adds the statements to a batch in their canonical spelling. */
#ifndef GPART_IO_RDF_SERD_PARSER_H
#define GPART_IO_RDF_SERD_PARSER_H

#include "io/rdf/serd/feed.h"

typedef struct {
  const gp_document *document;
  gp_batch *batch; /* the feed's `refill` may change it */
  gp_feed feed;
  bool saw_relative;
  bool refuse_relative;
  uint64_t anonymous_before, anonymous_count; /* in the earlier calls; in all */

  uint64_t
      reopened; /* if not 0, the text opens with `[] {`, which stands for the node of this number */

  gp_buffer base; /* empty until the document sets its own */
  gp_buffer iri, term;
  gp_term_set prefixes, namespaces; /* a prefix's value is its namespace */
  bool after_directive;
  bool unfinished;    /* the last problem is that the text ends too soon */
  bool saw_directive; /* the owner clears it */
} gp_serd_parser;

void gp_serd_parser_init(gp_serd_parser *parser, gpart_context *ctx, const gp_document *document);
void gp_serd_parser_free(gp_serd_parser *parser);

/* What the directives so far have declared, as bytes that are equal just if that is. */
void gp_serd_save_directives(const gp_serd_parser *parser, gp_buffer *saved);
void gp_serd_load_directives(gp_serd_parser *parser, gp_text saved);
/* Finds what a prefix, without its colon, stands for. */
bool gp_serd_namespace(gp_serd_parser *parser, gp_text prefix, gp_text *found);
/* What relative IRIs are resolved against. */
gp_text gp_serd_base(const gp_serd_parser *parser);

/* Parses all that the feed gives. Returns false on the feed's problem, or the context's failure. */
bool gp_serd_parse(gp_serd_parser *parser);

/* Parses one line of N-Quads, with its line end, as the batch's next. A problem is left there. */
bool gp_serd_parse_line(gp_serd_parser *parser, gp_batch *batch, gp_text line);

#endif
