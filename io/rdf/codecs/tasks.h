/* Decodes units ahead of their reader, on worker threads.
 *
 * The input comes in pieces, and a task turns one unit, or one run of them, into slabs of output.
 * The head is the task that the framing has led to. The others are guesses: one becomes the head if
 * the framing arrives at its very bit, and is dropped otherwise. A task makes the same calls to its
 * codec on whichever thread it runs, so slabs and errors do not depend on the threads.
 *
 * These functions are for the reader, which is one thread at a time. Workers never wait for input
 * or read any, so they can always be stopped. */
#ifndef GPART_IO_RDF_CODECS_TASKS_H
#define GPART_IO_RDF_CODECS_TASKS_H

#include "io/rdf/codecs/codec.h"

enum { GP_PIECE_BYTES = 1 << 17 };

/* The last piece, and no other, is shorter than GP_PIECE_BYTES. */
typedef struct {
  size_t length;
  uint64_t position; /* handed on to the slabs that are decoded from it */
  char bytes[GP_PIECE_BYTES];
} gp_piece;

typedef struct gp_slab {
  struct gp_slab *next;
  size_t length;
  uint64_t position;
  char bytes[];
} gp_slab;

typedef struct gp_tasks gp_tasks;

/* NULL on failure. No thread is started yet. */
gp_tasks *gp_tasks_new(const gp_framing *framing);
void gp_tasks_free(gp_tasks *tasks);

/* Takes over the next piece, which is from gp_alloc(). */
void gp_tasks_supply(gp_tasks *tasks, gp_piece *piece);
/* The piece that holds the byte at `offset`, or NULL if it is still to be supplied. All but the
 * last piece before it are given up. */
const gp_piece *gp_tasks_seek(gp_tasks *tasks, uint64_t offset);
/* Guesses at the input so far, and starts the workers that are of use. True if there is room for
 * another piece. */
bool gp_tasks_look_ahead(gp_tasks *tasks);

/* Makes the unit that the framing is at the head. False on failure. */
bool gp_tasks_begin(gp_tasks *tasks);

typedef struct {
  const gp_slab *slab; /* valid until the next take */
  gp_outcome outcome;  /* if there is no slab; GP_CODEC_MORE asks for a piece */
  gp_unit unit;        /* with GP_CODEC_END, after which there is no head */
  uint64_t end;        /* likewise: the bit after the unit */
} gp_taken;

/* What comes next from the head. */
gp_taken gp_tasks_take(gp_tasks *tasks);

#endif
