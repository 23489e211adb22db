#include "kernels/rules/product.h"
#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"

enum { RANGES_PER_THREAD = 8 };

struct gp_product {
  gp_arcs matrix;
  double *x;
  double y[];
};

gp_product *gp_cpu_product_begin(gp_device *device, const gp_arcs *matrix, double start,
                                 double *x) {
  gp_product *product =
      gp_status(device->ctx)
          ? NULL
          : gp_alloc(device->ctx, 1, sizeof *product + matrix->vertex_count * sizeof(double));
  if (!product)
    return NULL;
  *product = (gp_product){*matrix, x};
  for (uint32_t v = 0; v < matrix->vertex_count; v++)
    x[v] = start;
  return product;
}

void gp_cpu_multiply(gp_device *device, gp_product *product, gp_squares *squares_of_y) {
  *squares_of_y = (gp_squares){{0}};
  if (gp_status(device->ctx))
    return;
  const gp_arcs m = product->matrix;
  const double *x = product->x;
  const int threads = gp_threads_for(device->ctx, m.arc_count + m.vertex_count);
  const int ranges = threads * RANGES_PER_THREAD;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (int i = 0; i < ranges; i++) {
    const gp_row_range rows = gp_row_range_of(m.offsets, m.vertex_count, i, ranges);
    gp_squares squares = {{0}};
    for (uint32_t v = rows.begin; v < rows.end; v++) {
      double sum = 0;
      for (uint64_t a = m.offsets[v], end = m.offsets[v + 1]; a < end; a++)
        sum += x[m.targets[a]];
      product->y[v] = sum;
      gp_add_square(&squares, sum);
    }
    for (int limb = 0; limb < 4; limb++)
      __atomic_fetch_add(&squares_of_y->limbs[limb], squares.limbs[limb], __ATOMIC_RELAXED);
  }
}

void gp_cpu_rescale(gp_device *device, gp_product *product, double factor, double base) {
  if (gp_status(device->ctx))
    return;
  const uint32_t n = product->matrix.vertex_count;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, n / 4))
  for (uint32_t v = 0; v < n; v++)
    product->x[v] = gp_rescaled(product->y[v], factor, base);
}

void gp_cpu_product_end(gp_device *device, gp_product *product) {
  gp_free(device->ctx, product);
}
