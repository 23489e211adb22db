#include "io/rdf/statements/statements.h"

#include "host/containers/prefix_sum.h"
#include "host/runtime/threads.h"

#include <stdlib.h>

enum { BLOCK_ROWS = 4096 };

static void translate(gp_statements *s, const gp_batch *batch) {
  const gp_term_entry *terms = batch->terms.entries;
  for (size_t i = 0; i < batch->count; i++) {
    const gp_quad q = batch->quads[i];
    GP_ASSERT(q.subject < batch->terms.count && q.object < batch->terms.count);
    s->triples[batch->first_statement + i] =
        (gp_row_entry){terms[q.subject].value, terms[q.predicate].value, terms[q.object].value};
    if (s->graphs)
      s->graphs[batch->first_statement + i] = q.graph == GP_NONE ? GP_NONE : terms[q.graph].value;
  }
}

bool gp_statements_reserve(gp_statements *s, size_t total, bool graphs) {
  gpart_context *ctx = s->dictionary.ctx;
  const size_t named = s->graphs ? s->count : 0;
  if (graphs && !gp_reserve(ctx, &s->graphs, &s->graph_capacity, total, sizeof *s->graphs))
    return false;
  if (s->graphs && named < s->count) {
#pragma omp parallel for num_threads(gp_threads_for(ctx, s->count))
    for (size_t i = 0; i < s->count; i++)
      s->graphs[i] = GP_NONE;
  }
  return gp_reserve(ctx, &s->triples, &s->triple_capacity, total, sizeof *s->triples);
}

gpart_status gp_statements_add(gp_statements *statements, gp_batch *batches, size_t count) {
  gpart_context *ctx = statements->dictionary.ctx;
  gp_scope scope = {.ctx = ctx};
  gp_term_set **sets = gp_scope_alloc(&scope, count, sizeof(gp_term_set *));
  if (gp_status(ctx))
    return gp_scope_close(&scope);
  size_t total = statements->count;
  bool graphs = statements->graphs != NULL;
  for (size_t i = 0; i < count; i++) {
    sets[i] = &batches[i].terms;
    batches[i].first_statement = total;
    total += batches[i].count;
    graphs |= batches[i].has_graphs;
  }
  if (gp_statements_reserve(statements, total, graphs) &&
      gp_dictionary_add(&statements->dictionary, sets, count) == GPART_OK) {
#pragma omp parallel for num_threads(ctx->threads) if (count > 1)
    for (size_t i = 0; i < count; i++)
      translate(statements, &batches[i]);
    statements->count = total;
  }
  return gp_scope_close(&scope);
}

bool gp_statements_append(gp_statements *statements, gp_quad quad) {
  if (!gp_statements_reserve(statements, statements->count + 1,
                             statements->graphs || quad.graph != GP_NONE))
    return false;
  if (statements->graphs)
    statements->graphs[statements->count] = quad.graph;
  statements->triples[statements->count++] =
      (gp_row_entry){quad.subject, quad.predicate, quad.object};
  return true;
}

static void drop_triples(gp_statements *s) {
  gp_free(s->dictionary.ctx, s->triples);
  s->triples = NULL;
}

void gp_statements_free(gp_statements *statements) {
  drop_triples(statements);
  gp_free(statements->dictionary.ctx, statements->graphs);
  statements->graphs = NULL;
  gp_free(statements->dictionary.ctx, statements->skipped_text.bytes);
  statements->skipped_text = (gp_buffer){0};
  gp_dictionary_free(&statements->dictionary);
}

static int by_id(const void *left, const void *right) {
  const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

static void list_predicates(gpart_context *ctx, _Atomic uint32_t *index, gp_graph *graph) {
  _Atomic uint32_t count = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->terms.count))
  for (uint32_t term = 0; term < graph->terms.count; term++)
    if (atomic_load_explicit(&index[term], memory_order_relaxed))
      graph->predicate_terms[count++] = term;
  graph->predicate_count = count;
  qsort(graph->predicate_terms, count, sizeof *graph->predicate_terms, by_id);
  for (uint32_t p = 0; p < graph->predicate_count; p++)
    atomic_store_explicit(&index[graph->predicate_terms[p]], p, memory_order_relaxed);
}

/* Returns the index of each term that is a predicate, or NULL on failure. */
static _Atomic uint32_t *number_predicates(const gp_statements *s, gp_graph *graph) {
  gpart_context *ctx = s->dictionary.ctx;
  _Atomic uint32_t *index = gp_alloc_zeroed(ctx, graph->terms.count, sizeof *index);
  if (!index)
    return NULL;
  uint32_t count = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, s->count)) reduction(+ : count)
  for (size_t i = 0; i < s->count; i++) {
    _Atomic uint32_t *seen = &index[s->triples[i].major];
    count += !atomic_load_explicit(seen, memory_order_relaxed) && !atomic_exchange(seen, 1);
  }
  graph->predicate_terms = gp_alloc(ctx, count, sizeof *graph->predicate_terms);
  if (graph->predicate_terms)
    list_predicates(ctx, index, graph);
  return index;
}

