#include "kernels/selftest/trial.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void hold(gp_trial *trial, const void *array) {
  if (!array)
    return;
  if (trial->array_count < GP_TRIAL_ARRAYS) {
    trial->arrays[trial->array_count++] = array;
    return;
  }
  trial->device->ops->release(trial->device, array);
  gp_fail(trial->ctx, GPART_NO_RESOURCE, "the self-test holds too many arrays");
}

void *gp_trial_array(gp_trial *trial, const void *host, uint64_t bytes) {
  gp_device *device = trial->device;
  void *array = device->ops->alloc(device, bytes);
  hold(trial, array);
  if (host && !gp_status(trial->ctx))
    device->ops->upload(device, array, host, bytes);
  return array;
}

uint32_t *gp_trial_random(gp_trial *trial, uint64_t seed, uint32_t count, uint32_t bound) {
  uint32_t *numbers = gp_scope_alloc(&trial->scope, count, sizeof *numbers);
  for (uint32_t i = 0; numbers && i < count; i++)
    numbers[i] = gp_sample_draw(trial->seed + seed, i, bound);
  return gp_trial_array(trial, numbers, count * sizeof *numbers);
}

gp_device_triples gp_trial_triples(gp_trial *trial, const gp_sample *sample) {
  gp_device_triples t = sample->triples;
  t.offsets = gp_trial_array(trial, t.offsets, (t.term_count + 1) * sizeof *t.offsets);
  t.predicates = gp_trial_array(trial, t.predicates, t.triple_count * sizeof *t.predicates);
  t.objects = gp_trial_array(trial, t.objects, t.triple_count * sizeof *t.objects);
  t.rule.attached_objects =
      gp_trial_array(trial, t.rule.attached_objects, (t.term_count / 32 + 1) * sizeof(uint32_t));
  return t;
}

void gp_trial_keep(gp_trial *trial, const gp_csr *graph) {
  hold(trial, graph->offsets);
  hold(trial, graph->targets);
  hold(trial, graph->edge_weights);
  hold(trial, graph->vertex_weights);
}

void gp_trial_release(gp_trial *trial) {
  while (trial->array_count > 0)
    trial->device->ops->release(trial->device, trial->arrays[--trial->array_count]);
  gp_scope_close(&trial->scope);
}

/* Every length follows from the results before it, which were equal. */
void gp_trial_value(gp_trial *trial, const char *operation, const void *host, uint64_t bytes) {
  if (gp_status(trial->ctx) || bytes == 0)
    return;
  if (!trial->comparing) {
    if (gp_reserve(trial->ctx, &trial->record, &trial->record_capacity, trial->position + bytes, 1))
      memcpy(trial->record + trial->position, host, bytes);
  } else if (memcmp(trial->record + trial->position, host, bytes) == 0) {
    trial->comparisons++;
  } else {
    gp_fail(trial->ctx, GPART_BAD_INPUT,
            "the self-test failed: %s and the CPU differ in %s, on the graph \"%s\" with seed "
            "%" PRIu64 "; use --device cpu, and report this",
            trial->device->name, operation, trial->name, trial->seed);
  }
  trial->position += bytes;
}

/* NULL after a failure. */
static void *fetch(gp_trial *trial, const void *array, uint64_t bytes) {
  void *host = gp_scope_alloc(&trial->scope, bytes, 1);
  if (!gp_status(trial->ctx))
    trial->device->ops->download(trial->device, host, array, bytes);
  return gp_status(trial->ctx) ? NULL : host;
}

void gp_trial_result(gp_trial *trial, const char *operation, const void *array, uint64_t bytes) {
  const void *host = fetch(trial, array, bytes);
  if (host)
    gp_trial_value(trial, operation, host, bytes);
}

static int compare_arcs(const void *a, const void *b) {
  const uint64_t x = *(const uint64_t *)a;
  const uint64_t y = *(const uint64_t *)b;
  return (x > y) - (x < y);
}

void gp_trial_arcs(gp_trial *trial, const char *operation, const gp_csr *graph) {
  const uint64_t sizes[] = {graph->vertex_count, graph->arc_count};
  const uint64_t offset_bytes = (sizes[0] + 1) * sizeof(uint64_t);
  gp_trial_value(trial, operation, sizes, sizeof sizes);
  const uint64_t *offsets = fetch(trial, graph->offsets, offset_bytes);
  if (offsets)
    gp_trial_value(trial, operation, offsets, offset_bytes);
  uint64_t *arcs = gp_scope_alloc(&trial->scope, graph->arc_count, sizeof *arcs);
  const uint32_t *targets = fetch(trial, graph->targets, graph->arc_count * sizeof *targets);
  const uint32_t *weights = fetch(trial, graph->edge_weights, graph->arc_count * sizeof *weights);
  if (!offsets || !targets || !weights)
    return;
  for (uint64_t arc = 0; arc < graph->arc_count; arc++)
    arcs[arc] = (uint64_t)targets[arc] << 32 | weights[arc];
  for (uint32_t v = 0; v < graph->vertex_count; v++)
    qsort(arcs + offsets[v], offsets[v + 1] - offsets[v], sizeof *arcs, compare_arcs);
  gp_trial_value(trial, operation, arcs, graph->arc_count * sizeof *arcs);
}
