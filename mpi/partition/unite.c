/* Each copy first gives its bits to the term's home, and then asks for what the home has. */
#include "mpi/partition/unite.h"

#include "mpi/partition/id_index.h"
#include "mpi/partition/inquiry.h"

typedef struct {
  const gp_graph *slice;
  gp_id_index index;
  uint64_t *masks;
  bool giving;
} union_of_masks;

static uint32_t pose(void *self, gp_question *question) {
  const union_of_masks *u = self;
  question->key = u->slice->ids[question->item];
  question->value = u->masks[question->item];
  if (gp_is_at_home(u->slice, question->item) || (u->giving && question->value == 0))
    return GP_NONE;
  return gp_home_rank(u->slice->slicing, question->key);
}

static void answer(void *self, gp_question *question) {
  const union_of_masks *u = self;
  const uint32_t term = gp_id_index_find(&u->index, question->key);
  if (term != GP_NONE)
    question->value = u->masks[term] |= question->value;
}

static void learn(void *self, const gp_question *answered) {
  const union_of_masks *u = self;
  u->masks[answered->item] = answered->value;
}

gpart_status gp_unite(gpart_context *ctx, const gp_graph *slice, uint64_t *masks) {
  gp_scope scope = {.ctx = ctx};
  union_of_masks u = {slice, gp_id_index_new(&scope, slice->ids, slice->terms.count), masks, true};
  const gp_inquiry inquiry = {&u, pose, answer, learn};
  gp_inquire(ctx, &inquiry, slice->terms.count);
  u.giving = false;
  gp_inquire(ctx, &inquiry, slice->terms.count);
  return gp_scope_close(&scope);
}
