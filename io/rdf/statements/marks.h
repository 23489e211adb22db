/* The vectorised pass over a chunk: a bit for each byte that does not simply stand for itself. */
#ifndef GPART_IO_RDF_STATEMENTS_MARKS_H
#define GPART_IO_RDF_STATEMENTS_MARKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { GP_MARK_BLOCK = 64 };
typedef enum { GP_IN_IRI, GP_IN_STRING } gp_mark_kind;

/* Bit i is set unless byte i of the block is gp_plain_in_iri(), or gp_plain_in_string(). */
typedef struct {
  uint64_t bits[2]; /* by gp_mark_kind */
} gp_marks;

/* Uses the widest instructions that the processor has, unless `portable`. */
void gp_mark(const char *text, size_t blocks, gp_marks *marks, bool portable);

/* The first marked byte at or after `at`. There must be one. */
static inline size_t gp_next_mark(const gp_marks *marks, gp_mark_kind kind, size_t at) {
  size_t block = at / GP_MARK_BLOCK;
  const uint64_t rest = marks[block].bits[kind] >> at % GP_MARK_BLOCK;
  if (rest)
    return at + (size_t)__builtin_ctzll(rest);
  while (!marks[++block].bits[kind]) {
  }
  return block * GP_MARK_BLOCK + (size_t)__builtin_ctzll(marks[block].bits[kind]);
}

#endif
