/* Moves, logic, shifts and bit fields. */
#include "tests/ptx/steps.hpp"

#include <algorithm>

namespace ptx {

namespace {

Word low_bits(Word count) {
  return count >= 64 ? ~Word{0} : (Word{1} << count) - 1;
}

Word shift_left(Word value, Word count) {
  return count >= 64 ? 0 : value << count;
}

template <class T> Word shift_right(T value, Word count) {
  if constexpr (std::is_signed_v<T>)
    return to_word(int64_t{value} >> (count > 63 ? 63 : count));
  else
    return count >= 64 ? 0 : Word{value} >> count;
}

template <class T> Word extract(T value, uint8_t first, uint8_t count) {
  const Word field = shift_right(value, first) & low_bits(count);
  const bool negative =
      std::is_signed_v<T> && count > 0 && (shift_right(value, first + count - 1) & 1);
  return negative ? field | ~low_bits(count) : field;
}

Word insert(Word field, Word into, uint8_t first, uint8_t count) {
  const Word mask = shift_left(low_bits(count), first);
  return (into & ~mask) | (shift_left(field, first) & mask);
}

Word reverse(Word value) {
  value = (value & 0x5555555555555555) << 1 | (value >> 1 & 0x5555555555555555);
  value = (value & 0x3333333333333333) << 2 | (value >> 2 & 0x3333333333333333);
  value = (value & 0x0F0F0F0F0F0F0F0F) << 4 | (value >> 4 & 0x0F0F0F0F0F0F0F0F);
  return __builtin_bswap64(value);
}

Word join(uint32_t low, uint32_t high) {
  return Word{high} << 32 | low;
}

/* Each four bits of the selector choose a byte, or that byte's sign. */
Word permute(Word bytes, Word selector) {
  Word result = 0;
  for (unsigned i = 0; i < 4; i++, selector >>= 4) {
    const Word byte = bytes >> (selector & 7) * 8 & 0xFF;
    result |= (selector & 8 ? (byte >> 7) * 0xFF : byte) << i * 8;
  }
  return result;
}

template <class T> void unpack(Warp &warp, const Instruction &instruction, Mask active) {
  const Lanes whole = warp.operand(instruction, 2);
  for (unsigned half = 0; half < 2; half++)
    assign(warp.operand(instruction, half), active,
           [&](Word lane) { return whole.at[lane] >> half * bits_of<T> / 2; });
}

Step of_any_type(std::string_view name) {
  return find_step(name, {{"mov", each_lane([](Word a) { return a; })},
                          {"selp", each_lane([](Word a, Word b, Word c) { return c ? a : b; })},
                          {"and", each_lane([](Word a, Word b) { return a & b; })},
                          {"or", each_lane([](Word a, Word b) { return a | b; })},
                          {"xor", each_lane([](Word a, Word b) { return a ^ b; })},
                          {"not", each_lane([](Word a) { return ~a; })}});
}

Step of_predicates(std::string_view name) {
  return find_step(name, {{"mov", each_lane([](Word a) { return a & 1; })},
                          {"and", each_lane([](Word a, Word b) { return a & b & 1; })},
                          {"or", each_lane([](Word a, Word b) { return (a | b) & 1; })},
                          {"xor", each_lane([](Word a, Word b) { return (a ^ b) & 1; })},
                          {"not", each_lane([](Word a) { return ~a & 1; })}});
}

Step of_32_bits(std::string_view name) {
  using U = uint32_t;
  return find_step(
      name,
      {{"prmt", each_lane([](U a, U b, U c) { return permute(join(a, b), c); })},
       {"shf.l.wrap", each_lane([](U a, U b, U n) { return join(a, b) << n % 32 >> 32; })},
       {"shf.r.wrap", each_lane([](U a, U b, U n) { return join(a, b) >> n % 32; })},
       {"bmsk.clamp", each_lane([](U first, U n) { return shift_left(low_bits(n), first); })}});
}

template <class T> Step of_integers(std::string_view name) {
  using U = std::make_unsigned_t<T>;
  constexpr unsigned half = bits_of<T> / 2;
  return find_step(
      name,
      {{"shl", each_lane([](Word a, uint32_t n) { return shift_left(a, n); })},
       {"shr", each_lane([](T a, uint32_t n) { return shift_right(a, n); })},
       {"bfe", each_lane([](T a, uint8_t first, uint8_t n) { return extract(a, first, n); })},
       {"bfi",
        each_lane([](Word a, Word b, uint8_t at, uint8_t n) { return insert(a, b, at, n); })},
       {"brev", each_lane([](Word a) { return reverse(a) >> (64 - bits_of<T>); })},
       {"popc", each_lane([](U a) { return std::popcount(a); })},
       {"clz", each_lane([](U a) { return std::countl_zero(a); })},
       {"mov.pack", each_lane([](Word a, Word b) { return (a & low_bits(half)) | b << half; })},
       {"mov.unpack", unpack<T>}});
}

template <class T> Step of_unsigned(std::string_view name) {
  return find_step(
      name, {{"bfind", each_lane([](T a) { return to_word(std::bit_width(a)) - 1; })},
             {"bfind.shiftamt", each_lane([](T a) { return a ? std::countl_zero(a) : -1; })}});
}

} // namespace

Step bit_step(const Opcode &opcode) {
  if (opcode.type == "pred")
    return of_predicates(opcode.name);
  if (opcode.name.starts_with("bfind"))
    return opcode.type == "u32"   ? of_unsigned<uint32_t>(opcode.name)
           : opcode.type == "u64" ? of_unsigned<uint64_t>(opcode.name)
                                  : nullptr;
  for (const auto family : {of_any_type, of_32_bits})
    if (const Step step = family(opcode.name))
      return step;
  return for_integer(opcode.type, [&]<class T>(T) { return of_integers<T>(opcode.name); });
}

} // namespace ptx
