/* Fibers: stacks that take turns on one thread of the host. */
#ifndef GPART_TESTS_EMULATOR_FIBER_HPP
#define GPART_TESTS_EMULATOR_FIBER_HPP

#include <cstddef>

#if !defined(__x86_64__) || defined(EMULATOR_UCONTEXT)
#define EMULATOR_PORTABLE_FIBERS
#include <ucontext.h>
#endif

namespace emulator {

/* One that is all zero stands for the host's own stack. */
struct Fiber {
#ifdef EMULATOR_PORTABLE_FIBERS
  ucontext_t context;
#else
  void *stack_pointer;
#endif
  const void *stack;
  size_t stack_bytes;
  void (*entry)();
};

/* `entry` must never return. A fiber lasts as long as the process. */
void make_fiber(Fiber &fiber, void (*entry)());
void switch_fiber(Fiber &from, Fiber &to);

} // namespace emulator

#endif