/* Turns each statement into (subject, its triple's place in the subject's row, graph). */
static void locate(gp_statements *s, const gp_rows *rows) {
#pragma omp parallel for num_threads(gp_threads_for(s->dictionary.ctx, s->count))
  for (size_t i = 0; i < s->count; i++) {
    gp_row_entry *entry = &s->triples[i];
    *entry = (gp_row_entry){entry->row, gp_rows_find(rows, *entry), s->graphs[i]};
  }
}

static void store_triples(gpart_context *ctx, const gp_rows *rows, const _Atomic uint32_t *index,
                          gp_graph *graph) {
  graph->offsets = gp_alloc(ctx, (size_t)rows->count + 1, sizeof *graph->offsets);
  graph->predicates = gp_alloc(ctx, rows->distinct, sizeof *graph->predicates);
  graph->objects = gp_alloc(ctx, rows->distinct, sizeof *graph->objects);
  if (gp_status(ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(ctx, rows->count))
  for (uint32_t row = 0; row < rows->count; row++)
    graph->offsets[row] = rows->lengths[row];
  const uint64_t total = gp_prefix_sum(ctx, graph->offsets, rows->count);
  graph->offsets[rows->count] = graph->triple_count = total;
#pragma omp parallel for num_threads(gp_threads_for(ctx, total)) schedule(dynamic, 1 << 12)
  for (uint32_t row = 0; row < rows->count; row++) {
    const uint64_t *key = rows->keys + rows->begins[row];
    for (uint64_t t = graph->offsets[row]; t < graph->offsets[row + 1]; t++, key++) {
      graph->predicates[t] = atomic_load_explicit(&index[*key >> 32], memory_order_relaxed);
      graph->objects[t] = (uint32_t)*key;
    }
  }
}

/* Returns how many a block of rows has, and writes them if there is room. */
static uint64_t list_memberships(const gp_rows *rows, size_t block, const gp_graph *graph,
                                 gp_membership *out) {
  uint64_t count = 0;
  for (size_t row = block * BLOCK_ROWS; row < rows->count && row / BLOCK_ROWS == block; row++) {
    const uint64_t *keys = rows->keys + rows->begins[row];
    for (uint32_t i = 0; i < rows->lengths[row]; i++) {
      /* The default graph sorts last, so it comes first for a triple that is there alone. */
      if ((uint32_t)keys[i] == GP_NONE && (i == 0 || keys[i - 1] >> 32 != keys[i] >> 32))
        continue;
      if (out) {
        out[count].triple = graph->offsets[row] + (keys[i] >> 32);
        out[count].name = (uint32_t)keys[i];
      }
      count++;
    }
  }
  return count;
}

static void fill_memberships(gpart_context *ctx, const gp_rows *rows, gp_graph *graph) {
  const size_t blocks = rows->count / BLOCK_ROWS + 1;
  uint64_t *begins = gp_alloc(ctx, blocks, sizeof *begins);
  if (!begins)
    return;
#pragma omp parallel for num_threads(gp_threads_for(ctx, rows->distinct)) schedule(dynamic)
  for (size_t block = 0; block < blocks; block++)
    begins[block] = list_memberships(rows, block, graph, NULL);
  graph->membership_count = gp_prefix_sum(ctx, begins, blocks);
  graph->memberships = gp_alloc_zeroed(ctx, graph->membership_count, sizeof *graph->memberships);
  if (graph->memberships) {
#pragma omp parallel for num_threads(gp_threads_for(ctx, rows->distinct)) schedule(dynamic)
    for (size_t block = 0; block < blocks; block++)
      list_memberships(rows, block, graph, graph->memberships + begins[block]);
  }
  gp_free(ctx, begins);
}

static void store_memberships(gp_statements *s, gp_graph *graph) {
  gpart_context *ctx = s->dictionary.ctx;
  gp_rows rows = {0};
  if (gp_rows_build(ctx, s->triples, s->count, graph->terms.count, &rows) == GPART_OK) {
    gp_statements_free(s);
    fill_memberships(ctx, &rows, graph);
  }
  gp_rows_free(ctx, &rows);
}

gpart_status gp_statements_to_graph(gp_statements *statements, gp_graph *graph) {
  gpart_context *ctx = statements->dictionary.ctx;
  graph->skipped = statements->skipped;
  graph->skipped_text = (gp_text){statements->skipped_text.bytes, statements->skipped_text.length};
  statements->skipped_text = (gp_buffer){0};
  if (gp_dictionary_finish(&statements->dictionary, &graph->terms))
    return gp_status(ctx);
  _Atomic uint32_t *index = number_predicates(statements, graph);
  gp_rows rows = {0};
  if (index &&
      !gp_rows_build(ctx, statements->triples, statements->count, graph->terms.count, &rows)) {
    if (statements->graphs)
      locate(statements, &rows);
    else
      drop_triples(statements);
    store_triples(ctx, &rows, index, graph);
  }
  gp_rows_free(ctx, &rows);
  gp_free(ctx, (void *)index);
  if (statements->graphs && gp_status(ctx) == GPART_OK)
    store_memberships(statements, graph);
  graph->duplicates = statements->count - graph->triple_count;
  return gp_status(ctx);
}
