#include "query/run/worker.h"

#include "host/runtime/threads.h"

static gp_run share_of(const gp_morsel *morsel, uint64_t count) {
  return (gp_run){gp_range_begin(count, morsel->index, morsel->count),
                  gp_range_begin(count, morsel->index + 1, morsel->count)};
}

static bool ask_part(gp_worker *w, const gp_step *step, uint32_t part) {
  w->parts[step->subquery->number] = part;
  w->traffic[step->subquery->number].sent += !step->drives || w->range.index == 0;
  return gp_run_step(w, step->next);
}

/* The morsels are dealt to the parts in order, and those of one part are its ranges. */
__attribute__((noinline)) static bool drive_parts(gp_worker *w, const gp_step *step) {
  const gp_subquery *subquery = step->subquery;
  const uint64_t ranges = w->morsel.count / subquery->part_count + 1;
  const gp_run pieces = share_of(&w->morsel, ranges * subquery->part_count);
  for (uint64_t piece = pieces.begin; piece < pieces.end; piece++) {
    w->range = (gp_morsel){piece % ranges, ranges};
    if (!ask_part(w, step, subquery->parts[piece / ranges]))
      return false;
  }
  return true;
}

static bool ask_parts(gp_worker *w, const gp_step *step) {
  const gp_subquery *subquery = step->subquery;
  if (subquery->part_count == 0)
    return true;
  if (step->drives)
    return drive_parts(w, step);
  const uint32_t root = subquery->placing == GP_AT_ROOT
                            ? w->slots[gp_slot_of(w->execution->environment->query, subquery->root)]
                            : GP_NONE;
  if (root != GP_NONE) {
    const uint32_t owner = gp_store_owner(w->store, root);
    return owner == GP_NONE || ask_part(w, step, owner);
  }
  for (uint32_t i = 0; i < subquery->part_count; i++)
    if (!ask_part(w, step, subquery->parts[i]))
      return false;
  return true;
}

static bool owns_root(const gp_worker *w, const gp_subquery *subquery, uint32_t root,
                      uint32_t part) {
  if (gp_store_owner(w->store, root) != part)
    return false;
  const uint32_t segment = subquery->segments ? gp_store_segment(w->store, root) : GP_NONE;
  return !subquery->segments || (segment < subquery->segment_count && subquery->segments[segment]);
}

static inline const gp_matches *look_up(gp_worker *w, const gp_step *step, uint32_t part) {
  gp_lookup *last = &w->lookups[step->memory];
  const uint32_t s = w->slots[step->slots[0]], p = w->slots[step->slots[1]],
                 o = w->slots[step->slots[2]];
  if ((last->key[0] ^ s) | (last->key[1] ^ p) | (last->key[2] ^ o) | (last->key[3] ^ (part + 1)))
    *last = (gp_lookup){{s, p, o, part + 1}, gp_store_match(w->store, part, (uint32_t[]){s, p, o})};
  return &last->matches;
}

/* Whether a subquery with a bound root is sure to fail at its first pattern, as most OPTIONALs
 * do. */
static inline bool finds_nothing(gp_worker *w, const gp_step *step) {
  if (step->kind != GP_STEP_ASK_PARTS || !step->subquery->root_is_bound)
    return false;
  const gp_step *first = step->next;
  const gp_lookup *last = &w->lookups[first->memory];
  const gp_atom root = step->subquery->root;
  const bool names_root =
      root.is_variable && (first->slots[GP_S] == root.index || first->slots[GP_O] == root.index);
  const bool same = last->key[0] == w->slots[first->slots[0]] &&
                    last->key[1] == w->slots[first->slots[1]] &&
                    last->key[2] == w->slots[first->slots[2]];
  if (!names_root || !same || last->key[3] == 0 || last->matches.count > 0)
    return false;
  w->traffic[step->subquery->number].sent++;
  return true;
}

