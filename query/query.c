#include "query/query.h"

#include "host/runtime/phase.h"
#include "query/explain.h"
#include "query/results/writer.h"
#include "query/run/graphs.h"
#include "query/run/relations.h"

#include <sys/random.h>

typedef struct {
  gp_writer *writer; /* or NULL */
  bool wants_one;
  uint64_t rows;
} output;

static bool write_rows(void *self, const gp_table *rows) {
  output *out = self;
  out->rows += rows->count;
  return (!out->writer || gp_writer_take(out->writer, rows)) && !out->wants_one;
}

static gpart_status prepare(gp_scope *scope, const gp_store *store, gp_environment *environment) {
  const gp_query *query = environment->query;
  uint32_t *constants = gp_scope_alloc(scope, query->constant_count, sizeof *constants);
  environment->constants = constants;
  environment->terms = gp_query_terms_new(scope->ctx, store);
  for (uint32_t i = 0; i < query->constant_count && !gp_status(scope->ctx); i++)
    constants[i] = gp_query_term(environment->terms, query->constants[i]);
  clock_gettime(CLOCK_REALTIME, &environment->now);
  uint64_t now[] = {(uint64_t)environment->now.tv_sec, (uint64_t)environment->now.tv_nsec};
  if (scope->ctx->ranks && scope->ctx->ranks->rank > 0)
    now[0] = now[1] = 0;
  gp_sum_over_ranks(scope->ctx, now, 2); /* NOW() is the same on every rank */
  environment->now = (struct timespec){(time_t)now[0], (long)now[1]};
  if (getrandom(&environment->nonce, sizeof environment->nonce, GRND_NONBLOCK) < 0)
    environment->nonce =
        (uint64_t)environment->now.tv_sec << 30 ^ (uint64_t)environment->now.tv_nsec;
  return gp_status(scope->ctx);
}

static void run(const gp_execution *execution, const gp_query_options *options, FILE *stream,
                uint64_t *rows) {
  const gp_environment *environment = execution->environment;
  const gp_query_form form = environment->query->form;
  output out = {.wants_one = form == GP_ASK};
  if (options->explain || !gp_writer_new(environment->ctx, environment->query, environment->terms,
                                         options->format, stream, &out.writer))
    (form == GP_CONSTRUCT || form == GP_DESCRIBE ? gp_run_graph_plan : gp_run_plan)(
        execution, (gp_sink){write_rows, &out});
  gp_sum_over_ranks(environment->ctx, (uint64_t *)execution->traffic,
                    2 * (size_t)execution->plan->subquery_count);
  gp_writer_finish(out.writer);
  *rows = form == GP_ASK ? out.rows > 0 : out.rows;
}

static json_t *answer(gpart_context *ctx, const gp_store *store, const gp_query *query,
                      const gp_query_options *options, FILE *stream) {
  gp_scope scope = {.ctx = ctx};
  gp_environment environment = {.ctx = ctx, .query = query};
  gp_catalogue catalogue;
  gp_query_plan plan = {0};
  gp_phase_begin(ctx, "plan");
  if (!prepare(&scope, store, &environment) &&
      !gp_catalogue_open(&scope, &environment, store, &catalogue))
    gp_plan_query(&scope, &catalogue, &plan);
  gp_phase_end(ctx);

  atomic_uint evaluators = 0;
  const gp_execution execution = {
      &environment, store, &plan, gp_scope_zeroed(&scope, plan.subquery_count, sizeof(gp_traffic)),
      &evaluators,  NULL};
  const bool runs = !options->explain || options->analyse;
  uint64_t rows = 0;
  if (runs && !gp_status(ctx))
    run(&execution, options, stream, &rows);
  ctx->deadline = 0; /* the answer is whole */
  json_t *report = gp_status(ctx) ? NULL : gp_explain(&execution, runs ? &rows : NULL);
  gp_query_terms_free(environment.terms);
  gp_scope_close(&scope);
  return report;
}

gpart_status gp_query_answer(gpart_context *ctx, const char *folder, const gp_query *query,
                             const gp_query_options *options, FILE *stream, json_t **report) {
  gp_store *store = NULL;
  gp_phase_begin(ctx, "open");
  gp_store_open(ctx, folder, ctx->ranks ? ctx->ranks->rank : 0, ctx->ranks ? ctx->ranks->count : 1,
                &store);
  gp_phase_end(ctx);
  *report = NULL;
  if (!gp_status(ctx)) {
    /* Building the indexes counts toward neither limit. */
    ctx->timeout = options->timeout;
    ctx->deadline = options->timeout > 0 ? gp_now() + options->timeout : 0;
    ctx->memory_limit = options->max_memory ? options->max_memory : gp_usable_memory() / 4 * 3;
    ctx->memory_base = ctx->bytes;
    *report = answer(ctx, store, query, options, stream);
    ctx->memory_limit = 0;
  }
  gp_store_close(store);
  return gp_status(ctx);
}
