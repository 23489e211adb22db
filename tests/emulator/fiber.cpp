#include "tests/emulator/fiber.hpp"

#include "tests/emulator/internal.hpp"

#include <sys/mman.h>

#ifndef EMULATOR_PORTABLE_FIBERS
/* swapcontext() makes a system call for the signal mask. This saves only what a callee must. */
extern "C" void emulator_switch_stack(void **save, void *resume);
asm(R"(
  .pushsection .text
  .globl emulator_switch_stack
  .hidden emulator_switch_stack
  .type emulator_switch_stack, @function
emulator_switch_stack:
  pushq %rbp; pushq %rbx; pushq %r12; pushq %r13; pushq %r14; pushq %r15
  movq %rsp, (%rdi)
  movq %rsi, %rsp
  popq %r15; popq %r14; popq %r13; popq %r12; popq %rbx; popq %rbp
  ret
  .popsection
)");
#endif

namespace emulator {

constexpr size_t stack_bytes = 128 << 10;
constexpr size_t guard_bytes = 64 << 10;

static Fiber *leaving, *arriving;

static void arrive([[maybe_unused]] void *fake_stack) {
#ifdef EMULATOR_ASAN
  __sanitizer_finish_switch_fiber(fake_stack, &leaving->stack, &leaving->stack_bytes);
#endif
}

static void begin() {
  arrive(nullptr);
  arriving->entry();
}

void make_fiber(Fiber &fiber, void (*entry)()) {
  void *mapped = mmap(nullptr, guard_bytes + stack_bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED || mprotect(mapped, guard_bytes, PROT_NONE) != 0)
    fault("no memory for a fiber");
  char *stack = static_cast<char *>(mapped) + guard_bytes;
  /* Stacks with tops at one offset would all compete for the same cache sets. */
  static size_t made;
  fiber.stack = stack;
  fiber.stack_bytes = stack_bytes - made++ * 7 % 64 * 64;
  fiber.entry = entry;
#ifdef EMULATOR_PORTABLE_FIBERS
  getcontext(&fiber.context);
  fiber.context.uc_stack.ss_sp = stack;
  fiber.context.uc_stack.ss_size = fiber.stack_bytes;
  makecontext(&fiber.context, begin, 0);
#else
  /* Six registers, the address to return to, and a slot that aligns the stack as a call would. */
  void **frame = reinterpret_cast<void **>(stack + fiber.stack_bytes) - 8;
  frame[6] = reinterpret_cast<void *>(begin);
  fiber.stack_pointer = frame;
#endif
}

void switch_fiber(Fiber &from, Fiber &to) {
  void *fake_stack = nullptr;
  leaving = &from;
  arriving = &to;
#ifdef EMULATOR_ASAN
  __sanitizer_start_switch_fiber(&fake_stack, to.stack, to.stack_bytes);
#endif
#ifdef EMULATOR_PORTABLE_FIBERS
  swapcontext(&from.context, &to.context);
#else
  emulator_switch_stack(&from.stack_pointer, to.stack_pointer);
#endif
  arrive(fake_stack);
}

} // namespace emulator
