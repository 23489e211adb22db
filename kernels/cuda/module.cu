/* The module's entry point: finding, opening and closing GPUs. */
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/module.h"

#include <cstdio>
#include <new>

namespace gp {

void fail(Gpu &gpu, const char *doing, const char *cause) {
  if (gpu.failed)
    return;
  gpu.failed = gpu.broken = true;
  char message[1024];
  snprintf(message, sizeof message,
           "GPU %d (%s) failed while %s: %s; use --device cpu to run without it",
           gpu.device->ordinal, gpu.device->name, doing, cause);
  gpu.device->fail(gpu.device->ctx, GPART_NO_RESOURCE, message);
}

bool check(Gpu &gpu, cudaError_t status, const char *doing) {
  if (status != cudaSuccess) {
    fail(gpu, doing, cudaGetErrorString(status));
    (void)cudaGetLastError(); /* or the thread's next job would inherit it */
  }
  return !gpu.failed;
}

Gpu &enter(gp_device *device) {
  Gpu &gpu = *static_cast<Gpu *>(device->state);
  gpu.failed = gpu.broken || (device->status && device->status(device->ctx) != GPART_OK);
  check(gpu, cudaSetDevice(device->ordinal), "being selected");
  return gpu;
}

/* Takes a GPU in any state of being opened. */
static void destroy(Gpu *gpu) {
  const char *doing = "closing";
  release(*gpu, gpu->scalars);
  if (gpu->stream)
    check(*gpu, cudaStreamSynchronize(gpu->stream), doing);
  for (const Staging &staging : gpu->staging) {
    if (staging.copied)
      check(*gpu, cudaEventDestroy(staging.copied), doing);
    if (staging.bytes)
      check(*gpu, cudaFreeHost(staging.bytes), doing);
  }
  if (gpu->pinned_scalars)
    check(*gpu, cudaFreeHost(gpu->pinned_scalars), doing);
  if (gpu->pool)
    check(*gpu, cudaMemPoolDestroy(gpu->pool), doing);
  if (gpu->stream)
    check(*gpu, cudaStreamDestroy(gpu->stream), doing);
  delete gpu;
}

void ops::close(gp_device *device) {
  destroy(&enter(device));
  device->state = nullptr;
  device->ops = nullptr;
  device->room = nullptr;
}

static constexpr gp_device_ops make_table() {
  gp_device_ops table = {};
#define GP_ENTER(name) table.name = ops::name;
  GP_OPERATIONS(GP_ENTER)
  return table;
}

#define GP_NUMBER(name) name##_number,
enum { GP_OPERATIONS(GP_NUMBER) operation_count };
static_assert(operation_count * sizeof(void (*)()) == sizeof(gp_device_ops),
              "an operation is missing");
static constexpr gp_device_ops table = make_table();

static bool succeeds(cudaError_t status, const char *what, gp_cause *cause) {
  if (status == cudaSuccess)
    return true;
  snprintf(cause->text, sizeof cause->text, "%s (%s)", what, cudaGetErrorString(status));
  (void)cudaGetLastError();
  return false;
}

/* The first driver of the toolkit's major version. */
constexpr int oldest_driver = CUDART_VERSION >= 13000 ? 580 : CUDART_VERSION >= 12000 ? 525 : 450;

static int count_devices(gp_cause *cause) {
  int driver = 0;
  int count = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) {
    snprintf(cause->text, sizeof cause->text, "no NVIDIA driver is installed");
    return 0;
  }
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver)
    snprintf(cause->text, sizeof cause->text,
             "the NVIDIA driver supports CUDA %d.%d, and gpart was built with CUDA %d.%d, which "
             "needs driver %d or later",
             driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10,
             oldest_driver);
  else
    succeeds(status == cudaSuccess && count == 0 ? cudaErrorNoDevice : status,
             "the NVIDIA driver offers no GPU", cause);
  return status == cudaSuccess ? count : 0;
}

/* The pool keeps what is released, so that later levels do not go back to the driver. Some virtual
 * GPUs have none. */
