/* The race-hunting build: the compiler's thread-sanitizer hooks report every access of a kernel.
 *
 * Two accesses to a word race if they are by different threads of one launch, no barrier that both
 * took part in lies between them, one writes, and one is plain. That is decided from a record of
 * the word's last accesses, so it does not depend on the order that the threads happened to run in.
 * Atomics also yield at random, which varies how lock-free code interleaves. */
#include "tests/emulator/internal.hpp"

#include <cstring>
#include <vector>

namespace emulator {

struct Record {
  Position position; /* of launch 0 if there is none */
  bool plain;
};

struct Word {
  uintptr_t address;
  uint32_t launch, atomics;
  Record write, reads[2]; /* the reads are by different threads */
};

/* Open addressing. An entry of an earlier launch is free. */
static std::vector<Word> words;
static size_t word_count;
static uint32_t counted_launch;

static Word &slot_for(uintptr_t address, uint32_t launch) {
  const size_t mask = words.size() - 1;
  size_t slot = ((address >> 6) * 0x9E3779B97F4A7C15ULL >> 32) + (address >> 2 & 15);
  while (words[slot & mask].launch == launch && words[slot & mask].address != address)
    slot++;
  return words[slot & mask];
}

static void grow(uint32_t launch) {
  std::vector<Word> old(words.empty() ? 1 << 16 : 2 * words.size());
  old.swap(words);
  for (const Word &word : old)
    if (word.launch == launch)
      slot_for(word.address, launch) = word;
}

static Word &word_at(uintptr_t address, uint32_t launch) {
  if (launch != counted_launch)
    word_count = 0;
  counted_launch = launch;
  if (4 * word_count >= words.size())
    grow(launch);
  Word &word = slot_for(address, launch);
  if (word.launch != launch) {
    word = {address, launch, 0, {}, {}};
    word_count++;
  }
  return word;
}

static bool unordered(const Position &a, const Position &b, bool in_shared) {
  if (a.launch != b.launch)
    return false;
  if (a.block != b.block)
    return !in_shared;
  return a.thread != b.thread && a.block_barriers == b.block_barriers &&
         (a.thread / 32 != b.thread / 32 || a.warp_barriers == b.warp_barriers);
}

static void require_order(const Record &earlier, const Record &now, bool in_shared) {
  if ((earlier.plain || now.plain) && unordered(earlier.position, now.position, in_shared))
    fault("race in %s memory with block %u, thread %u", in_shared ? "shared" : "device",
          earlier.position.block, earlier.position.thread);
}

static void watch(uintptr_t address, Access access, bool in_shared) {
  const Record now = {position(), access == Access::read || access == Access::write};
  Word &word = word_at(address, now.position.launch);
  require_order(word.write, now, in_shared);
  if (access == Access::read || access == Access::relaxed_read) {
    const Position &last = word.reads[0].position;
    if (last.block != now.position.block || last.thread != now.position.thread)
      word.reads[1] = word.reads[0];
    word.reads[0] = now;
    return;
  }
  for (const Record &read : word.reads)
    require_order(read, now, in_shared);
  /* A thread's own atomic must not hide its plain write from the others. */
  if (now.plain || !word.write.plain || word.write.position.block != now.position.block ||
      word.write.position.block_barriers != now.position.block_barriers)
    word.write = now;
  if (access == Access::atomic && !in_shared &&
      ++word.atomics > gpart_emulator_counters.hottest_atomic)
    gpart_emulator_counters.hottest_atomic = word.atomics;
}

void note_access(const void *address, size_t bytes, Access access) {
  const bool in_shared = in_shared_memory(address);
  if ((!in_shared && !in_device_memory(address)) || !running_accesses())
    return;
  if (access == Access::atomic && draw() % 8 == 0)
    yield();
  if (!in_shared) {
    ++*running_accesses();
    if (!in_live_array(address, bytes))
      fault("overrun: an access of %zu bytes outside every device array", bytes);
  }
  for (size_t offset = 0; offset < bytes; offset += 4)
    watch(reinterpret_cast<uintptr_t>(address) + offset, access, in_shared);
}

} // namespace emulator

using emulator::Access;
using emulator::note_access;

#define HOOK(name, bytes, access)        \
  void __tsan_##name(void *address) {    \
    note_access(address, bytes, access); \
  }
#define HOOKS(bytes)                               \
  HOOK(read##bytes, bytes, Access::read)           \
  HOOK(write##bytes, bytes, Access::write)         \
  HOOK(unaligned_read##bytes, bytes, Access::read) \
  HOOK(unaligned_write##bytes, bytes, Access::write)

extern "C" {

HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)
HOOKS(16)

void __tsan_read_range(void *address, size_t bytes) {
  note_access(address, bytes, Access::read);
}

void __tsan_write_range(void *address, size_t bytes) {
  note_access(address, bytes, Access::write);
}

void *__tsan_memmove(void *to, const void *from, size_t bytes) {
  note_access(from, bytes, Access::read);
  note_access(to, bytes, Access::write);
  return memmove(to, from, bytes);
}

void *__tsan_memcpy(void *to, const void *from, size_t bytes) {
  return __tsan_memmove(to, from, bytes);
}

void *__tsan_memset(void *to, int byte, size_t bytes) {
  note_access(to, bytes, Access::write);
  return memset(to, byte, bytes);
}

void __tsan_init() {}
void __tsan_func_entry(void *) {}
void __tsan_func_exit() {}
void __tsan_vptr_read(void **) {}
void __tsan_vptr_update(void **, void *) {}
}
