#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"

typedef struct {
  const gp_csr *fine;
  const uint32_t *labels;
  uint32_t *member_ends; /* for each coarse vertex, where its members end */
  uint32_t *members;
} clusters;

/* Replaces each label by its rank, and returns how many there are. `ranks` is all zero. */
static uint32_t rank_labels(gpart_context *ctx, uint32_t *labels, uint32_t n, uint32_t *ranks) {
  for (uint32_t v = 0; v < n; v++)
    ranks[labels[v]] = 1;
  uint32_t count = 0;
  for (uint32_t label = 0; label < n; label++) {
    const uint32_t used = ranks[label];
    ranks[label] = count;
    count += used;
  }
#pragma omp parallel for num_threads(gp_threads_for(ctx, n / 4))
  for (uint32_t v = 0; v < n; v++)
    labels[v] = ranks[labels[v]];
  return count;
}

static void sort_members(clusters *c, uint32_t count) {
  const uint32_t n = c->fine->vertex_count;
  for (uint32_t v = 0; v < n; v++)
    c->member_ends[c->labels[v]]++;
  for (uint32_t i = 0, total = 0; i < count; i++) {
    const uint32_t size = c->member_ends[i];
    c->member_ends[i] = total;
    total += size;
  }
  for (uint32_t v = 0; v < n; v++)
    c->members[c->member_ends[c->labels[v]]++] = v;
}

/* Sums the vertex weights, and makes the offsets bound each row by its members' arcs. */
static void sum_members(const clusters *c, gp_csr *coarse) {
  const gp_csr *fine = c->fine;
  for (uint32_t v = 0; v < fine->vertex_count; v++) {
    coarse->vertex_weights[c->labels[v]] += fine->vertex_weights[v];
    coarse->offsets[c->labels[v] + 1] += fine->offsets[v + 1] - fine->offsets[v];
  }
  for (uint32_t i = 0; i < coarse->vertex_count; i++)
    coarse->offsets[i + 1] += coarse->offsets[i];
}

static void add_row(const void *source, uint32_t row, gp_tally *tally) {
  const clusters *c = source;
  const gp_csr fine = *c->fine;
  const uint32_t *labels = c->labels;
  gp_tally local = *tally;
  for (uint32_t i = row ? c->member_ends[row - 1] : 0; i < c->member_ends[row]; i++) {
    if (i + 8 < fine.vertex_count) {
      __builtin_prefetch(&fine.offsets[c->members[i + 8]]);
      __builtin_prefetch(&fine.targets[fine.offsets[c->members[i + 4]]]);
      __builtin_prefetch(&fine.edge_weights[fine.offsets[c->members[i + 4]]]);
    }
    const uint32_t v = c->members[i];
    for (uint64_t a = fine.offsets[v], end = fine.offsets[v + 1]; a < end; a++)
      gp_tally_add(&local, labels[fine.targets[a]], fine.edge_weights[a]);
  }
  tally->count = local.count;
}

void gp_cpu_contract(gp_device *device, const gp_csr *fine, uint32_t *labels, gp_csr *coarse) {
  gpart_context *ctx = device->ctx;
  *coarse = (gp_csr){0};
  if (gp_status(ctx))
    return;
  gp_scope scope = {.ctx = ctx};
  uint32_t *ranks = gp_scope_zeroed(&scope, fine->vertex_count, sizeof *ranks);
  if (!ranks)
    return;
  const uint32_t count = rank_labels(ctx, labels, fine->vertex_count, ranks);
  clusters c = {fine, labels, gp_scope_zeroed(&scope, count, sizeof(uint32_t)), .members = ranks};
  *coarse = (gp_csr){
      .vertex_count = count,
      .offsets = gp_alloc_zeroed(ctx, (size_t)count + 1, sizeof(uint64_t)),
      .targets = gp_alloc(ctx, fine->arc_count, sizeof(uint32_t)),
      .edge_weights = gp_alloc(ctx, fine->arc_count, sizeof(uint32_t)),
      .vertex_weights = gp_alloc_zeroed(ctx, count, sizeof(uint64_t)),
  };
  if (!gp_status(ctx)) {
#pragma omp parallel sections num_threads(gp_threads_for(ctx, fine->vertex_count))
    {
#pragma omp section
      sort_members(&c, count);
#pragma omp section
      sum_members(&c, coarse);
    }
    gp_merge_rows(ctx, coarse, add_row, &c);
  }
  gp_scope_close(&scope);
}
