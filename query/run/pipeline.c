/* Threads take morsels in order. The one with the oldest unfinished morsel feeds the sink as it
 * goes; the others keep their rows, within a bound, until their turn. */
#include "query/run/pipeline.h"

#include <math.h>
#include <string.h>

enum {
  MORSEL_COST = 4000, /* less work than this is not worth a thread */
  MOST_MORSELS = 1024,
  BATCH_ROWS = 1024,
  MOST_KEPT_CELLS = 1 << 21, /* by one thread */
  WINDOW = 64                /* finished morsels that may wait for their turn */
};

typedef struct {
  const gp_execution *execution;
  const gp_relation *relation;
  gp_sink sink;
  uint64_t morsels, batch;

  pthread_mutex_t lock;
  pthread_cond_t advanced;
  uint64_t taken;
  atomic_uint_fast64_t turn;
  atomic_bool over;
  gp_table waiting[WINDOW];
  bool is_waiting[WINDOW];
} pipeline;

static void end_early(pipeline *p) {
  pthread_mutex_lock(&p->lock);
  p->over = true;
  pthread_cond_broadcast(&p->advanced);
  pthread_mutex_unlock(&p->lock);
}

static bool should_stop(gp_worker *w) {
  return ((pipeline *)w->pipeline)->over || gp_status(w->ctx);
}

static void deliver(pipeline *p, gp_table *rows) {
  if (rows->count > 0 && !p->over &&
      (gp_status(p->execution->environment->ctx) || !p->sink.take(p->sink.self, rows)))
    end_early(p);
  rows->count = 0;
}

static bool flush(gp_worker *w) {
  pipeline *p = w->pipeline;
  if (p->turn != w->morsel.index && w->emitted.count * (w->emitted.width + 1) >= MOST_KEPT_CELLS) {
    pthread_mutex_lock(&p->lock);
    while (p->turn != w->morsel.index && !p->over)
      pthread_cond_wait(&p->advanced, &p->lock);
    pthread_mutex_unlock(&p->lock);
  }
  if (p->turn == w->morsel.index)
    deliver(p, &w->emitted);
  w->flush_at = w->emitted.count + p->batch;
  return !p->over;
}

/* Leaves the morsel's last rows in its place, and delivers all that are due if it is their turn. */
static void finish_morsel(pipeline *p, gp_worker *w) {
  const gp_table spare = p->waiting[w->morsel.index % WINDOW];
  p->waiting[w->morsel.index % WINDOW] = w->emitted;
  w->emitted = spare;
  pthread_mutex_lock(&p->lock);
  p->is_waiting[w->morsel.index % WINDOW] = true;
  for (bool mine = p->turn == w->morsel.index; mine && p->is_waiting[p->turn % WINDOW]; p->turn++) {
    pthread_mutex_unlock(&p->lock);
    gp_table *rows = &p->waiting[p->turn % WINDOW];
    deliver(p, rows);
    if (rows->capacity > MOST_KEPT_CELLS / WINDOW)
      gp_table_free(w->ctx, rows);
    pthread_mutex_lock(&p->lock);
    p->is_waiting[p->turn % WINDOW] = false;
    pthread_cond_broadcast(&p->advanced);
  }
  pthread_mutex_unlock(&p->lock);
}

static bool take_morsel(pipeline *p, gp_worker *w) {
  pthread_mutex_lock(&p->lock);
  while (!p->over && p->taken < p->morsels && p->taken >= p->turn + WINDOW)
    pthread_cond_wait(&p->advanced, &p->lock);
  const bool took = !p->over && p->taken < p->morsels;
  w->morsel = (gp_morsel){p->taken, p->morsels};
  p->taken += took;
  pthread_mutex_unlock(&p->lock);
  return took;
}

static gpart_status start_worker(pipeline *p, gp_scope *scope, gp_worker *w) {
  const gp_execution *execution = p->execution;
  const gp_environment *environment = execution->environment;
  const gp_query *query = environment->query;
  enum { CACHE_LINE = 64 }; /* no two workers write to one */
  *w = (gp_worker){
      execution,
      environment->ctx,
      execution->store,
      gp_evaluator_new(environment, atomic_fetch_add(execution->evaluators, 1), gp_run_exists, w),
      gp_scope_alloc(scope, query->variable_count + query->constant_count + CACHE_LINE,
                     sizeof(uint32_t)),
      gp_scope_alloc(scope, execution->plan->memory_count + CACHE_LINE, sizeof(uint32_t)),
      gp_scope_alloc(scope, execution->plan->subquery_count + CACHE_LINE, sizeof(uint32_t)),
      gp_scope_zeroed(scope, execution->plan->subquery_count + CACHE_LINE, sizeof(gp_traffic)),
      gp_scope_zeroed(scope, execution->plan->scan_count + 2, sizeof(gp_lookup)),
      .emitted = p->relation->input,
      .flush = flush,
      .should_stop = should_stop,
      .pipeline = p};
  if (gp_status(w->ctx))
    return gp_status(w->ctx);
  memset(w->slots, 0xFF, query->variable_count * sizeof *w->slots);
  memcpy(w->slots + query->variable_count, environment->constants,
         query->constant_count * sizeof *w->slots);
  return GPART_OK;
}

static void work(pipeline *p) {
  gp_scope scope = {.ctx = p->execution->environment->ctx};
  gp_worker w;
  const bool started = !start_worker(p, &scope, &w);
  while (started && !w.stopped && take_morsel(p, &w)) {
    w.flush_at = p->batch;
    gp_run_step(&w, p->relation->chain);
    finish_morsel(p, &w);
  }
  if (!started || w.stopped)
    end_early(p);
  pthread_mutex_lock(&p->lock);
  for (uint32_t i = 0; started && i < p->execution->plan->subquery_count; i++) {
    p->execution->traffic[i].sent += w.traffic[i].sent;
    p->execution->traffic[i].matched += w.traffic[i].matched;
  }
  pthread_mutex_unlock(&p->lock);
  gp_table_free(w.ctx, &w.emitted);
  gp_evaluator_free(w.evaluator);
  gp_scope_close(&scope);
}

gpart_status gp_run_pipeline(const gp_execution *execution, const gp_relation *relation,
                             uint64_t enough, gp_sink sink) {
  gpart_context *ctx = execution->environment->ctx;
  pipeline p = {execution,
                relation,
                sink,
                (uint64_t)fmin(relation->cost / MORSEL_COST + 1, MOST_MORSELS),
                .batch = enough < BATCH_ROWS ? enough : BATCH_ROWS,
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .advanced = PTHREAD_COND_INITIALIZER};
  for (int i = 0; i < WINDOW; i++)
    p.waiting[i] = relation->input;
  const int threads = p.morsels < (uint64_t)ctx->threads ? (int)p.morsels : ctx->threads;
#pragma omp parallel num_threads(threads) if (threads > 1)
  work(&p);
  for (int i = 0; i < WINDOW; i++)
    gp_table_free(ctx, &p.waiting[i]);
  pthread_cond_destroy(&p.advanced);
  pthread_mutex_destroy(&p.lock);
  return gp_status(ctx);
}
