/* The emulated runtime, as what runs kernels sees it: grid.cpp, or the interpreter in tests/ptx. */
#ifndef GPART_TESTS_EMULATOR_STREAM_HPP
#define GPART_TESTS_EMULATOR_STREAM_HPP

#include "tests/emulator/emulator.h"

#include <cstddef>
#include <cstdint>
#include <mutex>

using cudaStream_t = struct EmulatedStream *;

extern "C" __attribute__((visibility("default"))) gp_emulator_counters gpart_emulator_counters;

namespace emulator {

constexpr int poison = 0xA5;

/* One lock serialises the host's threads, and one queue stands for every stream. */
std::unique_lock<std::recursive_mutex> lock();

[[noreturn]] void fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One of the variables of emulator.h. */
uint64_t setting(const char *name, uint64_t otherwise);

/* Something for a stream to do. It runs as late as it may: when the host waits for it. */
struct Work {
  virtual void run() = 0;
  virtual ~Work() = default;
};

template <class Body> Work *make_work(Body body) {
  struct Closure : Work {
    Body body;
    explicit Closure(const Body &given) : body(given) {}
    void run() override {
      body();
    }
  };
  return new Closure(body);
}

/* Takes the work over. */
void submit(cudaStream_t stream, Work *work);

/* Whether the bytes lie in one array that is live at this point of the stream. */
bool in_live_array(const void *start, size_t bytes);

/* Faults unless the bytes lie in one device array. */
void require_device(const void *start, size_t bytes, const char *what);

struct Range {
  const void *start;
  size_t bytes;
};
void require_apart(Range a, Range b);

/* Faults unless the stream's device is the calling thread's current one. */
void count_launch(cudaStream_t stream);

/* What runs the kernels defines these. */
const char *device_name();
void set_seed(uint64_t seed);
/* Adds to a fault's line where the running kernel stands, if one runs. */
void print_position();

} // namespace emulator

#endif
