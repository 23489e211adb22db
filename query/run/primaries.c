#include "query/run/primaries.h"

/* The one term whose owner stores all the matches, or GP_NONE. */
static uint32_t anchor_of(const gp_primaries *cursor) {
  const gp_guarantee *guarantee = &gp_store_folder(cursor->store)->guarantee.around;
  return guarantee->hop_count > 0 && (guarantee->hops[0] & GP_FORWARD) ? cursor->wanted[GP_S]
                                                                       : GP_NONE;
}

static bool open_next_part(gp_primaries *cursor) {
  const uint32_t k = gp_store_folder(cursor->store)->part_count, anchor = anchor_of(cursor);
  if (cursor->at_owner)
    return false;
  cursor->at_owner = anchor != GP_NONE;
  const uint32_t part =
      cursor->at_owner ? gp_store_owner(cursor->store, anchor) : cursor->next_part;
  if (part >= k)
    return false;
  cursor->next_part = part + 1;
  cursor->matches = gp_store_match(cursor->store, part, cursor->wanted);
  cursor->next_match = 0;
  return true;
}

static bool next_in_copy(gp_primaries *cursor) {
  const int key = cursor->wanted[GP_O] == GP_NONE ? GP_S : GP_O;
  const gp_table *table = key == GP_S ? &cursor->copy->by_subject : &cursor->copy->by_object;
  const uint32_t wanted = cursor->wanted[key];
  for (uint64_t high = cursor->next_part++ || wanted == GP_NONE ? 0 : table->count;
       cursor->next_match < high;) {
    const uint64_t middle = cursor->next_match + (high - cursor->next_match) / 2;
    if (gp_table_row(table, middle)[key] < wanted)
      cursor->next_match = middle + 1;
    else
      high = middle;
  }
  while (cursor->next_match < table->count) {
    const uint32_t *row = gp_table_row(table, cursor->next_match++);
    if (wanted != GP_NONE && row[key] != wanted)
      return false;
    for (int c = 0; c < 3; c++)
      cursor->triple[c] = row[c];
    if (cursor->wanted[GP_P] == GP_NONE || cursor->wanted[GP_P] == row[GP_P])
      return true;
  }
  return false;
}

bool gp_primaries_next(gp_primaries *cursor) {
  if (cursor->copy)
    return next_in_copy(cursor);
  for (;;) {
    while (cursor->next_match == cursor->matches.count)
      if (!open_next_part(cursor))
        return false;
    const uint64_t i = cursor->next_match++;
    for (int c = 0; c < 3; c++)
      cursor->triple[c] =
          cursor->matches.columns[c] ? cursor->matches.columns[c][i] : cursor->wanted[c];
    if (cursor->at_owner ||
        gp_store_is_primary(cursor->store, cursor->next_part - 1, cursor->triple))
      return true;
  }
}