__attribute__((noinline)) static bool scan(gp_worker *w, const gp_step *step) {
  const gp_subquery *subquery = step->subquery;
  const uint32_t part = w->parts[subquery->number];
  uint32_t *const slots[3] = {&w->slots[step->slots[0]], &w->slots[step->slots[1]],
                              &w->slots[step->slots[2]]};
  const uint32_t given[3] = {*slots[0], *slots[1], *slots[2]};
  const gp_matches matches = *look_up(w, step, part);
  if (matches.count == 0)
    return true;
  const bool binds[3] = {given[0] == GP_NONE, given[1] == GP_NONE && slots[1] != slots[0],
                         given[2] == GP_NONE && slots[2] != slots[0] && slots[2] != slots[1]};
  const bool rooted = subquery->placing == GP_AT_ROOT && subquery->root.is_variable;
  const uint32_t *root =
      rooted && w->slots[subquery->root.index] == GP_NONE ? &w->slots[subquery->root.index] : NULL;
  const gp_run range =
      step->drives ? share_of(&w->range, matches.count) : (gp_run){0, matches.count};
  bool more = true;
  for (uint64_t i = range.begin; more && i < range.end; i++) {
    bool fits = true;
    for (int c = 0; c < 3; c++) {
      if (binds[c])
        *slots[c] = matches.columns[c][i];
      else if (matches.columns[c])
        fits &= *slots[c] == matches.columns[c][i];
    }
    fits = fits && (!root || *root == GP_NONE || owns_root(w, subquery, *root, part));
    fits = fits &&
           (subquery->placing != GP_AT_PRIMARIES ||
            gp_store_is_primary(w->store, part, (uint32_t[]){*slots[0], *slots[1], *slots[2]}));
    more = gp_tick(w) && (!fits || gp_run_step(w, step->next));
  }
  for (int c = 0; c < 3; c++)
    *slots[c] = given[c];
  return more;
}

/* Joins the solution with these terms of these variables, and goes on if they are compatible. */
__attribute__((noinline)) static bool join_row(gp_worker *w, const gp_step *step,
                                               const uint32_t *variables, const uint32_t *terms,
                                               uint32_t count) {
  bool overlaps = false;
  for (uint32_t i = 0; i < count; i++) {
    const bool both = terms[i] != GP_NONE && w->slots[variables[i]] != GP_NONE;
    if (both && terms[i] != w->slots[variables[i]])
      return true;
    overlaps |= both;
  }
  if (step->needs_overlap && !overlaps)
    return true;
  uint64_t bound[GP_BITS_WORDS];
  for (uint32_t i = 0; i < count; i++) {
    const bool binds = w->slots[variables[i]] == GP_NONE;
    bound[i / 64] = (i % 64 ? bound[i / 64] : 0) | (uint64_t)binds << i % 64;
    w->slots[variables[i]] = binds ? terms[i] : w->slots[variables[i]];
  }
  const bool more = gp_run_step(w, step->next);
  for (uint32_t i = 0; i < count; i++)
    w->slots[variables[i]] = bound[i / 64] >> i % 64 & 1U ? GP_NONE : w->slots[variables[i]];
  return more;
}

__attribute__((noinline)) static bool probe(gp_worker *w, const gp_step *step) {
  const gp_probe *index = step->probe;
  const gp_table *table = &index->relation->table;
  bool more = true;
  if (index->key_count == 0) {
    const gp_run rows =
        step->drives ? share_of(&w->morsel, table->count) : (gp_run){0, table->count};
    for (uint64_t row = rows.begin; more && row < rows.end; row++)
      more =
          gp_tick(w) && join_row(w, step, table->variables, gp_table_row(table, row), table->width);
    return more;
  }
  uint64_t hash = 0;
  for (uint32_t i = 0; i < index->key_count; i++)
    hash = gp_hash_cell(hash, w->slots[table->variables[index->keys[i]]]);
  for (uint64_t row = index->firsts[hash & index->mask]; more && row != 0;
       row = index->nexts[row - 1])
    more = gp_tick(w) &&
           join_row(w, step, table->variables, gp_table_row(table, row - 1), table->width);
  return more;
}

