/* Arithmetic, comparisons and conversions. */
#include "tests/ptx/steps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ptx {

namespace {

/* Wide enough for a product of two values of T. */
template <class T>
using Product =
    std::conditional_t<std::is_signed_v<T>, std::conditional_t<sizeof(T) == 8, __int128_t, int64_t>,
                       std::conditional_t<sizeof(T) == 8, __uint128_t, uint64_t>>;

template <class T> Product<T> product(T a, T b) {
  return static_cast<Product<T>>(a) * b;
}

/* PTX does not trap on a division by zero, or on one that overflows. */
template <class T> bool can_divide(T a, T b) {
  return b != 0 &&
         !(std::is_signed_v<T> && a == std::numeric_limits<T>::min() && b == static_cast<T>(-1));
}

/* A division is too slow to be done in idle lanes. */
template <class T, bool Remainder>
void divide(Warp &warp, const Instruction &instruction, Mask active) {
  for_lanes(active, [&](unsigned lane) {
    const T a = from_word<T>(warp.operand(instruction, 1).at[lane]);
    const T b = from_word<T>(warp.operand(instruction, 2).at[lane]);
    warp.operand(instruction, 0).at[lane] =
        can_divide(a, b) ? to_word(Remainder ? a % b : a / b) : ~Word{0};
  });
}

template <class T, int Sign, bool CarryIn, bool CarryOut>
void with_carry(Warp &warp, const Instruction &instruction, Mask active) {
  using Unsigned = std::make_unsigned_t<T>;
  for_lanes(active, [&](unsigned lane) {
    Word &flag = warp.registers[carry].at[lane];
    const __int128_t a = from_word<Unsigned>(warp.operand(instruction, 1).at[lane]);
    const __int128_t b = from_word<Unsigned>(warp.operand(instruction, 2).at[lane]);
    const __int128_t sum = a + Sign * (b + (CarryIn ? flag : 0));
    warp.operand(instruction, 0).at[lane] = static_cast<Word>(sum);
    if (CarryOut)
      flag = sum >> bits_of<T> != 0;
  });
}

template <class T> Step comparison(std::string_view name) {
  return find_step(name, {{"setp.eq", each_lane([](T a, T b) { return a == b; })},
                          {"setp.ne", each_lane([](T a, T b) { return a < b || a > b; })},
                          {"setp.lt", each_lane([](T a, T b) { return a < b; })},
                          {"setp.le", each_lane([](T a, T b) { return a <= b; })},
                          {"setp.gt", each_lane([](T a, T b) { return a > b; })},
                          {"setp.ge", each_lane([](T a, T b) { return a >= b; })}});
}

/* The low bits of these results depend on neither the width nor the sign. */
Step modular(std::string_view name) {
  return find_step(name, {{"add", each_lane([](Word a, Word b) { return a + b; })},
                          {"sub", each_lane([](Word a, Word b) { return a - b; })},
                          {"neg", each_lane([](Word a) { return -a; })},
                          {"mul.lo", each_lane([](Word a, Word b) { return a * b; })},
                          {"mad.lo", each_lane([](Word a, Word b, Word c) { return a * b + c; })}});
}

template <class T> Step integer(std::string_view name) {
  if (name.starts_with("setp"))
    return comparison<T>(name);
  return find_step(
      name, {{"mul.wide", each_lane([](T a, T b) { return product(a, b); })},
             {"mad.wide", each_lane([](T a, T b, Word c) { return to_word(product(a, b)) + c; })},
             {"mul.hi", each_lane([](T a, T b) { return product(a, b) >> bits_of<T>; })},
             {"min", each_lane([](T a, T b) { return a < b ? a : b; })},
             {"max", each_lane([](T a, T b) { return a > b ? a : b; })},
             {"abs", each_lane([](T a) { return a > 0 ? to_word(a) : -to_word(a); })},
             {"div", divide<T, false>},
             {"rem", divide<T, true>},
             {"add.cc", with_carry<T, 1, false, true>},
             {"addc", with_carry<T, 1, true, false>},
             {"addc.cc", with_carry<T, 1, true, true>},
             {"sub.cc", with_carry<T, -1, false, true>},
             {"subc", with_carry<T, -1, true, false>},
             {"subc.cc", with_carry<T, -1, true, true>}});
}

Step real(std::string_view name) {
  if (name.starts_with("setp"))
    return comparison<double>(name);
  return find_step(
      name, {{"add", each_lane([](double a, double b) { return a + b; })},
             {"sub", each_lane([](double a, double b) { return a - b; })},
             {"mul", each_lane([](double a, double b) { return a * b; })},
             {"div", each_lane([](double a, double b) { return a / b; })},
             {"fma", each_lane([](double a, double b, double c) { return std::fma(a, b, c); })}});
}

/* Towards zero, and saturating. */
template <class T> T truncate(double value) {
  using Limits = std::numeric_limits<T>;
  if (std::isnan(value))
    return 0;
  if (value >= static_cast<double>(Limits::max()))
    return Limits::max();
  return static_cast<T>(std::max(value, static_cast<double>(Limits::min())));
}

template <class To> Step conversion_to(const Opcode &opcode) {
  return for_integer(opcode.source_type, []<class From>(From) {
    return each_lane([](From a) { return static_cast<To>(a); });
  });
}

} // namespace

Step arithmetic_step(const Opcode &opcode) {
  if (opcode.type == "f64")
    return opcode.name == "cvt" ? conversion_to<double>(opcode) : real(opcode.name);
  return for_integer(opcode.type, [&]<class T>(T) {
    if (opcode.name == "cvt")
      return conversion_to<T>(opcode);
    if (opcode.name == "cvt.rzi" && opcode.source_type == "f64")
      return each_lane([](double a) { return truncate<T>(a); });
    const Step step = modular(opcode.name);
    return step ? step : integer<T>(opcode.name);
  });
}

} // namespace ptx
