/* The tokens of section 19.8 of "SPARQL 1.1 Query Language", and messages about a place among them.
 * After any failure in the context every token is the end, so that each loop of the parser
 * stops. */
#ifndef GPART_QUERY_PARSE_LEXER_H
#define GPART_QUERY_PARSE_LEXER_H

#include "host/containers/buffer.h"

typedef enum {
  GP_TOKEN_END,
  GP_TOKEN_WORD,
  GP_TOKEN_SYMBOL,
  GP_TOKEN_VARIABLE,
  GP_TOKEN_IRI,
  GP_TOKEN_PREFIXED_NAME,
  GP_TOKEN_BLANK_NODE,
  GP_TOKEN_STRING,
  GP_TOKEN_LANGUAGE,
  GP_TOKEN_INTEGER,
  GP_TOKEN_DECIMAL,
  GP_TOKEN_DOUBLE
} gp_token_kind;

typedef struct {
  gp_token_kind kind;
  size_t start, end;
  gp_text content; /* without its quotes, angle brackets, ?, @ or _: */
  char word[24];   /* a symbol, a word in upper case, or `a`; else empty */
} gp_token;

typedef struct {
  gpart_context *ctx;
  const char *name;
  gp_text source;    /* as it was written */
  gp_text text;      /* with its \u escapes replaced */
  gp_buffer decoded; /* holds `text`, if there were any */
  gp_token token;
  uint32_t open_brackets;
  size_t no_prefix_before; /* so that a run such as a-b-c is searched for a colon only once */
} gp_lexer;

/* ---- source.c ---- */

/* Checks the text, and reads the first token. Close the lexer even after a failure. */
void gp_lexer_open(gp_lexer *lexer, gpart_context *ctx, gp_text source, const char *name);
void gp_lexer_close(gp_lexer *lexer);
/* Fails with the name, line and column of an offset in `text`. */
void gp_lexer_fail(gp_lexer *lexer, size_t offset, const char *format, ...) GP_PRINTF(3, 4);
/* Fails with what was expected in place of the token. */
void gp_lexer_expected(gp_lexer *lexer, const char *expected);

/* ---- lexer.c ---- */

void gp_lexer_advance(gp_lexer *lexer);

#endif
