/* Loads, stores and atomics. Each is checked for its bounds and alignment, and counted. */
#include "tests/emulator/stream.hpp"
#include "tests/ptx/steps.hpp"

#include <algorithm>
#include <cstring>

namespace ptx {

namespace {

constexpr Word sector_bytes = 32;

Word address_of(const char *pointer) {
  return reinterpret_cast<Word>(pointer);
}

char *pointer_to(Word address) {
  return std::bit_cast<char *>(address);
}

/* Where a space starts, for a lane. A generic address is the host's own. */
struct Window {
  Word start, stride, bytes;
};

Window window_of(const Warp &warp, Space space) {
  const Block &block = *warp.block;
  const Word frame = block.kernel->local_bytes;
  switch (space) {
  case Space::shared:
    return {address_of(block.shared.data()), 0, block.shared.size()};
  case Space::local:
    return {address_of(block.local.data()) + warp.first_thread * frame, frame, frame};
  case Space::parameter:
    return {address_of(block.parameters), 0, block.kernel->parameter_bytes};
  default:
    return {0, 0, 0};
  }
}

unsigned count_sectors(const Lanes &addresses, Mask active) {
  Word seen[warp_size];
  Word filter[8] = {}; /* a bit for each sector modulo 512, which spares most searches */
  unsigned count = 0;
  for_lanes(active, [&](unsigned lane) {
    const Word sector = addresses.at[lane] / sector_bytes;
    if (count > 0 && seen[count - 1] == sector)
      return;
    Word &word = filter[sector / 64 % 8];
    if (word >> sector % 64 & 1 && std::find(seen, seen + count, sector) != seen + count)
      return;
    word |= Word{1} << sector % 64;
    seen[count++] = sector;
  });
  return count;
}

/* As count_sectors(), and quicker for the usual request, whose lanes lie within 64 sectors. */
unsigned count_near_sectors(const Lanes &addresses, Word lowest) {
  Word touched = 0;
  for (const Word address : addresses.at)
    touched |= Word{1} << (address / sector_bytes - lowest / sector_bytes);
  return std::popcount(touched);
}

bool in_any_window(const Warp &warp, unsigned lane, Word address, Word bytes) {
  return std::ranges::any_of(
      std::initializer_list<Space>{Space::shared, Space::local, Space::parameter},
      [&](Space space) {
        const Window window = window_of(warp, space);
        const Word offset = address - window.start - lane * window.stride;
        return offset < window.bytes && offset + bytes <= window.bytes;
      });
}

/* For lanes that are not all in one array. Returns those that are in device memory. */
Mask check_each(const Warp &warp, Space space, const Lanes &addresses, Mask active, Word bytes) {
  Mask on_device = 0;
  for_lanes(active, [&](unsigned lane) {
    const Word address = addresses.at[lane];
    if (emulator::in_live_array(pointer_to(address), bytes))
      on_device |= 1U << lane;
    else if (space == Space::global || !in_any_window(warp, lane, address, bytes))
      emulator::fault("overrun: lane %u is outside every device array", lane);
  });
  return on_device;
}

struct Extent {
  Word lowest, highest, any_bits;
};

Extent extent_of(const Lanes &addresses) {
  Extent extent = {~Word{0}, 0, 0};
  for (const Word address : addresses.at) {
    extent.lowest = std::min(extent.lowest, address);
    extent.highest = std::max(extent.highest, address);
    extent.any_bits |= address;
  }
  return extent;
}

/* Checks and counts an access that may be to device memory. */
void request(const Warp &warp, Space space, const Lanes &addresses, Extent extent, Mask active,
             Word bytes) {
  const Word span = extent.highest - extent.lowest;
  const bool in_one_array =
      span <= INT64_MAX && emulator::in_live_array(pointer_to(extent.lowest), span + bytes);
  const Mask on_device = in_one_array ? active : check_each(warp, space, addresses, active, bytes);
  Counts &counts = *warp.block->counts;
  counts.requests += on_device != 0;
  counts.sectors += in_one_array && span < 63 * sector_bytes
                        ? count_near_sectors(addresses, extent.lowest)
                        : count_sectors(addresses, on_device);
}

/* The host's address for each lane. An idle lane gets that of an active one. */
Lanes locate(Warp &warp, const Instruction &instruction, unsigned operand, Mask active,
             Word bytes) {
  const Lanes &base = warp.operand(instruction, operand);
  const bool windowed = instruction.space != Space::generic && instruction.space != Space::global;
  const Word kept = windowed ? UINT32_MAX : UINT64_MAX;
  const Word first = base.at[std::countr_zero(active)];
  Lanes addresses;
  for (Word lane = 0; lane < warp_size; lane++) {
    const Word own = base.at[lane];
    addresses.at[lane] = ((Word{active} >> lane & 1 ? own : first) + instruction.offset) & kept;
  }
  const Extent extent = extent_of(addresses);
  if (extent.any_bits & (bytes - 1))
    emulator::fault("a misaligned access");
  if (windowed) {
    const Window window = window_of(warp, instruction.space);
    if (extent.highest + bytes > window.bytes)
      emulator::fault("overrun: an access at %zu of %zu bytes", extent.highest, window.bytes);
    for (Word lane = 0; lane < warp_size; lane++)
      addresses.at[lane] += window.start + lane * window.stride;
    return addresses;
  }
  request(warp, instruction.space, addresses, extent, active, bytes);
  return addresses;
}

template <class T> T read(Word address) {
  T value;
  memcpy(&value, pointer_to(address), sizeof value);
  return value;
}

template <class T> void write(Word address, T value) {
  memcpy(pointer_to(address), &value, sizeof value);
}

/* A parameter that is named, and not reached through a register, is the same in every lane. */
template <class T> void load_parameter(Warp &warp, const Instruction &instruction, Mask active) {
  for (unsigned i = 0; i < instruction.width; i++) {
    const Word offset = instruction.offset + i * sizeof(T);
    const Word value = to_word(read<T>(address_of(warp.block->parameters) + offset));
    assign(warp.operand(instruction, i), active, [=](Word) { return value; });
  }
}

template <class T> void load(Warp &warp, const Instruction &instruction, Mask active) {
  const unsigned width = instruction.width;
  if (instruction.space == Space::parameter && instruction.operands[width] == zero)
    return load_parameter<T>(warp, instruction, active);
  const Lanes addresses = locate(warp, instruction, width, active, width * sizeof(T));
  for (unsigned i = 0; i < width; i++)
    assign(warp.operand(instruction, i), active,
           [&](Word lane) { return to_word(read<T>(addresses.at[lane] + i * sizeof(T))); });
}

template <class T> void store(Warp &warp, const Instruction &instruction, Mask active) {
  const Lanes addresses = locate(warp, instruction, 0, active, instruction.width * sizeof(T));
  for (unsigned i = 0; i < instruction.width; i++) {
    const Lanes &from = warp.operand(instruction, 1 + i);
    for_lanes(active, [&](unsigned lane) {
      write(addresses.at[lane] + i * sizeof(T), from_word<T>(from.at[lane]));
    });
  }
}

template <class T, class Update> Step atomic(Update /* of the old value and two operands */) {
  return [](Warp &warp, const Instruction &instruction, Mask active) {
    const Lanes addresses = locate(warp, instruction, 1, active, sizeof(T));
    for_lanes(active, [&](unsigned lane) {
      const T old = read<T>(addresses.at[lane]);
      const T a = from_word<T>(warp.operand(instruction, 2).at[lane]);
      const T b = from_word<T>(warp.operand(instruction, 3).at[lane]);
      write(addresses.at[lane], static_cast<T>(Update{}(old, a, b)));
      warp.operand(instruction, 0).at[lane] = to_word(old);
    });
  };
}

/* Between an address in a space and a generic one. */
template <int Sign> void convert_address(Warp &warp, const Instruction &instruction, Mask active) {
  const Window window = window_of(warp, instruction.space);
  const Lanes &from = warp.operand(instruction, 1);
  assign(warp.operand(instruction, 0), active,
         [&](Word lane) { return from.at[lane] + Sign * (window.start + lane * window.stride); });
}

template <class T> Step typed(std::string_view name) {
  return find_step(name,
                   {{"ld", load<T>},
                    {"st", store<T>},
                    {"cvta", convert_address<1>},
                    {"cvta.to", convert_address<-1>},
                    {"atom.add", atomic<T>([](Word old, Word a, T) { return old + a; })},
                    {"atom.and", atomic<T>([](T old, T a, T) { return old & a; })},
                    {"atom.or", atomic<T>([](T old, T a, T) { return old | a; })},
                    {"atom.xor", atomic<T>([](T old, T a, T) { return old ^ a; })},
                    {"atom.min", atomic<T>([](T old, T a, T) { return std::min(old, a); })},
                    {"atom.max", atomic<T>([](T old, T a, T) { return std::max(old, a); })},
                    {"atom.exch", atomic<T>([](T, T a, T) { return a; })},
                    {"atom.cas", atomic<T>([](T old, T a, T b) { return old == a ? b : old; })}});
}

} // namespace

Step memory_step(const Opcode &opcode) {
  if (opcode.type == "f64")
    return find_step(opcode.name, {{"ld", load<double>}, {"st", store<double>}});
  return for_integer(opcode.type, [&]<class T>(T) { return typed<T>(opcode.name); });
}

} // namespace ptx
