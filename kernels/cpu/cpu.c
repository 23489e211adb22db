#include "kernels/cpu/cpu.h"

#include "kernels/cpu/operations.h"

#include <string.h>

static void close_device(gp_device *device) {
  (void)device;
}

static void *alloc(gp_device *device, uint64_t bytes) {
  return gp_status(device->ctx) ? NULL : gp_alloc(device->ctx, bytes, 1);
}

static void release(gp_device *device, const void *array) {
  gp_free(device->ctx, array);
}

static const void *share(gp_device *device, const void *host, uint64_t bytes) {
  (void)bytes;
  return gp_status(device->ctx) ? NULL : host;
}

static void unshare_array(gp_device *device, const void *array) {
  (void)device;
  (void)array;
}

static void copy(gp_device *device, void *to, const void *from, uint64_t bytes) {
  if (gp_status(device->ctx) || bytes == 0)
    return;
  const int ranges = gp_threads_for(device->ctx, bytes / 256);
#pragma omp parallel for num_threads(ranges)
  for (int range = 0; range < ranges; range++) {
    const uint64_t begin = gp_range_begin(bytes, range, ranges);
    memcpy((char *)to + begin, (const char *)from + begin,
           gp_range_begin(bytes, range + 1, ranges) - begin);
  }
}

static void gather(gp_device *device, uint32_t *to, const uint32_t *values, const uint32_t *indexes,
                   uint64_t count) {
  if (gp_status(device->ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, count / 4))
  for (uint64_t i = 0; i < count; i++)
    to[i] = indexes[i] == GP_NONE ? GP_NONE : values[indexes[i]];
}

static void scatter(gp_device *device, uint32_t *to, const uint32_t *values,
                    const uint32_t *indexes, uint64_t count) {
  if (gp_status(device->ctx))
    return;
  for (uint64_t i = 0; i < count; i++)
    to[indexes[i]] = values[i];
}

static const gp_device_ops operations = {
    .close = close_device,
    .alloc = alloc,
    .release = release,
    .share = share,
    .unshare = unshare_array,
    .upload = copy,
    .download = copy,
    .copy = copy,
    .gather = gather,
    .scatter = scatter,
    .build_csr = gp_cpu_build_csr,
    .contract = gp_cpu_contract,
    .clustering_begin = gp_cpu_clustering_begin,
    .prune = gp_cpu_prune,
    .propagate = gp_cpu_propagate,
    .group = gp_cpu_group,
    .count_clusters = gp_cpu_count_clusters,
    .clustering_end = gp_cpu_clustering_end,
    .refinement_begin = gp_cpu_refinement_begin,
    .refine = gp_cpu_refine,
    .rebalance = gp_cpu_rebalance,
    .restore = gp_cpu_restore,
    .refinement_end = gp_cpu_refinement_end,
    .components = gp_cpu_components,
    .product_begin = gp_cpu_product_begin,
    .multiply = gp_cpu_multiply,
    .rescale = gp_cpu_rescale,
    .product_end = gp_cpu_product_end,
    .count_links = gp_cpu_count_links,
    .seed_masks = gp_cpu_seed_masks,
    .hop = gp_cpu_hop,
    .close_forward = gp_cpu_close_forward,
    .join_masks = gp_cpu_join_masks,
    .mark_stored = gp_cpu_mark_stored,
    .walk = gp_cpu_walk,
};

void gp_cpu_open(gpart_context *ctx, gp_device *device) {
  *device = (gp_device){.ctx = ctx, .ops = &operations, .ordinal = -1, .name = "cpu"};
}
