/* Each item is read in a child context, into statements of its own. Its warnings and its failure
 * wait until those of the items before it are reported, and then the statements are merged. */
#include "io/rdf/window.h"

#include "host/containers/event_log.h"
#include "io/rdf/source/documents.h"
#include "io/rdf/statements/merge.h"

#include <omp.h>
#include <stdlib.h>

/* An item takes no more threads than it has this many bytes for. */
enum { LEAST_BYTES_PER_THREAD = 1 << 16 };

typedef struct {
  const gp_item *item;
  uint64_t documents_before, documents;
  uint64_t done_bytes;
  gp_buffer log;
  size_t relative_begin, relative_end; /* the warning of relative IRIs, which a job gives once */
  gpart_status status;
  char *message;
} task;

typedef struct {
  gp_cursor *cursor;
  size_t count;
  task *tasks;
  gp_sealed *results; /* of each task */
  task **queue;       /* those that are yet to run */
  size_t queued;
  atomic_size_t taken;
  atomic_size_t first_failed; /* the tasks after it need not finish */
  _Atomic uint64_t done_bytes;
} window;

typedef struct {
  window *window;
  task *task;
  gpart_context ctx;
  gp_reader reader;
} worker;

static size_t place(const window *w, const task *t) {
  return (size_t)(t - w->tasks);
}

static void report_progress(window *w, task *t, uint64_t done) {
  if (done <= t->done_bytes || done > t->item->size)
    return;
  const uint64_t more = done - t->done_bytes;
  t->done_bytes = done;
  gp_reader_progress(w->cursor->reader, atomic_fetch_add(&w->done_bytes, more) + more);
}

static int hear(void *user, const gpart_event *event) {
  const worker *me = user;
  task *t = me->task;
  if (event->kind == GPART_EVENT_PROGRESS) {
    report_progress(me->window, t, event->done);
  } else {
    const size_t begin = t->log.length;
    gp_event_log_add(&t->log, event);
    /* The flag is raised just before its warning. */
    if (me->reader.warned_of_relative && t->relative_end == 0) {
      t->relative_begin = begin;
      t->relative_end = t->log.length;
    }
  }
  return place(me->window, t) > me->window->first_failed;
}

static void keep_failure(window *w, task *t, const gpart_context *child) {
  t->message = gp_format(w->cursor->reader->ctx, "%s", child->message);
  size_t first = w->first_failed;
  while (place(w, t) < first &&
         !atomic_compare_exchange_weak(&w->first_failed, &first, place(w, t))) {
  }
}

static void run(worker *me, task *t, int threads) {
  const gp_cursor *c = me->window->cursor;
  gp_context_init_child(&me->ctx, c->reader->ctx, hear, me);
  me->ctx.threads = threads;
  me->task = t;
  gp_reader fresh = *c->reader;
  fresh.ctx = &me->ctx;
  fresh.statements = (gp_statements){.dictionary.ctx = &me->ctx};
  fresh.batches = me->reader.batches;
  fresh.batch_count = me->reader.batch_count;
  fresh.done_bytes = 0;
  fresh.warned_of_relative = false;
  me->reader = fresh;
  if (gp_reader_add_batches(&me->reader) == GPART_OK)
    t->documents = c->read(c->user, &me->reader, t->item, t->documents_before);
  t->status = gp_seal(&me->reader.statements, &me->window->results[place(me->window, t)]);
  if (t->status)
    keep_failure(me->window, t, &me->ctx);
  gp_context_destroy(&me->ctx);
}

/* An item's share of the threads is its share of the bytes. */
static int threads_for(const task *t, int threads, uint64_t bytes) {
  const uint64_t share =
      (uint64_t)((double)t->item->size / (double)(bytes + 1) * threads * 2 + 1) / 2;
  const uint64_t useful = t->item->size / LEAST_BYTES_PER_THREAD;
  const uint64_t count = share < useful ? share : useful;
  return count > 1 ? (int)count : 1;
}

static void work(window *w, uint64_t bytes) {
  gpart_context *ctx = w->cursor->reader->ctx;
  worker me = {.window = w};
  for (size_t i; (i = w->taken++) < w->queued && !gp_status(ctx);)
    if (place(w, w->queue[i]) < w->first_failed)
      run(&me, w->queue[i], threads_for(w->queue[i], ctx->threads, bytes));
  if (me.task)
    gp_reader_free_batches(&me.reader);
}

