/* Running a grid: one block at a time, in a seeded order.
 *
 * A fiber runs thread after thread until one of them has to wait. That thread keeps the fiber, and
 * another fiber carries on, so a kernel without barriers costs no switches. Woken threads go before
 * new ones, which lets a warp run as far ahead of the others as the barriers allow. */
#include "tests/emulator/fiber.hpp"
#include "tests/emulator/internal.hpp"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <memory>
#include <numeric>
#include <vector>

EmulatedIndex threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {

constexpr unsigned warp_size = 32;
constexpr unsigned most_threads = 1024;
constexpr size_t most_shared_bytes = 48 << 10;
constexpr unsigned most_shared_arrays = 8;

struct Worker {
  Fiber fiber;
  unsigned thread;
  uint64_t accesses;
};

template <unsigned Capacity> struct Workers {
  Worker *at[Capacity];
  unsigned count;

  void push(Worker *worker) {
    at[count++] = worker;
  }
  Worker *pop() {
    return at[--count];
  }
};

struct Warp {
  Workers<warp_size> waiting;
  uint32_t barriers, exchanges;
  uint64_t values[2][warp_size]; /* a lane can be one exchange ahead of another */
};

struct SharedArray {
  const void *site;
  char *start;
  size_t bytes;
};

static uint64_t random_state;
static uint32_t launch_number;
static Work *kernel;

static Worker host, pool[most_threads + 1], *running;
static unsigned pool_used;
static Workers<most_threads + 1> idle, ready, waiting;
static Warp warps[most_threads / warp_size];
static unsigned order[most_threads], started, finished;
static uint32_t block_barriers;

alignas(64) static char shared_memory[most_shared_bytes + 2 * red_zone * (most_shared_arrays + 1)];
static SharedArray shared_arrays[most_shared_arrays];
static unsigned shared_count;

const char *device_name() {
  return "emulated";
}

void set_seed(uint64_t seed) {
  random_state = seed;
}

uint64_t draw() {
  random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
  return random_state >> 32;
}

static void shuffle(unsigned *items, unsigned count) {
  std::iota(items, items + count, 0U);
  for (unsigned i = count; i > 1; i--)
    std::swap(items[i - 1], items[draw() * i >> 32]);
}

uint64_t *running_accesses() {
  return running ? &running->accesses : nullptr;
}

Position position() {
  return {launch_number, blockIdx.x, threadIdx.x, block_barriers,
          warps[threadIdx.x / warp_size].barriers};
}

void print_position() {
  if (running)
    fprintf(stderr, " (launch %u, block %u, thread %u)", launch_number, blockIdx.x, threadIdx.x);
}

bool in_shared_memory(const void *address) {
  return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(shared_memory) <
         sizeof shared_memory;
}

void *shared(const void *site, size_t bytes) {
  size_t total = bytes;
  char *start = shared_memory + red_zone;
  for (const SharedArray *array = shared_arrays; array < shared_arrays + shared_count; array++) {
    if (array->site == site)
      return array->start;
    total += array->bytes;
    start = array->start + (array->bytes + 63) / 64 * 64 + red_zone;
  }
  if (total > most_shared_bytes || shared_count == most_shared_arrays)
    fault("a kernel has too much shared memory");
  memset(start, poison, bytes + red_zone);
  ASAN_POISON_MEMORY_REGION(start + bytes, red_zone);
  shared_arrays[shared_count++] = {site, start, bytes};
  return start;
}

static void release_shared_arrays() {
  while (shared_count > 0) {
    const SharedArray &array = shared_arrays[--shared_count];
    const char *zone = array.start + array.bytes;
    ASAN_UNPOISON_MEMORY_REGION(zone, red_zone);
    if (zone[0] != static_cast<char>(poison) || memcmp(zone, zone + 1, red_zone - 1) != 0)
      fault("overrun: a write past a shared array of %zu bytes", array.bytes);
  }
}

static void work();

static Worker *fresh_worker() {
  if (idle.count > 0)
    return idle.pop();
  Worker *worker = &pool[pool_used++];
  make_fiber(worker->fiber, work);
  return worker;
}

/* Passes control on from a worker that has put itself on some list. */
static void step_aside() {
  Worker *self = running;
  Worker *next = ready.count > 0 ? ready.pop() : started < blockDim.x ? fresh_worker() : &host;
  if (next == &host && finished < blockDim.x)
    fault("deadlock: a barrier that not every thread reaches");
  running = next;
  threadIdx.x = next->thread;
  if (next != self)
    switch_fiber(self->fiber, next->fiber);
}

static void work() {
  for (Worker *self = running;;) {
    while (ready.count == 0 && started < blockDim.x) {
      threadIdx.x = self->thread = order[started++];
      self->accesses = 0;
      kernel->run();
      finished++;
      if (self->accesses > gpart_emulator_counters.busiest_thread)
        gpart_emulator_counters.busiest_thread = self->accesses;
    }
    idle.push(self);
    step_aside();
  }
}

void yield() {
  Worker *self = running;
  if (ready.count == 0)
    return;
  ready.push(self);
  std::swap(ready.at[ready.count - 1], ready.at[draw() % ready.count]);
  step_aside();
}

/* The last thread to arrive counts the barrier, and wakes the others. */
template <class List> static void meet(List &arrived, unsigned expected, uint32_t &passed) {
  if (arrived.count + 1 < expected) {
    arrived.push(running);
    step_aside();
    return;
  }
  passed++;
  for (unsigned i = 0; i < arrived.count; i++)
    ready.push(arrived.at[i]);
  arrived.count = 0;
}

static Warp &whole_warp(unsigned mask) {
  if (mask != 0xFFFFFFFF)
    fault("only whole warps are emulated");
  return warps[threadIdx.x / warp_size];
}

/* A shuffle does not order memory, so it is not counted among the barriers. */
uint64_t exchange(unsigned mask, uint64_t value, unsigned lane) {
  Warp &warp = whole_warp(mask);
  uint64_t *values = warp.values[warp.exchanges % 2];
  values[threadIdx.x % warp_size] = value;
  meet(warp.waiting, warp_size, warp.exchanges);
  return values[lane];
}

static void order_threads() {
  unsigned warp_order[most_threads / warp_size];
  unsigned lane_order[warp_size];
  const unsigned warp_count = (blockDim.x + warp_size - 1) / warp_size;
  shuffle(warp_order, warp_count);
  shuffle(lane_order, warp_size);
  unsigned count = 0;
  for (unsigned warp = 0; warp < warp_count; warp++)
    for (const unsigned lane : lane_order)
      if (const unsigned thread = warp_order[warp] * warp_size + lane; thread < blockDim.x)
        order[count++] = thread;
}

static void run_block(unsigned block) {
  blockIdx.x = block;
  started = finished = 0;
  order_threads();
  running = fresh_worker();
  switch_fiber(host.fiber, running->fiber);
  running = nullptr;
  release_shared_arrays();
}

static void run_grid(unsigned blocks, unsigned threads, Work *thread) {
  const std::unique_ptr<Work> owned(thread);
  kernel = thread;
  launch_number++;
  gridDim.x = blocks;
  blockDim.x = threads;
  std::vector<unsigned> block_order(blocks);
  shuffle(block_order.data(), blocks);
  for (const unsigned block : block_order)
    run_block(block);
}

void submit_grid(cudaStream_t stream, unsigned blocks, unsigned threads, Work *thread) {
  if (blocks == 0 || blocks > INT32_MAX || threads == 0 || threads > most_threads)
    fault("a launch of %u blocks of %u threads", blocks, threads);
  count_launch(stream);
  submit(stream, make_work([=] { run_grid(blocks, threads, thread); }));
}

} // namespace emulator

void __syncthreads() {
  emulator::meet(emulator::waiting, blockDim.x, emulator::block_barriers);
}

void __syncwarp(unsigned mask) {
  emulator::Warp &warp = emulator::whole_warp(mask);
  emulator::meet(warp.waiting, emulator::warp_size, warp.barriers);
}

unsigned __ballot_sync(unsigned mask, bool holds) {
  const emulator::Warp &warp = emulator::whole_warp(mask);
  const uint64_t *values = warp.values[warp.exchanges % 2];
  emulator::exchange(mask, holds ? 1U << threadIdx.x % emulator::warp_size : 0, 0);
  return static_cast<unsigned>(std::accumulate(values, values + emulator::warp_size, uint64_t{0}));
}
