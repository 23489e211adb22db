/* A warp: its registers, and where its lanes stand. */
#ifndef GPART_TESTS_PTX_WARP_HPP
#define GPART_TESTS_PTX_WARP_HPP

#include "tests/ptx/kernel.hpp"

#include <bit>

namespace ptx {

constexpr unsigned warp_size = 32;
constexpr Mask all_lanes = 0xFFFFFFFF;

/* A register in every lane. Loops over the lanes are kept simple enough to be vectorised. */
struct alignas(64) Lanes {
  Word at[warp_size];
};

/* Lanes that are at the same instruction. */
struct Group {
  uint32_t next;
  Mask lanes;
  bool waiting; /* for other lanes of the warp */
};

/* What the warps of a block share. */
struct Block {
  const Kernel *kernel;
  Counts *counts;
  char *parameters;
  std::vector<char> shared, local;
  unsigned index;
};

struct Warp {
  Block *block;
  unsigned first_thread;
  Lanes *registers;
  Mask live; /* the lanes that have not exited */
  std::vector<Group> groups;
  const Instruction *current;

  Lanes &operand(const Instruction &instruction, unsigned index) const {
    return registers[instruction.operands[index]];
  }
};

/* Runs until every lane has exited, or all that are left have come to a block barrier. */
void run_warp(Warp &warp);

/* Sets each active lane to value(lane), which is computed for the others too. */
template <class Value>
[[gnu::always_inline]] inline void assign(Lanes &to, Mask active, Value value) {
  Lanes result;
  for (Word lane = 0; lane < warp_size; lane++)
    result.at[lane] = value(lane);
  if (active == all_lanes) {
    for (Word lane = 0; lane < warp_size; lane++)
      to.at[lane] = result.at[lane];
    return;
  }
  for (Word lane = 0; lane < warp_size; lane++)
    to.at[lane] = Word{active} >> lane & 1 ? result.at[lane] : to.at[lane];
}

template <class Body> void for_lanes(Mask lanes, Body body) {
  for (; lanes != 0; lanes &= lanes - 1)
    body(static_cast<unsigned>(std::countr_zero(lanes)));
}

inline Mask where_true(const Lanes &predicate) {
  Word lanes = 0;
  for (Word lane = 0; lane < warp_size; lane++)
    lanes |= (predicate.at[lane] & 1) << lane;
  return static_cast<Mask>(lanes);
}

} // namespace ptx

#endif