static int largest_first(const void *left, const void *right) {
  const task *a = *(task *const *)left, *b = *(task *const *)right;
  if (a->item->size != b->item->size)
    return a->item->size > b->item->size ? -1 : 1;
  return (a > b) - (a < b);
}

static void run_queue(window *w) {
  const size_t threads = (size_t)w->cursor->reader->ctx->threads;
  if (w->queued == 0)
    return;
  qsort((void *)w->queue, w->queued, sizeof(task *), largest_first);
  uint64_t bytes = 0;
  for (size_t i = 0; i < w->queued; i++)
    bytes += w->queue[i]->item->size;
  /* A large item has a team of its own within this one. */
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(levels + 1);
#pragma omp parallel num_threads((int)(w->queued < threads ? w->queued : threads))
  work(w, bytes);
  omp_set_max_active_levels(levels);
  w->taken = w->queued = 0;
}

static void queue_all(window *w) {
  const gp_cursor *c = w->cursor;
  uint64_t documents = c->documents;
  for (size_t i = 0; i < w->count; i++) {
    const gp_item *item = &c->listing->items[c->next + i];
    w->tasks[i] = (task){.item = item, .documents_before = documents, .log.ctx = c->reader->ctx};
    w->queue[w->queued++] = &w->tasks[i];
    documents += item->documents;
  }
}

/* Blank nodes are labelled with their document's number, which an archive may have shifted. */
static void queue_mislabelled(window *w) {
  uint64_t documents = w->cursor->documents;
  for (size_t i = 0; i < w->count && i < w->first_failed; documents += w->tasks[i++].documents) {
    task *t = &w->tasks[i];
    gp_sealed *result = &w->results[i];
    if (t->documents_before == documents ||
        (!result->has_blank_nodes && result->statements.skipped == 0))
      continue;
    gp_sealed_free(w->cursor->reader->ctx, result);
    t->documents_before = documents;
    t->log.length = t->relative_begin = t->relative_end = 0;
    w->queue[w->queued++] = t;
  }
}

static const gp_item *enter_item(gp_cursor *c) {
  const gp_item *item = &c->listing->items[c->next];
  gp_event_log_replay(&c->listing->log, c->replayed, item->logged);
  c->replayed = item->logged;
  return item;
}

static gpart_status leave_item(gp_cursor *c, uint64_t documents) {
  const gp_item *item = &c->listing->items[c->next++];
  c->documents += documents;
  if (item->ends && c->documents == c->documents_before)
    gp_fail_without_documents(c->reader->ctx, item->ends);
  if (item->ends)
    c->documents_before = c->documents;
  return gp_status(c->reader->ctx);
}

static void report(gp_cursor *c, const task *t) {
  gp_reader *r = c->reader;
  enter_item(c);
  gp_event_log_replay(&t->log, 0, r->warned_of_relative ? t->relative_begin : t->relative_end);
  gp_event_log_replay(&t->log, t->relative_end, t->log.length);
  r->warned_of_relative |= t->relative_end > 0;
  if (t->message)
    gp_fail(r->ctx, t->status, "%s", t->message);
  r->done_bytes += t->item->size;
  leave_item(c, t->documents);
}

gpart_status gp_read_window(gp_cursor *cursor, size_t count) {
  gpart_context *ctx = cursor->reader->ctx;
  gp_scope scope = {.ctx = ctx};
  window w = {.cursor = cursor,
              .count = count,
              .tasks = gp_scope_alloc(&scope, count, sizeof(task)),
              .results = gp_scope_zeroed(&scope, count, sizeof(gp_sealed)),
              .queue = (task **)gp_scope_alloc(&scope, count, sizeof(task *)),
              .first_failed = count};
  if (!w.tasks || !w.results || !w.queue)
    return gp_scope_close(&scope);
  queue_all(&w);
  run_queue(&w);
  queue_mislabelled(&w);
  run_queue(&w);
  for (size_t i = 0; i < count; i++) {
    if (!gp_status(ctx))
      report(cursor, &w.tasks[i]);
    gp_buffer_free(&w.tasks[i].log);
    gp_free(ctx, w.tasks[i].message);
  }
  gp_statements_merge(&cursor->reader->statements, w.results, count);
  return gp_scope_close(&scope);
}

gpart_status gp_read_alone(gp_cursor *cursor) {
  const gp_item *item = enter_item(cursor);
  if (gp_status(cursor->reader->ctx))
    return gp_status(cursor->reader->ctx);
  return leave_item(cursor, cursor->read(cursor->user, cursor->reader, item, cursor->documents));
}
