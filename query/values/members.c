#include "query/values/members.h"

enum { SEARCHED_LINKS = 8 };

bool gp_members_append(gp_members *members, gp_member_list *list, uint32_t term) {
  if (members->count == UINT32_MAX) {
    gp_fail(members->ctx, GPART_NO_RESOURCE,
            "the aggregates hold too many values; narrow the query");
    return false;
  }
  if (members->count == members->capacity &&
      !gp_reserve(members->ctx, &members->links, &members->capacity, members->count + 1,
                  sizeof *members->links))
    return false;
  const uint32_t link = (uint32_t)members->count++;
  members->links[link].term = term;
  members->links[link].next = 0;
  if (list->count++ == 0)
    list->first = link;
  else
    members->links[list->last].next = link;
  list->last = link;
  return true;
}

bool gp_members_add_if_new(gp_members *members, gp_member_list *list, uint32_t term) {
  list->recent = term;
  uint32_t link = list->first;
  for (uint32_t i = 0; i < list->count && i < SEARCHED_LINKS; i++) {
    if (members->links[link].term == term)
      return true;
    link = members->links[link].next;
  }
  if (list->count >= SEARCHED_LINKS) {
    const uint64_t known = members->overflow.table.count;
    const uint64_t number =
        gp_row_set_add(members->ctx, &members->overflow, (uint32_t[]){list->first, term});
    if (number != known)
      return number != UINT64_MAX;
  }
  return gp_members_append(members, list, term);
}

void gp_members_read(const gp_members *members, const gp_member_list *list, uint32_t *terms) {
  for (uint32_t i = 0, link = list->first; i < list->count; i++, link = members->links[link].next)
    terms[i] = members->links[link].term;
}

bool gp_members_are(const gp_members *members, const gp_member_list *list, const uint32_t *terms,
                    uint32_t count) {
  if (list->count != count)
    return false;
  for (uint32_t i = 0, link = list->first; i < count; i++, link = members->links[link].next)
    if (terms[i] != members->links[link].term)
      return false;
  return true;
}

void gp_members_free(gp_members *members) {
  gp_free(members->ctx, members->links);
  gp_row_set_free(members->ctx, &members->overflow);
}
