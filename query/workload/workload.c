#include "query/workload/workload.h"

void gp_workload_init(gpart_context *ctx, gp_workload *workload) {
  *workload = (gp_workload){.scope.ctx = ctx, .predicates.text.ctx = ctx, .keys.text.ctx = ctx};
}

void gp_workload_free(gp_workload *workload) {
  if (!workload->scope.ctx)
    return;
  gp_free(workload->scope.ctx, workload->shapes);
  gp_term_set_free(&workload->predicates);
  gp_term_set_free(&workload->keys);
  gp_scope_close(&workload->scope);
}

static const void *keep(gp_workload *workload, const void *bytes, size_t length) {
  void *copy = gp_scope_alloc(&workload->scope, length, 1);
  return copy && length > 0 ? memcpy(copy, bytes, length) : copy;
}

gpart_status gp_workload_add(gp_workload *w, const gp_query_shape *shape) {
  gpart_context *ctx = w->scope.ctx;
  gp_buffer key = {.ctx = ctx};
  const uint32_t head[] = {shape->repeats, shape->pattern_count};
  gp_buffer_add(&key, (const char *)head, sizeof head);
  gp_buffer_add(&key, (const char *)shape->blocks, shape->block_count * sizeof *shape->blocks);
  for (uint32_t i = 0; i < 3 * shape->pattern_count; i++) {
    const gp_atom atom = shape->patterns[i / 3].at[i % 3];
    const uint32_t word = 2 * atom.index + atom.is_variable;
    gp_buffer_add(&key, (const char *)&word, sizeof word);
  }
  const uint32_t known = w->keys.count;
  const uint32_t index =
      gp_reserve(ctx, &w->shapes, &w->shape_capacity, known + 1, sizeof *w->shapes)
          ? gp_term_set_add(&w->keys, gp_buffer_text(&key))
          : GP_NONE;
  gp_buffer_free(&key);
  if (gp_status(ctx))
    return gp_status(ctx);
  if (index == known) {
    w->shapes[index] = *shape;
    w->shapes[index].queries = 0;
    w->shapes[index].name = keep(w, shape->name, strlen(shape->name) + 1);
    w->shapes[index].patterns =
        keep(w, shape->patterns, shape->pattern_count * sizeof *shape->patterns);
    w->shapes[index].blocks = keep(w, shape->blocks, shape->block_count * sizeof *shape->blocks);
  }
  w->shapes[index].queries += shape->queries;
  w->queries += shape->queries;
  return gp_status(ctx);
}
