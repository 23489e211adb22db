#include "partitioners/mpc/screen.h"

#include "kernels/choice.h"
#include "kernels/footprint.h"

/* A property with a link for every few vertices is worth a pass over all of them. */
enum { VERTICES_PER_LINK = 4, FEW_PROPERTIES = 256 };

typedef struct {
  gp_selection *selection;
  gp_device *device;
  const gp_edge *edges;
  const uint64_t *weights;
  uint32_t *roots;
  uint64_t *sums;
} on_device;

/* Whether the components of the properties [first, end) are each within the limit. */
static bool within_limit(const on_device *d, uint32_t first, uint32_t end) {
  const gp_selection *s = d->selection;
  gp_device *device = d->device;
  const uint64_t *offsets = s->properties.offsets;
  return device->ops->components(
             device, (const uint32_t *)(d->edges + offsets[first]), offsets[end] - offsets[first],
             d->weights, s->forest.vertices.count, d->roots, d->sums) <= s->forest.vertices.limit;
}

static bool fits_alone(const on_device *d, uint32_t property) {
  gp_selection *s = d->selection;
  if (gp_property_links(&s->properties, property) >= s->forest.vertices.count / VERTICES_PER_LINK)
    return within_limit(d, property, property + 1);
  const gp_forest_mark before = s->forest.now;
  const bool fits = gp_forest_add(&s->forest, &s->properties, property) != GP_TOO_HEAVY;
  gp_forest_undo(&s->forest, before);
  return fits;
}

/* Makes the forest that of the first `count` properties. */
static bool start_from(const on_device *d, uint32_t count) {
  gp_forest *forest = &d->selection->forest;
  gp_device *device = d->device;
  const uint32_t n = forest->vertices.count;
  within_limit(d, 0, count);
  device->ops->download(device, forest->parents, d->roots, n * sizeof *d->roots);
  device->ops->download(device, forest->weights, d->sums, n * sizeof *d->sums);
  if (gp_status(forest->ctx))
    return true;
  gp_forest_rebase(forest);
  return count == 0 || gp_forest_packs(forest);
}

/* Starts from all properties, and removes the largest until the rest fit. The paper removes one at
 * a time; bisection takes a few passes. The last of those that fit stay open, since they are the
 * ones that fill a component up, and the greedy order may spend that room better. */
static uint32_t take_in_bulk(const on_device *d) {
  const uint32_t all = d->selection->properties.count;
  uint32_t fitting = 0;
  for (uint32_t failing = all; failing - fitting > all / 32;) {
    const uint32_t middle = fitting + (failing - fitting) / 2;
    *(within_limit(d, 0, middle) ? &fitting : &failing) = middle;
  }
  uint32_t count = fitting - fitting / 8;
  count = count > FEW_PROPERTIES / 2 ? count - FEW_PROPERTIES / 2 : 0;
  while (!start_from(d, count))
    count /= 2;
  return count;
}

gpart_status gp_screen_properties(gp_selection *s, bool in_bulk) {
  const uint32_t count = s->properties.count, n = s->forest.vertices.count;
  const uint64_t bytes = s->properties.offsets[count] * sizeof(gp_edge) + gp_components_bytes(n);
  gp_device_scope scope = {.device =
                               gp_device_for(s->job->device, GP_STEP_COMPONENTS, false, bytes)};
  const on_device d = {
      s,
      scope.device,
      gp_device_share(&scope, s->properties.edges, s->properties.offsets[count], sizeof(gp_edge)),
      gp_device_share(&scope, s->forest.vertices.weights, n, sizeof(uint64_t)),
      gp_device_alloc(&scope, n, sizeof(uint32_t)),
      gp_device_alloc(&scope, n, sizeof(uint64_t))};
  if (gp_status(s->job->ctx))
    return gp_device_scope_close(&scope);
  const uint32_t taken = in_bulk && count > FEW_PROPERTIES ? take_in_bulk(&d) : 0;
  for (uint32_t property = 0; property < count && !gp_status(s->job->ctx); property++) {
    s->internal[property] = property < taken;
    if (property >= taken && fits_alone(&d, property))
      s->open[s->open_count++] = property;
  }
  s->start = s->forest.now;
  return gp_device_scope_close(&scope);
}
