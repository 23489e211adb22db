/* The parser's memory: an arena in the query's scope, lists in it, and one table of names. */
#ifndef GPART_QUERY_PARSE_ARENA_H
#define GPART_QUERY_PARSE_ARENA_H

#include "host/containers/buffer.h"

typedef struct {
  gp_scope *scope;
  char *next;
  size_t left, block_bytes;
} gp_parse_arena;

/* NULL on failure. */
void *gp_parse_alloc(gp_parse_arena *arena, size_t bytes);
/* A terminated copy, which is empty on failure. */
gp_text gp_parse_copy(gp_parse_arena *arena, gp_text text);

typedef struct {
  void *items;
  uint32_t count, capacity;
} gp_parse_list;

/* On failure the item is left out. */
void gp_parse_append(gp_parse_arena *arena, gp_parse_list *list, const void *item, size_t size);

typedef struct {
  gp_text key; /* terminated */
  uint64_t hash;
  uint32_t space;
  uint32_t value; /* GP_NONE in a new entry */
  uint32_t detail;
} gp_parse_entry;

typedef struct {
  gp_parse_entry **slots;
  size_t count, capacity;
  gp_parse_entry spare; /* stands in for an entry that could not be made */
} gp_parse_table;

/* Finds or makes the entry. Each `space` has keys of its own. */
gp_parse_entry *gp_parse_look_up(gp_parse_arena *arena, gp_parse_table *table, uint32_t space,
                                 gp_text key);

#endif
