/* Devices, streams, events and copies. */
#include "tests/emulator/internal.hpp"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <list>
#include <memory>
#include <unistd.h>

gp_emulator_counters gpart_emulator_counters;

struct EmulatedStream {
  int device;
};

struct EmulatedEvent {
  uint64_t after; /* it has happened once this much work is done */
};

namespace emulator {

static std::list<std::unique_ptr<Work>> pending;
static uint64_t submitted, done;
static thread_local int current_device;

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

uint64_t setting(const char *name, uint64_t otherwise) {
  const char *text = getenv(name);
  return text ? strtoull(text, nullptr, 10) : otherwise;
}

void fault(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("emulator: ", stderr);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  print_position();
  fputc('\n', stderr);
  _exit(GP_EMULATOR_FAULT);
}

void count_launch(cudaStream_t stream) {
  const auto held = lock();
  if (stream && stream->device != current_device)
    fault("a launch on a stream of device %d while device %d is current", stream->device,
          current_device);
  gpart_emulator_counters.launches++;
}

void submit(cudaStream_t stream, Work *work) {
  const auto held = lock();
  if (!stream)
    fault("work for the default stream");
  pending.emplace_back(work);
  submitted++;
}

static cudaError_t wait_for(const uint64_t &amount) {
  const auto held = lock();
  gpart_emulator_counters.synchronisations++;
  if (done >= amount)
    return cudaSuccess;
  expose_memory();
  for (; done < amount; done++) {
    pending.front()->run();
    pending.pop_front();
  }
  hide_memory();
  if (pending.empty())
    trim_memory();
  return cudaSuccess;
}

void require_apart(Range a, Range b) {
  const auto *x = static_cast<const char *>(a.start);
  const auto *y = static_cast<const char *>(b.start);
  if (x < y + b.bytes && y < x + a.bytes)
    fault("two arguments overlap");
}

/* A copy from pageable memory would make a real runtime stage it, and wait. */
static void require_side(const void *start, size_t bytes, bool on_device) {
  if (on_device)
    require_device(start, bytes, "a copy");
  else if (!is_pinned(start, bytes))
    fault("a copy of %zu bytes of host memory that is not pinned", bytes);
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaGetLastError() {
  return cudaSuccess; /* a bad launch is a fault */
}

const char *cudaGetErrorString(cudaError_t status) {
  switch (status) {
  case cudaErrorMemoryAllocation:
    return "out of memory";
  case cudaErrorNoDevice:
    return "no CUDA-capable device is detected";
  case cudaErrorInvalidDevice:
    return "invalid device ordinal";
  default:
    return "invalid argument";
  }
}

cudaError_t cudaDriverGetVersion(int *version) {
  *version = static_cast<int>(setting("GPART_EMULATOR_DRIVER", CUDART_VERSION));
  return cudaSuccess;
}

static int device_count() {
  return static_cast<int>(setting("GPART_EMULATOR_DEVICES", 1));
}

cudaError_t cudaGetDeviceCount(int *count) {
  if (setting("GPART_EMULATOR_DRIVER", CUDART_VERSION) / 1000 < CUDART_VERSION / 1000)
    return cudaErrorInsufficientDriver;
  if (device_count() == 0)
    return cudaErrorNoDevice;
  *count = device_count();
  return cudaSuccess;
}

static cudaError_t check_ordinal(int ordinal) {
  return ordinal >= 0 && ordinal < device_count() ? cudaSuccess : cudaErrorInvalidDevice;
}

cudaError_t cudaSetDevice(int ordinal) {
  if (check_ordinal(ordinal) == cudaSuccess)
    current_device = ordinal;
  return check_ordinal(ordinal);
}

cudaError_t cudaGetDevice(int *ordinal) {
  *ordinal = current_device;
  return cudaSuccess;
}

static int processor_count() {
  return static_cast<int>(setting("GPART_EMULATOR_PROCESSORS", 1));
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int ordinal) {
  *properties = {};
  snprintf(properties->name, sizeof properties->name, "%s", device_name());
  properties->multiProcessorCount = processor_count();
  return check_ordinal(ordinal);
}

/* CUB asks for all but the first. */
cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int ordinal) {
  if (attribute == cudaDevAttrMemoryPoolsSupported)
    *value = static_cast<int>(setting("GPART_EMULATOR_POOLS", 1));
  else if (attribute == cudaDevAttrMultiProcessorCount)
    *value = processor_count();
  else if (attribute == cudaDevAttrMaxGridDimX)
    *value = INT32_MAX;
  else if (attribute == cudaDevAttrUnifiedAddressing)
    *value = 1;
  else
    fault("the device has no attribute %d", static_cast<int>(attribute));
  return check_ordinal(ordinal);
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned) {
  const auto held = lock();
  set_seed(setting("GPART_EMULATOR_SEED", 1));
  set_memory_size(setting("GPART_EMULATOR_MEMORY", uint64_t{4} << 30));
  *stream = new EmulatedStream{current_device};
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t) {
  return wait_for(submitted);
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned) {
  *event = new EmulatedEvent{0};
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t) {
  const auto held = lock();
  event->after = submitted;
  return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return wait_for(event->after);
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void *array, int byte, size_t bytes, cudaStream_t stream) {
  const auto held = lock();
  require_device(array, bytes, "a memset");
  gpart_emulator_counters.moved_sectors += (bytes + 31) / 32;
  submit(stream, make_work([=] { memset(array, byte, bytes); }));
  return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const auto held = lock();
  require_side(to, bytes, kind != cudaMemcpyDeviceToHost);
  require_side(from, bytes, kind != cudaMemcpyHostToDevice);
  require_apart({to, bytes}, {from, bytes});
  if (kind == cudaMemcpyHostToDevice)
    gpart_emulator_counters.bytes_to_device += bytes;
  if (kind == cudaMemcpyDeviceToHost)
    gpart_emulator_counters.bytes_to_host += bytes;
  if (kind == cudaMemcpyDeviceToDevice)
    gpart_emulator_counters.moved_sectors += 2 * ((bytes + 31) / 32);
  submit(stream, make_work([=] { memcpy(to, from, bytes); }));
  return cudaSuccess;
}
