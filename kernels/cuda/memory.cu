/* Device memory, and copies to and from it. */
#include "kernels/cuda/atomics.cuh"
#include "kernels/cuda/ops.cuh"

#include <cstring>

namespace gp {

static const char measuring[] = "measuring memory";

static uint64_t pool_bytes(Gpu &gpu, cudaMemPoolAttr attribute) {
  uint64_t bytes = 0;
  check(gpu, cudaMemPoolGetAttribute(gpu.pool, attribute, &bytes), measuring);
  return bytes;
}

static uint64_t unreserved_bytes(Gpu &gpu) {
  size_t free_bytes = 0;
  size_t total_bytes = 0;
  check(gpu, cudaMemGetInfo(&free_bytes, &total_bytes), measuring);
  return free_bytes;
}

uint64_t room(gp_device *device) {
  Gpu &gpu = enter(device);
  if (gpu.failed)
    return 0;
  const uint64_t reserved = gpu.pool ? pool_bytes(gpu, cudaMemPoolAttrReservedMemCurrent) : 0;
  const uint64_t used = gpu.pool ? pool_bytes(gpu, cudaMemPoolAttrUsedMemCurrent) : 0;
  return unreserved_bytes(gpu) + reserved - least(used, reserved);
}

/* Without a pool, all that is known is how far the free memory has fallen. */
static void note_peak(Gpu &gpu) {
  gp_device &device = *gpu.device;
  if (gpu.pool) {
    device.peak_bytes = pool_bytes(gpu, cudaMemPoolAttrUsedMemHigh);
    device.reserved_bytes = pool_bytes(gpu, cudaMemPoolAttrReservedMemHigh);
    return;
  }
  const uint64_t taken = device.free_bytes - least(unreserved_bytes(gpu), device.free_bytes);
  if (taken > device.peak_bytes)
    device.peak_bytes = device.reserved_bytes = taken;
}

static cudaError_t try_allocating(const Gpu &gpu, void **array, uint64_t bytes) {
  return gpu.pool ? cudaMallocFromPoolAsync(array, bytes, gpu.pool, gpu.stream)
                  : cudaMalloc(array, bytes);
}

/* Releases that are still in the stream, or gaps in the pool, may hold what is missing. */
void *allocate_bytes(Gpu &gpu, uint64_t bytes) {
  const char *doing = "allocating memory";
  void *array = nullptr;
  if (gpu.failed)
    return nullptr;
  bytes += bytes == 0;
  cudaError_t status = try_allocating(gpu, &array, bytes);
  if (status == cudaErrorMemoryAllocation) {
    (void)cudaGetLastError();
    if (!check(gpu, cudaStreamSynchronize(gpu.stream), "running kernels") ||
        (gpu.pool && !check(gpu, cudaMemPoolTrimTo(gpu.pool, 0), doing)))
      return nullptr;
    status = try_allocating(gpu, &array, bytes);
  }
  gpu.device->exhausted |= status == cudaErrorMemoryAllocation;
  if (!check(gpu, status, doing))
    return nullptr;
  note_peak(gpu);
  return array;
}

/* cudaFree is not ordered with the stream, whose kernels may still read the array. */
void release(Gpu &gpu, const void *array) {
  const char *doing = "releasing memory";
  if (array && gpu.pool) {
    check(gpu, cudaFreeAsync(const_cast<void *>(array), gpu.stream), doing);
  } else if (array) {
    check(gpu, cudaStreamSynchronize(gpu.stream), "running kernels");
    check(gpu, cudaFree(const_cast<void *>(array)), doing);
  }
}

void fill_bytes(Gpu &gpu, void *array, int byte, uint64_t bytes) {
  if (!gpu.failed && bytes > 0)
    check(gpu, cudaMemsetAsync(array, byte, bytes, gpu.stream), "filling memory");
}

static bool start_copy(Gpu &gpu, void *to, const void *from, uint64_t bytes, cudaMemcpyKind kind) {
  return !gpu.failed && check(gpu, cudaMemcpyAsync(to, from, bytes, kind, gpu.stream), "copying");
}

void copy_bytes(Gpu &gpu, void *to, const void *from, uint64_t bytes) {
  if (bytes > 0 && to != from)
    start_copy(gpu, to, from, bytes, cudaMemcpyDeviceToDevice);
}

uint64_t *zeroed_scalars(Gpu &gpu) {
  fill_bytes(gpu, gpu.scalars, 0, sizeof(Scalars));
  return gpu.scalars;
}

Scalars read_scalars(Gpu &gpu) {
  if (start_copy(gpu, gpu.pinned_scalars, gpu.scalars, sizeof(Scalars), cudaMemcpyDeviceToHost) &&
      check(gpu, cudaStreamSynchronize(gpu.stream), "running kernels"))
    return *gpu.pinned_scalars;
  return Scalars{};
}

static bool await(Gpu &gpu, const Staging &staging) {
  return !gpu.failed && check(gpu, cudaEventSynchronize(staging.copied), "copying");
}

static void mark(Gpu &gpu, const Staging &staging) {
  check(gpu, cudaEventRecord(staging.copied, gpu.stream), "copying");
}

static const Staging &staging_at(const Gpu &gpu, uint64_t offset) {
  return gpu.staging[offset / staging_bytes % 2];
}

/* The host fills one pinned buffer while the other is in flight. */
void ops::upload(gp_device *device, void *array, const void *host, uint64_t bytes) {
  Gpu &gpu = enter(device);
  for (uint64_t at = 0; at < bytes && await(gpu, staging_at(gpu, at)); at += staging_bytes) {
    const Staging &staging = staging_at(gpu, at);
    const uint64_t size = least(bytes - at, staging_bytes);
    memcpy(staging.bytes, static_cast<const char *>(host) + at, size);
    if (start_copy(gpu, static_cast<char *>(array) + at, staging.bytes, size,
                   cudaMemcpyHostToDevice))
      mark(gpu, staging);
  }
}

static void fetch(Gpu &gpu, const void *array, uint64_t at, uint64_t bytes) {
  const Staging &staging = staging_at(gpu, at);
  if (at < bytes && !gpu.failed &&
      start_copy(gpu, staging.bytes, static_cast<const char *>(array) + at,
                 least(bytes - at, staging_bytes), cudaMemcpyDeviceToHost))
    mark(gpu, staging);
}

void ops::download(gp_device *device, void *host, const void *array, uint64_t bytes) {
  Gpu &gpu = enter(device);
  fetch(gpu, array, 0, bytes);
  for (uint64_t at = 0; at < bytes; at += staging_bytes) {
    fetch(gpu, array, at + staging_bytes, bytes);
    if (!await(gpu, staging_at(gpu, at)))
      return;
    memcpy(static_cast<char *>(host) + at, staging_at(gpu, at).bytes,
           least(bytes - at, staging_bytes));
  }
}

void *ops::alloc(gp_device *device, uint64_t bytes) {
  return allocate_bytes(enter(device), bytes);
}

void ops::release(gp_device *device, const void *array) {
  gp::release(enter(device), array);
}

const void *ops::share(gp_device *device, const void *host, uint64_t bytes) {
  void *array = ops::alloc(device, bytes);
  ops::upload(device, array, host, bytes);
  return array;
}

void ops::unshare(gp_device *device, const void *array) {
  ops::release(device, array);
}

void ops::copy(gp_device *device, void *to, const void *from, uint64_t bytes) {
  copy_bytes(enter(device), to, from, bytes);
}

void ops::scatter(gp_device *device, uint32_t *to, const uint32_t *values, const uint32_t *indexes,
                  uint64_t count) {
  for_each(enter(device), count,
           [=] __device__(uint64_t i) { store_relaxed(&to[indexes[i]], values[i]); });
}

void ops::gather(gp_device *device, uint32_t *to, const uint32_t *values, const uint32_t *indexes,
                 uint64_t count) {
  for_each(enter(device), count, [=] __device__(uint64_t i) {
    const uint32_t index = indexes[i];
    to[i] = index == GP_NONE ? GP_NONE : values[index];
  });
}

} // namespace gp