static bool extend(gp_worker *w, const gp_step *step) {
  if (step->new_solution)
    gp_evaluator_next_solution(w->evaluator);
  const uint32_t term = gp_evaluate(w->evaluator, step->expression, w->slots);
  return join_row(w, step, step->slots, &term, 1);
}

static bool finds(gp_worker *w, const gp_step *chain, uint32_t flag) {
  w->memory[flag] = false;
  gp_run_step(w, chain);
  return w->memory[flag];
}

bool gp_run_exists(void *worker, const gp_expression *expression) {
  gp_worker *w = worker;
  const gp_exists_chain *exists = w->execution->plan->exists;
  while (exists->expression != expression)
    exists = exists->next;
  return finds(w, exists->chain, exists->memory);
}

static bool hide(gp_worker *w, const gp_step *step) {
  uint32_t *kept = w->memory + step->memory;
  for (uint32_t i = 0; i < step->variable_count; i++) {
    kept[i] = w->slots[step->variables[i]];
    w->slots[step->variables[i]] = GP_NONE;
  }
  const bool more = gp_run_step(w, step->next);
  for (uint32_t i = 0; i < step->variable_count; i++)
    w->slots[step->variables[i]] = kept[i];
  return more;
}

static bool emit(gp_worker *w) {
  gp_table *out = &w->emitted;
  uint32_t *row = w->stopped ? NULL : gp_table_grow(w->ctx, out, 1);
  for (uint32_t column = 0; row && column < out->width; column++)
    row[column] = w->slots[out->variables[column]];
  w->stopped = !row || (out->count >= w->flush_at && !w->flush(w));
  return !w->stopped;
}

bool gp_run_step(gp_worker *w, const gp_step *step) {
  for (;; step = step->next) {
    const bool splits = step->kind == GP_STEP_ASK_PARTS || step->kind == GP_STEP_SCAN ||
                        step->kind == GP_STEP_PROBE || step->kind == GP_STEP_UNION;
    if (step->drives && !splits && w->morsel.index > 0)
      return true;
    switch (step->kind) {
    case GP_STEP_ASK_PARTS:
      return ask_parts(w, step);
    case GP_STEP_SCAN:
      return scan(w, step);
    case GP_STEP_PROBE:
      return probe(w, step);
    case GP_STEP_PATH:
      return gp_run_path(w, step);
    case GP_STEP_EXTEND:
      return extend(w, step);
    case GP_STEP_UNION:
      return gp_run_step(w, step->inner) && gp_run_step(w, step->other);
    case GP_STEP_HIDE:
      return hide(w, step);
    case GP_STEP_REVEAL:
      return join_row(w, step, step->variables, w->memory + step->memory, step->variable_count);
    case GP_STEP_EMIT:
      return emit(w);
    case GP_STEP_MATCHED:
      w->traffic[step->subquery->number].matched++;
      break;
    case GP_STEP_FILTER:
      if (!gp_holds(w->evaluator, step->expression, w->slots))
        return !w->stopped;
      break;
    case GP_STEP_OPTIONAL:
      if (finds_nothing(w, step->inner))
        break;
      w->memory[step->memory] = false;
      if (!gp_run_step(w, step->inner))
        return false;
      if (w->memory[step->memory])
        return true;
      break;
    case GP_STEP_MINUS:
      if (finds(w, step->inner, step->memory) || w->stopped)
        return !w->stopped;
      break;
    case GP_STEP_FOUND:
      w->memory[step->memory] = true;
      if (!step->next)
        return false;
      break;
    case GP_STEP_FIRST_RANK:
      if (w->ctx->ranks->rank > 0)
        return true;
      break;
    case GP_STEP_PASS:
      break;
    }
  }
}
