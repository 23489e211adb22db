/* A stretch of Turtle or TriG that one thread parses, without knowing all that came before it.
 *
 * Text is taken in *pieces*. A piece ends with a brace, or with a line whose last token is a dot
 * outside all brackets. A stretch starts where a piece is thought to start, and its last piece may
 * be unfinished. What it cannot know it leaves open, or notes as an assumption to be checked:
 *
 *   the directives so far          it is given a guess
 *   the number of earlier [ ]      its own are spelt GP_UNNUMBERED and a number from 1
 *   whether it starts in a block   the first brace or directive tells
 *   that block's name              it is spelt GP_INHERITED_GRAPH */
#ifndef GPART_IO_RDF_TURTLE_STRETCH_H
#define GPART_IO_RDF_TURTLE_STRETCH_H

#include "io/rdf/source/chunks.h"
#include "io/rdf/statements/batch.h"

/* No term starts with these. */
#define GP_UNNUMBERED "["
#define GP_INHERITED_GRAPH "{"

typedef enum { GP_BLOCK_UNKNOWN, GP_OUTSIDE_BLOCK, GP_INSIDE_BLOCK } gp_block_state;

typedef struct {
  /* Given. */
  gp_chunk chunk;
  size_t begin;         /* within the first line */
  gp_buffer directives; /* as gp_serd_save_directives() gives them */
  bool last;            /* the end of the text also ends a piece */
  gp_batch *batch;
  gp_block_state starts; /* where it is unknown, parsing sets it if that makes a difference */

  /* Found. */
  size_t done; /* where the last finished piece ends, or where the one that failed starts */
  bool failed; /* the batch has the problem */
  bool redeclared;
  gp_buffer final_directives; /* if so */
  gp_block_state ends;        /* unknown if it is as at the start */
  gp_buffer graph;            /* the name of the last block; empty for the default graph */
  uint64_t anonymous_count;
} gp_stretch;

/* Notes that the text makes sense only in this state, if the state is not known yet. */
static inline void gp_stretch_assume(gp_stretch *stretch, gp_block_state state) {
  if (stretch->ends == GP_BLOCK_UNKNOWN)
    stretch->starts = stretch->ends = state;
  if (stretch->ends == GP_OUTSIDE_BLOCK)
    stretch->graph.length = 0;
}

#endif
