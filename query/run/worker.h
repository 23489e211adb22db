/* One thread's state while it runs chains of steps. */
#ifndef GPART_QUERY_RUN_WORKER_H
#define GPART_QUERY_RUN_WORKER_H

#include "query/plan/plan.h"

/* The solutions that went to a subquery's parts, once for each part, and those that came back. */
typedef struct {
  uint64_t sent, matched;
} gp_traffic;

typedef struct gp_execution {
  const gp_environment *environment;
  const gp_store *store;
  const gp_query_plan *plan;
  gp_traffic *traffic;                       /* by subquery */
  atomic_uint *evaluators;                   /* how many have been made */
  const struct gp_triple_copy *path_triples; /* with several ranks; else paths read the store */
} gp_execution;

/* A share of a chain's work: the driving steps see only one range of one part, or of one table. */
typedef struct {
  uint64_t index, count;
} gp_morsel;

/* A scan's last lookup. Below a step with many matches, the same one comes again and again. */
typedef struct {
  uint32_t key[4]; /* the terms given, and the part plus 1 */
  gp_matches matches;
} gp_lookup;

typedef struct gp_worker {
  const gp_execution *execution;
  gpart_context *ctx;
  const gp_store *store;
  gp_evaluator *evaluator;
  uint32_t *slots;  /* the solution at hand */
  uint32_t *memory; /* the steps' flags and hidden terms */
  uint32_t *parts;  /* by subquery: the part that it is running in */
  gp_traffic *traffic;
  gp_lookup *lookups; /* by scan */
  gp_morsel morsel, range;
  uint32_t patience; /* steps until it next looks whether to stop */
  bool stopped;      /* unlike the end of a search, this is for good */

  gp_table emitted;
  uint64_t flush_at; /* rows */
  bool (*flush)(struct gp_worker *worker);
  bool (*should_stop)(struct gp_worker *worker);
  void *pipeline;
} gp_worker;

/* Runs a chain on the solution at hand, which it leaves as it was. False ends the search. */
bool gp_run_step(gp_worker *worker, const gp_step *step);
bool gp_run_path(gp_worker *worker, const gp_step *step);
/* A gp_exists, for a worker. */
bool gp_run_exists(void *worker, const gp_expression *expression);

/* Call it for each bit of work. False means stop. */
static inline bool gp_tick(gp_worker *worker) {
  enum { PATIENCE = 2048 };
  if (worker->patience-- > 0)
    return true;
  worker->stopped |= worker->should_stop(worker);
  worker->patience = worker->stopped ? 0 : PATIENCE;
  return !worker->stopped;
}

#endif
