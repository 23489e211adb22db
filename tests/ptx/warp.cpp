/* Running a warp: lanes part at branches, and go on together when they meet again. */
#include "tests/ptx/warp.hpp"

#include "tests/emulator/stream.hpp"

#include <algorithm>

namespace ptx {

static void wake_all(Warp &warp) {
  for (Group &group : warp.groups)
    group.waiting = false;
}

static void put_aside(Warp &warp, Group group) {
  if (group.lanes == 0)
    return;
  for (Group &other : warp.groups)
    if (other.next == group.next) {
      other.lanes |= group.lanes;
      other.waiting = false;
      return;
    }
  warp.groups.push_back(group);
}

/* 0 if the group cannot run. */
static uint64_t rank_of(const Warp &warp, const Group &group) {
  return group.waiting ? 0 : warp.block->kernel->code[group.next].rank;
}

static uint64_t highest_rank(const Warp &warp) {
  uint64_t highest = 0;
  for (const Group &group : warp.groups)
    highest = std::max(highest, rank_of(warp, group));
  return highest;
}

static Group take_first(Warp &warp) {
  const auto first =
      std::max_element(warp.groups.begin(), warp.groups.end(), [&](const Group &a, const Group &b) {
        return rank_of(warp, a) < rank_of(warp, b);
      });
  const Group group = *first;
  if (group.waiting)
    emulator::fault("deadlock: a barrier that not every lane reaches");
  warp.groups.erase(first);
  return group;
}

static Mask guarded(const Warp &warp, const Instruction &instruction, Mask lanes) {
  if (instruction.guard == one)
    return lanes;
  const Mask holds = where_true(warp.registers[instruction.guard]);
  return lanes & (instruction.guard_negated ? ~holds : holds);
}

/* The lanes that the active ones must wait for. */
static Mask awaited(const Warp &warp, const Instruction &instruction, Mask active) {
  if (instruction.flow == Flow::block_barrier || instruction.members == whole_warp)
    return warp.live;
  Mask members = 0;
  for_lanes(active, [&](unsigned lane) {
    const auto mask = static_cast<Mask>(warp.registers[instruction.members].at[lane]);
    if (!(mask >> lane & 1))
      emulator::fault("lane %u is not in its own mask", lane);
    members |= mask;
  });
  return members & warp.live;
}

/* Carries out a branch, an exit or a barrier. Returns whether the whole group can go on. */
static bool steer(Warp &warp, Group &group, const Instruction &instruction, Mask active) {
  if (instruction.flow == Flow::branch && active == group.lanes) {
    group.next = instruction.target;
    return true;
  }
  if (instruction.flow == Flow::branch) {
    put_aside(warp, {instruction.target, active, false});
    group.lanes &= ~active;
  } else if (instruction.flow == Flow::exit) {
    warp.live &= ~active;
    group.lanes &= ~active;
    wake_all(warp);
  } else if (awaited(warp, instruction, active) & ~group.lanes) {
    group.next--;
    group.waiting = true;
  } else if (instruction.flow == Flow::warp_barrier) {
    instruction.step(warp, instruction, active);
    return true;
  }
  return false;
}

/* Runs the group for as long as it is the first. */
static void run_group(Warp &warp, Group &group) {
  const Instruction *code = warp.block->kernel->code.data();
  const uint64_t others = highest_rank(warp);
  const auto lane_count = static_cast<uint64_t>(std::popcount(group.lanes));
  uint64_t done = 0;
  do {
    const Instruction &instruction = code[group.next++];
    const Mask active = guarded(warp, instruction, group.lanes);
    warp.current = &instruction;
    done++;
    if (active == 0)
      continue;
    if (instruction.flow == Flow::next)
      instruction.step(warp, instruction, active);
    else if (!steer(warp, group, instruction, active))
      break;
  } while (code[group.next].rank > others);
  done -= group.waiting; /* it will try that instruction again */
  warp.block->counts->instructions += done;
  warp.block->counts->lane_instructions += done * lane_count;
}

void run_warp(Warp &warp) {
  while (!warp.groups.empty()) {
    Group group = take_first(warp);
    run_group(warp, group);
    put_aside(warp, group);
    if (warp.current->flow == Flow::block_barrier && !group.waiting &&
        guarded(warp, *warp.current, group.lanes) == warp.live)
      return;
  }
}

} // namespace ptx
