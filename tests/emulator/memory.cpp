/* Device memory: arrays with red zones, in one mapping that the host cannot touch. */
#include "tests/emulator/internal.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <sys/mman.h>

struct EmulatedPool {
  uint64_t used, most_used, reserved;
};

namespace emulator {

constexpr size_t alignment = 256;
constexpr size_t arena_bytes = size_t{16} << 30;
constexpr size_t protection_unit = 1 << 16;

struct Array {
  size_t bytes;
  cudaMemPool_t pool;
};

using Arrays = std::map<const char *, Array>;

static char *arena;
static size_t arena_used;
static uint64_t memory_size;
static uint64_t pooled_bytes; /* that pools keep, and no array uses */
static Arrays allocated;      /* as the host sees them */
static Arrays live;           /* as the stream does, which lags behind */
static Arrays pinned;

static size_t round_up(size_t bytes, size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

static bool holds(const Arrays &arrays, const void *start, size_t bytes) {
  const auto *first = static_cast<const char *>(start);
  auto array = arrays.upper_bound(first);
  if (array == arrays.begin())
    return false;
  --array;
  return static_cast<size_t>(first - array->first) + bytes <= array->second.bytes;
}

void set_memory_size(uint64_t bytes) {
  memory_size = bytes;
  if (arena)
    return;
  void *mapped =
      mmap(nullptr, arena_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED)
    fault("no address space for device memory");
  arena = static_cast<char *>(mapped);
}

bool in_device_memory(const void *address) {
  return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(arena) < arena_bytes;
}

bool is_pinned(const void *start, size_t bytes) {
  return holds(pinned, start, bytes);
}

bool in_live_array(const void *start, size_t bytes) {
  return holds(live, start, bytes);
}

void require_device(const void *start, size_t bytes, const char *what) {
  const auto held = lock();
  if (!holds(allocated, start, bytes))
    fault("%s of %zu bytes is not within a device array", what, bytes);
}

__attribute__((no_sanitize("address"))) static void check_red_zones(const char *array,
                                                                    size_t bytes) {
  unsigned char changed = 0;
  for (size_t i = 0; i < red_zone; i++)
    changed |=
        static_cast<unsigned char>((*(array - 1 - i) ^ poison) | (array[bytes + i] ^ poison));
  if (changed)
    fault("overrun: a write beside a device array of %zu bytes", bytes);
}

static void protect(int protection) {
  if (mprotect(arena, round_up(arena_used, protection_unit), protection) != 0)
    fault("mprotect failed");
}

void expose_memory() {
  protect(PROT_READ | PROT_WRITE);
}

void hide_memory() {
  for (const auto &[start, array] : live)
    check_red_zones(start, array.bytes);
  protect(PROT_NONE);
}

void trim_memory() {
  const auto last = allocated.rbegin();
  arena_used = allocated.empty() ? 0 : last->first - arena + last->second.bytes + red_zone;
}

static void bring_to_life(char *start, Array array) {
  ASAN_UNPOISON_MEMORY_REGION(start - red_zone, array.bytes + 2 * red_zone);
  memset(start - red_zone, poison, array.bytes + 2 * red_zone);
  ASAN_POISON_MEMORY_REGION(start - red_zone, red_zone);
  ASAN_POISON_MEMORY_REGION(start + array.bytes, red_zone);
  live[start] = array;
}

static void bury(char *start, size_t bytes) {
  check_red_zones(start, bytes);
  memset(start, poison, bytes);
  ASAN_POISON_MEMORY_REGION(start, bytes);
  live.erase(start);
}

/* The first gap that fits, or NULL. */
static char *find_room(size_t bytes) {
  const size_t needed = round_up(bytes, alignment) + 2 * red_zone;
  size_t gap = 0;
  for (const auto &[start, array] : allocated) {
    const auto offset = static_cast<size_t>(start - arena);
    if (gap + needed <= offset - red_zone)
      break;
    gap = offset + round_up(array.bytes, alignment) + red_zone;
  }
  if (gap + needed > arena_bytes)
    return nullptr;
  arena_used = std::max(arena_used, gap + needed);
  return arena + gap + red_zone;
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes) {
  const auto held = lock();
  *total_bytes = memory_size;
  *free_bytes =
      memory_size - std::min(memory_size, gpart_emulator_counters.live_bytes + pooled_bytes);
  return cudaSuccess;
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t *pool, const cudaMemPoolProps *properties) {
  if (properties->allocType != cudaMemAllocationTypePinned ||
      properties->location.type != cudaMemLocationTypeDevice)
    return cudaErrorInvalidValue;
  *pool = new EmulatedPool{};
  return cudaSuccess;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t, cudaMemPoolAttr attribute, void *) {
  return attribute == cudaMemPoolAttrReleaseThreshold ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaMemPoolGetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void *value) {
  *static_cast<uint64_t *>(value) = attribute == cudaMemPoolAttrUsedMemCurrent ? pool->used
                                    : attribute == cudaMemPoolAttrReservedMemCurrent
                                        ? pool->reserved
                                        : pool->most_used;
  return cudaSuccess;
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool) {
  const auto held = lock();
  if (pool->used != 0)
    fault("leak: %llu bytes of device memory", static_cast<unsigned long long>(pool->used));
  pooled_bytes -= pool->reserved;
  delete pool;
  return cudaSuccess;
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t pool, size_t) {
  const auto held = lock();
  pooled_bytes -= pool->reserved - pool->used;
  pool->reserved = pool->used;
  return cudaSuccess;
}

static char *take(size_t bytes, cudaMemPool_t pool) {
  gp_emulator_counters &counters = gpart_emulator_counters;
  const size_t charged = round_up(bytes, alignment);
  const uint64_t hidden = setting("GPART_EMULATOR_HIDDEN", 0);
  const uint64_t number = ++counters.allocations, failing = counters.failing_allocation;
  const bool planned = failing != 0 && number - failing <= counters.failing_retries;
  if (planned || bytes > memory_size || counters.live_bytes + charged + hidden > memory_size)
    return nullptr;
  char *start = find_room(bytes);
  if (!start)
    return nullptr;
  allocated[start] = {bytes, pool};
  counters.live_bytes += charged;
  counters.peak_bytes = std::max(counters.peak_bytes, counters.live_bytes);
  return start;
}

static Array give_back(char *start, bool pooled) {
  const auto found = allocated.find(start);
  if (found == allocated.end() || (found->second.pool != nullptr) != pooled)
    fault("a release of what is not a device array of that kind");
  const Array array = found->second;
  gpart_emulator_counters.live_bytes -= round_up(array.bytes, alignment);
  allocated.erase(found);
  return array;
}

cudaError_t cudaMallocFromPoolAsync(void **array, size_t bytes, cudaMemPool_t pool,
                                    cudaStream_t stream) {
  const auto held = lock();
  char *start = take(bytes, pool);
  if (!start)
    return cudaErrorMemoryAllocation;
  pooled_bytes -= pool->reserved - pool->used;
  pool->used += round_up(bytes, alignment);
  pool->reserved = std::max(pool->reserved, pool->used);
  pool->most_used = std::max(pool->most_used, pool->used);
  pooled_bytes += pool->reserved - pool->used;
  submit(stream, make_work([=] { bring_to_life(start, {bytes, pool}); }));
  *array = start;
  return cudaSuccess;
}

cudaError_t cudaFreeAsync(void *array, cudaStream_t stream) {
  const auto held = lock();
  auto *start = static_cast<char *>(array);
  const Array freed = give_back(start, true);
  freed.pool->used -= round_up(freed.bytes, alignment);
  pooled_bytes += round_up(freed.bytes, alignment);
  submit(stream, make_work([=] { bury(start, freed.bytes); }));
  return cudaSuccess;
}

/* These two act at once, whatever is still in a stream. */
cudaError_t cudaMalloc(void **array, size_t bytes) {
  const auto held = lock();
  char *start = take(bytes, nullptr);
  if (!start)
    return cudaErrorMemoryAllocation;
  expose_memory();
  bring_to_life(start, {bytes, nullptr});
  hide_memory();
  *array = start;
  return cudaSuccess;
}

cudaError_t cudaFree(void *array) {
  const auto held = lock();
  auto *start = static_cast<char *>(array);
  expose_memory();
  bury(start, give_back(start, false).bytes);
  hide_memory();
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void **buffer, size_t bytes) {
  const auto held = lock();
  *buffer = malloc(bytes);
  if (!*buffer)
    return cudaErrorMemoryAllocation;
  pinned[static_cast<char *>(*buffer)] = {bytes, nullptr};
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void *buffer) {
  const auto held = lock();
  if (pinned.erase(static_cast<char *>(buffer)) == 0)
    fault("a release of what is not pinned memory");
  free(buffer);
  return cudaSuccess;
}
