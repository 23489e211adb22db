/* The terms that a part uses. A second level of bits lets a small part be listed, and the set be
 * emptied, without a sweep over the whole dictionary. */
#ifndef GPART_IO_OUTPUT_TERM_SET_H
#define GPART_IO_OUTPUT_TERM_SET_H

#include "host/memory.h"
#include "io/output/walk.h"

typedef struct {
  uint64_t *words;
  uint64_t *summary; /* a bit for each word that is not 0 */
  uint32_t summary_count, cursor;
} gp_term_set;

gpart_status gp_term_set_init(gp_scope *scope, uint32_t term_count, gp_term_set *set);
void gp_term_set_add(gp_term_set *set, const uint32_t *terms, size_t count);
void gp_term_set_add_batch(gp_term_set *set, const gp_graph *graph, const gp_batch *batch);

/* Removes some of the lowest terms, and gives them in order. Returns 0 once the set is empty, and
 * only then may it be filled again. */
uint32_t gp_term_set_take(gp_term_set *set, uint32_t terms[GP_BATCH]);

#endif
