#include "partitioners/path/path_counts.h"

#include "kernels/choice.h"
#include "kernels/footprint.h"

#include <math.h>

enum { MAX_ITERATIONS = 20 };

/* The iteration has settled when the norm changes by less than this share. */
static const double settled = 1e-4;

static double norm_of(const gp_squares *squares) {
  double sum = 0;
  for (int limb = 3; limb >= 0; limb--)
    sum = sum * 0x1p32 + (double)squares->limbs[limb];
  return sqrt(sum);
}

/* Eq. 6 in fixed point. No entry is above the unit, so no sum reaches 2^53. */
static gpart_status iterate(gp_job *job, const gp_arcs *arcs, double *host) {
  const uint32_t n = arcs->vertex_count;
  gp_device *device =
      gp_device_for(job->device, GP_STEP_PRODUCT, false,
                    arcs->arc_count * sizeof *arcs->targets + gp_product_bytes(n, arcs->arc_count));
  const double alpha = job->options->path.damping;
  const double unit = floor(0x1p52 / (double)(arcs->arc_count + 1));
  gp_device_scope scope = {.device = device};
  const gp_arcs matrix = {
      n, arcs->arc_count, gp_device_share(&scope, arcs->offsets, n + 1ULL, sizeof(uint64_t)),
      gp_device_share(&scope, arcs->targets, arcs->arc_count, sizeof(uint32_t))};
  double *x = gp_device_alloc(&scope, n, sizeof *x);
  gp_product *product = device->ops->product_begin(device, &matrix, unit, x);
  double last = 0;
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    gp_squares squares;
    device->ops->multiply(device, product, &squares);
    const double norm = norm_of(&squares);
    if (norm == 0)
      break;
    device->ops->rescale(device, product, alpha * unit / norm, floor((1 - alpha) * unit));
    if (fabs(norm - last) < settled * norm)
      break;
    last = norm;
  }
  device->ops->product_end(device, product);
  device->ops->download(device, host, x, n * sizeof *x);
  return gp_device_scope_close(&scope);
}

double *gp_estimate_path_counts(gp_job *job, gp_scope *scope, const gp_digraph *graph) {
  const uint32_t n = graph->out.vertex_count;
  double *counts = gp_scope_alloc(scope, n, sizeof *counts);
  double *onward = gp_alloc(job->ctx, n, sizeof *onward);
  if (!gp_status(job->ctx) && !iterate(job, &graph->in, counts) &&
      !iterate(job, &graph->out, onward))
    for (uint32_t v = 0; v < n; v++)
      counts[v] *= onward[v];
  gp_free(job->ctx, onward);
  return gp_status(job->ctx) ? NULL : counts;
}
