/* What the parts of the emulator share. */
#ifndef GPART_TESTS_EMULATOR_INTERNAL_HPP
#define GPART_TESTS_EMULATOR_INTERNAL_HPP

#include <cuda_runtime.h>

#if defined(__SANITIZE_ADDRESS__)
#define EMULATOR_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define EMULATOR_ASAN
#endif
#endif

#ifdef EMULATOR_ASAN
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

namespace emulator {

constexpr size_t red_zone = 256;

/* memory.cpp */
void set_memory_size(uint64_t bytes);
bool in_device_memory(const void *address);
bool is_pinned(const void *start, size_t bytes);
/* Device memory can be touched only between these two. */
void expose_memory();
void hide_memory();
/* With no work pending, stops exposing what lies past the last array: each page takes time. */
void trim_memory();

/* grid.cpp */
uint64_t draw();
bool in_shared_memory(const void *address);
/* Lets the block's other threads run. */
void yield();

/* Where the running thread stands. Two accesses are ordered if a barrier lies between them. */
struct Position {
  uint32_t launch, block, thread;
  uint32_t block_barriers, warp_barriers;
};
/* NULL outside a kernel. */
uint64_t *running_accesses();
Position position();

} // namespace emulator

#endif
