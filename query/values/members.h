/* Many lists of terms in one pool, each in order of arrival. */
#ifndef GPART_QUERY_VALUES_MEMBERS_H
#define GPART_QUERY_VALUES_MEMBERS_H

#include "query/table.h"

/* It starts as zeros. */
typedef struct {
  uint32_t first, last; /* links */
  uint32_t count;
  uint32_t recent; /* the term that was offered last */
} gp_member_list;

typedef struct {
  uint32_t term, next;
} gp_member_link;

/* Start one with `gp_members_init()`. */
typedef struct {
  gpart_context *ctx;
  gp_member_link *links;
  size_t count, capacity;
  /* Most sets are small, and are searched link by link. This holds the later members of the others,
   * each with the set's first link. */
  gp_row_set overflow;
} gp_members;

static inline gp_members gp_members_init(gpart_context *ctx) {
  return (gp_members){.ctx = ctx, .overflow = {.table = {.width = 2}}};
}

/* These return false on failure. A list takes only one of the two. */
bool gp_members_append(gp_members *members, gp_member_list *list, uint32_t term);
bool gp_members_add_if_new(gp_members *members, gp_member_list *list, uint32_t term);

/* `terms` has room for the list's count. */
void gp_members_read(const gp_members *members, const gp_member_list *list, uint32_t *terms);
bool gp_members_are(const gp_members *members, const gp_member_list *list, const uint32_t *terms,
                    uint32_t count);
void gp_members_free(gp_members *members);

#endif