static bool create_pool(Gpu &gpu, int ordinal, gp_cause *cause) {
  const char *what = "it cannot give memory";
  auto **scalars = reinterpret_cast<void **>(&gpu.scalars);
  cudaMemPoolProps properties = {};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location.type = cudaMemLocationTypeDevice;
  properties.location.id = ordinal;
  uint64_t keep = UINT64_MAX;
  int supported = 0;
  if (cudaDeviceGetAttribute(&supported, cudaDevAttrMemoryPoolsSupported, ordinal) != cudaSuccess ||
      !supported || cudaMemPoolCreate(&gpu.pool, &properties) != cudaSuccess) {
    (void)cudaGetLastError();
    gpu.pool = nullptr;
    return succeeds(cudaMalloc(scalars, sizeof(Scalars)), what, cause);
  }
  return succeeds(cudaMemPoolSetAttribute(gpu.pool, cudaMemPoolAttrReleaseThreshold, &keep), what,
                  cause) &&
         succeeds(cudaMallocFromPoolAsync(scalars, sizeof(Scalars), gpu.pool, gpu.stream), what,
                  cause);
}

static bool pin_buffers(Gpu &gpu, gp_cause *cause) {
  const char *what = "host memory cannot be pinned";
  for (Staging &staging : gpu.staging)
    if (!succeeds(cudaMallocHost(reinterpret_cast<void **>(&staging.bytes), staging_bytes), what,
                  cause) ||
        !succeeds(cudaEventCreateWithFlags(&staging.copied, cudaEventDisableTiming), what, cause))
      return false;
  return succeeds(cudaMallocHost(reinterpret_cast<void **>(&gpu.pinned_scalars), sizeof(Scalars)),
                  what, cause);
}

static __global__ void probe_kernel() {}

/* A GPU that the module has no code for must be refused now, while `auto` can still choose. */
static bool runs_kernels(Gpu &gpu, const cudaDeviceProp &properties, gp_cause *cause) {
  char what[160];
  snprintf(what, sizeof what, "this build of gpart cannot run on compute capability %d.%d",
           properties.major, properties.minor);
  GP_LAUNCH(probe_kernel, 1, 1, gpu.stream)();
  return succeeds(cudaGetLastError(), what, cause) &&
         succeeds(cudaStreamSynchronize(gpu.stream), what, cause);
}

static bool start(Gpu &gpu, int ordinal, gp_cause *cause) {
  const char *what = "it cannot be opened";
  cudaDeviceProp properties;
  if (!succeeds(cudaGetDeviceProperties(&properties, ordinal), what, cause))
    return false;
  snprintf(gpu.device->name, sizeof gpu.device->name, "%s", properties.name);
  gpu.processors = properties.multiProcessorCount;
  size_t free_bytes = 0;
  size_t total_bytes = 0;
  const bool started =
      succeeds(cudaSetDevice(ordinal), what, cause) &&
      succeeds(cudaStreamCreateWithFlags(&gpu.stream, cudaStreamNonBlocking), what, cause) &&
      runs_kernels(gpu, properties, cause) && create_pool(gpu, ordinal, cause) &&
      pin_buffers(gpu, cause) && succeeds(cudaMemGetInfo(&free_bytes, &total_bytes), what, cause);
  gpu.device->free_bytes = free_bytes;
  gpu.device->total_bytes = total_bytes;
  return started;
}

static bool open_device(int ordinal, gp_device *device, gp_cause *cause) {
  const int count = count_devices(cause);
  if (count == 0)
    return false;
  if (ordinal < 0 || ordinal >= count) {
    snprintf(cause->text, sizeof cause->text, "this machine has %d GPU%s, numbered from 0", count,
             count == 1 ? "" : "s");
    return false;
  }
  Gpu *gpu = new (std::nothrow) Gpu{};
  if (!gpu)
    return succeeds(cudaErrorMemoryAllocation, "the host has no memory left", cause);
  gpu->device = device;
  device->ordinal = ordinal;
  if (!start(*gpu, ordinal, cause)) {
    gpu->failed = true; /* the cause is the whole report */
    destroy(gpu);
    return false;
  }
  device->state = gpu;
  device->ops = &table;
  device->room = room;
  return true;
}

} // namespace gp

extern "C" GPART_API const gp_module gpart_device_module = {GP_DEVICE_INTERFACE, gp::count_devices,
                                                            gp::open_device};
