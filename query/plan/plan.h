/* A plan: chains of steps that extend one solution at a time, depth first.
 *
 * A solution is an array of slots: the query's variables, and then its constants. A chain is given
 * a solution, and passes on each way of extending it, so every join passes its bindings on. */
#ifndef GPART_QUERY_PLAN_PLAN_H
#define GPART_QUERY_PLAN_PLAN_H

#include "query/plan/catalogue.h"
#include "query/ranks.h"

typedef struct gp_step gp_step;

/* Patterns that each part evaluates on its own stored triples. */
typedef struct gp_subquery {
  uint32_t number;
  gp_placing placing;
  gp_atom root;
  uint32_t part_count;
  uint32_t *parts;      /* those that can have a match, ascending */
  const bool *segments; /* the schema-valid ones for the root, or NULL */
  uint32_t segment_count;
  uint32_t pattern_count;
  gp_pattern *patterns; /* in the order of matching */
  bool in_place;        /* it runs in the part where its bindings were made */
  bool joins;           /* solutions from other parts are sent to it */
  bool gathered;        /* it runs once, and its matches are brought together for a join */
  bool root_is_bound;
  uint32_t given, yielded; /* variables bound before it and after it */
  double estimate;         /* of the rows after it */
  const char *reason;
  struct gp_subquery *next;
} gp_subquery;

/* With several ranks: where a relation's rows go once it is filled. */
typedef enum { GP_STAYS, GP_TO_EVERY_RANK, GP_WITH_PARTNER } gp_movement;

/* A table that is filled before the chains that read it run. */
typedef struct gp_relation {
  const gp_node *node;  /* a VALUES, GROUP or SELECT; NULL for the matches of a subquery */
  bool distinct;        /* without a node */
  const gp_step *chain; /* NULL for VALUES */
  double cost;
  gp_table input; /* the columns that the chain emits; it stays empty */
  gp_table table;
  gp_movement moves;
  struct gp_probe *partner; /* this one's rows must meet those of the partner's relation */
  struct gp_relation *next;
} gp_relation;

/* A hash index on the columns of a relation that are sure to be bound on both sides. */
typedef struct gp_probe {
  gp_relation *relation;
  uint32_t key_count;
  uint32_t *keys;                 /* columns */
  uint64_t mask, *firsts, *nexts; /* row numbers plus 1 */
  struct gp_probe *next;
} gp_probe;

typedef enum {
  GP_STEP_ASK_PARTS, /* runs the rest in each part that the subquery asks */
  GP_STEP_SCAN,      /* matches one pattern in the part at hand; `memory` is its number */
  GP_STEP_MATCHED,   /* ends a subquery */
  GP_STEP_PROBE,     /* joins with a relation */
  GP_STEP_PATH,
  GP_STEP_FILTER,
  GP_STEP_EXTEND,
  GP_STEP_UNION,    /* runs `inner` and `other`, which both lead on to `next` */
  GP_STEP_OPTIONAL, /* runs `inner`, which leads on through a GP_STEP_FOUND; else goes on itself */
  GP_STEP_MINUS,    /* goes on unless `inner` reaches its GP_STEP_FOUND */
  GP_STEP_FOUND,    /* raises the flag `memory`; with no `next`, it ends the search */
  GP_STEP_HIDE,     /* unbinds `variables`, keeping their terms from `memory` on */
  GP_STEP_REVEAL,   /* joins with the terms so kept */
  GP_STEP_FIRST_RANK, /* stops on all other ranks */
  GP_STEP_PASS,
  GP_STEP_EMIT
} gp_step_kind;

struct gp_step {
  gp_step_kind kind;
  const gp_step *next, *inner, *other;
  bool drives; /* it runs once, so its work can be split among threads */

  const gp_subquery *subquery;
  uint32_t slots[3]; /* SCAN; PATH has its ends in the first and last; EXTEND its variable first */
  const gp_probe *probe;
  const gp_node *node; /* PATH */
  const gp_expression *expression;
  uint32_t memory;
  uint32_t variable_count;
  const uint32_t *variables;
  bool needs_overlap; /* REVEAL passes only what shares a bound variable with the terms kept */
  bool new_solution;  /* EXTEND: the first of a series */
};

typedef struct gp_exists_chain {
  const gp_expression *expression;
  const gp_step *chain;
  uint32_t memory;
  struct gp_exists_chain *next;
} gp_exists_chain;

typedef struct {
  gp_relation *relations; /* each after those that it reads; the last is the query's root */
  gp_probe *probes;
  gp_subquery *subqueries;
  gp_exists_chain *exists;
  uint32_t subquery_count, scan_count, memory_count;

  bool local;
  uint32_t joins_between_parts;
  uint32_t path_count;
  const gp_node **paths; /* room for GP_MOST_PATTERNS, like the next */
  const char **path_notes;
} gp_query_plan;

static inline uint32_t gp_slot_of(const gp_query *query, gp_atom atom) {
  return atom.is_variable ? atom.index : query->variable_count + atom.index;
}

/* The plan belongs to the scope. */
gpart_status gp_plan_query(gp_scope *scope, const gp_catalogue *catalogue, gp_query_plan *plan);

#endif
