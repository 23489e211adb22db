/* What the lanes of a warp do together. All that the members' masks name have arrived. */
#include "tests/emulator/stream.hpp"
#include "tests/ptx/steps.hpp"

#include <algorithm>
#include <functional>

namespace ptx {

namespace {

enum class Shuffle { up, down, butterfly, index };

/* A lane that takes no part yields poison, as its value is undefined. */
template <Shuffle Mode> void shuffle(Warp &warp, const Instruction &instruction, Mask active) {
  constexpr Word undefined = Word{emulator::poison} * 0x01010101;
  const Lanes values = warp.operand(instruction, 1);
  for_lanes(active, [&](unsigned number) {
    const auto lane = static_cast<int>(number);
    const auto given = static_cast<int>(warp.operand(instruction, 2).at[lane] & 31);
    const auto bounds = static_cast<int>(warp.operand(instruction, 3).at[lane] & 0xFFFF);
    const int segment = bounds >> 8 & 31;
    const int limit = (lane & segment) | (bounds & 31 & ~segment);
    const int wanted = Mode == Shuffle::up          ? lane - given
                       : Mode == Shuffle::down      ? lane + given
                       : Mode == Shuffle::butterfly ? lane ^ given
                                                    : (lane & segment) | (given & ~segment);
    const bool in_range = Mode == Shuffle::up ? wanted >= limit : wanted <= limit;
    const int source = in_range ? wanted : lane;
    warp.operand(instruction, 0).at[lane] = active >> source & 1 ? values.at[source] : undefined;
    warp.registers[instruction.second_result].at[lane] = in_range;
  });
}

/* Sets each active lane to a function of it and of its members. */
template <class Value>
void from_members(Warp &warp, const Instruction &instruction, Mask active, Value value) {
  const Lanes &members = warp.registers[instruction.members];
  assign(warp.operand(instruction, 0), active,
         [&](Word lane) { return value(lane, static_cast<Mask>(members.at[lane]) & active); });
}

template <class Outcome> Step vote(Outcome /* of the votes in favour, and the voters */) {
  return [](Warp &warp, const Instruction &instruction, Mask active) {
    const Mask ayes = where_true(warp.operand(instruction, 1));
    from_members(warp, instruction, active,
                 [&](Word, Mask members) { return Outcome{}(ayes & members, members); });
  };
}

template <class T> void match(Warp &warp, const Instruction &instruction, Mask active) {
  const Lanes &values = warp.operand(instruction, 1);
  from_members(warp, instruction, active, [&](Word lane, Mask members) {
    Word equal = 0;
    for (Word other = 0; other < warp_size; other++)
      equal |= Word{from_word<T>(values.at[other]) == from_word<T>(values.at[lane])} << other;
    return equal & members;
  });
}

template <class T, class Combine> Step reduction(Combine /* combine */) {
  return [](Warp &warp, const Instruction &instruction, Mask active) {
    const Lanes &values = warp.operand(instruction, 1);
    Mask summed = 0;
    T sum = 0;
    from_members(warp, instruction, active, [&](Word, Mask members) {
      if (members != summed && members != 0) {
        summed = members;
        sum = from_word<T>(values.at[std::countr_zero(members)]);
        for_lanes(members & (members - 1), [&](unsigned lane) {
          sum = static_cast<T>(Combine{}(sum, from_word<T>(values.at[lane])));
        });
      }
      return to_word(sum);
    });
  };
}

/* The grid leaves the block's threads and how many of them hold the predicate in `discarded`. */
template <class Outcome> Step block_vote(Outcome /* of the votes in favour, and the voters */) {
  return [](Warp &warp, const Instruction &instruction, Mask active) {
    const Word tally = warp.registers[discarded].at[0];
    assign(warp.operand(instruction, 0), active,
           [&](Word) { return Outcome{}(tally & all_lanes, tally >> 32); });
  };
}

void active_mask(Warp &warp, const Instruction &instruction, Mask active) {
  assign(warp.operand(instruction, 0), active, [&](Word) { return active; });
}

template <class T> Step typed(std::string_view name) {
  return find_step(name, {{"match.any", match<T>},
                          {"redux.add", reduction<T>(std::plus<Word>{})},
                          {"redux.and", reduction<T>(std::bit_and<Word>{})},
                          {"redux.or", reduction<T>(std::bit_or<Word>{})},
                          {"redux.min", reduction<T>([](T a, T b) { return std::min(a, b); })},
                          {"redux.max", reduction<T>([](T a, T b) { return std::max(a, b); })}});
}

} // namespace

Step collective_step(const Opcode &opcode) {
  const auto any = [](Word ayes, Word) { return ayes != 0; };
  const auto all = [](Word ayes, Word voters) { return ayes == voters; };
  const auto tally = [](Word ayes, Word) { return ayes; };
  const Step step = find_step(opcode.name, {{"shfl.up", shuffle<Shuffle::up>},
                                            {"shfl.down", shuffle<Shuffle::down>},
                                            {"shfl.bfly", shuffle<Shuffle::butterfly>},
                                            {"shfl.idx", shuffle<Shuffle::index>},
                                            {"vote.any", vote(any)},
                                            {"vote.all", vote(all)},
                                            {"vote.ballot", vote(tally)},
                                            {"bar.red.or", block_vote(any)},
                                            {"bar.red.and", block_vote(all)},
                                            {"bar.red.popc", block_vote(tally)},
                                            {"activemask", active_mask}});
  return step ? step : for_integer(opcode.type, [&]<class T>(T) { return typed<T>(opcode.name); });
}

} // namespace ptx
