/* Hands text to serd byte by byte, reworded so that it avoids serd's silent faults:
 *
 *   fault (0.30.16)                                   wording
 *   `42.` loses its datatype                          a space follows each name and number
 *   "\t is misread in a long string                   quotes there are escaped
 *   _:B1 and _:b1 are one node; _:b1 can meet [ ]     each label starts with GP_NAME_MARK
 *   true1:x is read as a boolean and more             so does each prefix
 *   relative IRIs are refused in N-Quads              there, each IRI starts with GP_IRI_MARK
 *   the subject <Graph> or <base> is a keyword        so does one of Turtle, unless h starts it
 *   [ == <a> ; ... ] passes for Turtle                = is refused
 *   overlong UTF-8 passes; a NUL may end the file     both are refused here
 *   nesting overflows the stack                       it is limited
 *   (0.32) N-Quads can loop where an IRI is due       a string, dot or ^ is refused there
 *
 * The result means the same to a serd without these faults. And since serd looks only one byte
 * ahead, the feed knows the place of an error in the original text. */
#ifndef GPART_IO_RDF_SERD_FEED_H
#define GPART_IO_RDF_SERD_FEED_H

#include "io/rdf/statements/batch.h"

#define GP_NAME_MARK "x"
#define GP_IRI_MARK "x:"

enum { GP_MAX_NESTING = 1000 };

typedef struct {
  /* Set by the owner; the rest starts zeroed. */
  gp_text text;                              /* whole lines, the last with its line end */
  bool (*refill)(void *user, gp_text *text); /* the next lines; may be NULL */
  /* With `refill`: replaces the text by its end from byte `kept` on, and the next lines if there
   * are any. */
  bool (*extend)(void *user, gp_text *text, size_t kept);
  void *user;
  bool turtle; /* Turtle or TriG */
  gp_problem *problem;

  /* To be handed over in this order: text up to `split`, `insert`, text up to `end`, `suffix`. */
  size_t at, split, end;
  const char *insert, *suffix;
  size_t token;  /* where the last one starts */
  size_t resume; /* text before this is left out */

  uint64_t lines;    /* before this text */
  char long_quote;   /* of the long string that is open, or 0 */
  size_t long_bytes; /* of that string, so far */
  char last;         /* the first byte of the last token, or 0 */
  unsigned depth;
  bool spaced; /* space is what was handed over last */
  bool ended;
} gp_feed;

/* A SerdSource, for pages of one byte. It gives nothing more once there is a problem. */
size_t gp_feed_read(void *byte, size_t size, size_t count, void *stream);

/* Records a problem at the byte that was handed over last, unless there is one already. */
void gp_feed_fail(gp_feed *feed, const char *format, ...) GP_PRINTF(2, 3);

#endif
