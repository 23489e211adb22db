/* The steps that carry out instructions, by family. */
#ifndef GPART_TESTS_PTX_STEPS_HPP
#define GPART_TESTS_PTX_STEPS_HPP

#include "tests/ptx/warp.hpp"

#include <initializer_list>
#include <type_traits>

namespace ptx {

/* "cvt.rzi.u32.f64" has the name "cvt.rzi", the type "u32" and the source type "f64". */
struct Opcode {
  std::string name;
  std::string_view type, source_type;
  bool synchronises = false;
};

/* Each returns NULL for what is not of its family. */
Step arithmetic_step(const Opcode &opcode);
Step bit_step(const Opcode &opcode);
Step memory_step(const Opcode &opcode);
Step collective_step(const Opcode &opcode);

struct NamedStep {
  std::string_view name;
  Step step;
};

inline Step find_step(std::string_view name, std::initializer_list<NamedStep> steps) {
  for (const NamedStep &named : steps)
    if (named.name == name)
      return named.step;
  return nullptr;
}

/* Calls `choose` with a value of the integer type that `type` names, if it names one. */
template <class Choose> Step for_integer(std::string_view type, Choose choose) {
  if (type.empty() || type[0] == 'f')
    return nullptr;
  const bool is_signed = type[0] == 's';
  if (type.substr(1) == "8")
    return is_signed ? choose(int8_t{}) : choose(uint8_t{});
  if (type.substr(1) == "16")
    return is_signed ? choose(int16_t{}) : choose(uint16_t{});
  if (type.substr(1) == "32")
    return is_signed ? choose(int32_t{}) : choose(uint32_t{});
  if (type.substr(1) == "64")
    return is_signed ? choose(int64_t{}) : choose(uint64_t{});
  return nullptr;
}

template <class T> constexpr unsigned bits_of = 8 * sizeof(T);

template <class T> T from_word(Word word) {
  if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<double>(word);
  else
    return static_cast<T>(word);
}

template <class T> Word to_word(T value) {
  if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<Word>(value);
  else
    return static_cast<Word>(value);
}

template <class Function, class Result, class... Sources, size_t... Index>
Step make_step(Result (Function::* /* call */)(Sources...) const,
               std::index_sequence<Index...> /* sources */) {
  return [](Warp &warp, const Instruction &instruction, Mask active) {
    const Lanes *const sources[] = {&warp.operand(instruction, 1 + Index)...};
    assign(warp.operand(instruction, 0), active, [&](Word lane) {
      return to_word(Function{}(from_word<Sources>(sources[Index]->at[lane])...));
    });
  };
}

template <class Function, class Result, class... Sources>
Step make_step(Result (Function::*call)(Sources...) const) {
  return make_step(call, std::index_sequence_for<Sources...>{});
}

/* The step that sets the first operand to a function of the others, which are read as the types of
 * its parameters. It is called for idle lanes too, so it must take any values. */
template <class Function> Step each_lane(Function /* function */) {
  return make_step(&Function::operator());
}

} // namespace ptx

#endif
