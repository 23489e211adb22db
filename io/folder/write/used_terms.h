/* The terms that a part uses. A second level of bits lets a small part be listed, and the set be
 * emptied, without a sweep over the whole dictionary. */
#ifndef GPART_IO_FOLDER_WRITE_USED_TERMS_H
#define GPART_IO_FOLDER_WRITE_USED_TERMS_H

#include "host/runtime/memory.h"
#include "io/folder/write/walk.h"

typedef struct {
  uint64_t *words;
  uint64_t *summary; /* a bit for each word that is not 0 */
  uint32_t summary_count, cursor;
} gp_used_terms;

gpart_status gp_used_terms_init(gp_scope *scope, uint32_t term_count, gp_used_terms *set);
void gp_used_terms_add(gp_used_terms *set, const uint32_t *terms, size_t count);
void gp_used_terms_add_batch(gp_used_terms *set, const gp_graph *graph,
                             const gp_triple_batch *batch);

/* Removes some of the lowest terms, and gives them in order. Returns 0 once the set is empty, and
 * only then may it be filled again. */
uint32_t gp_used_terms_take(gp_used_terms *set, uint32_t terms[GP_BATCH]);

#endif
