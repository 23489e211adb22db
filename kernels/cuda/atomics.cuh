/* Access to words that other threads of the same kernel touch. */
#ifndef GPART_KERNELS_CUDA_ATOMICS_CUH
#define GPART_KERNELS_CUDA_ATOMICS_CUH

#include "kernels/cuda/launch.cuh"

/* In PTX's memory model a racing access must be at least relaxed: __ldcg and __stcg are only hints
 * to the cache. cuda::atomic_ref takes no bytes in older toolkits. The emulator brings its own. */
#ifdef __CUDACC__
#define GP_RELAXED(Word, Register, type, constraint)             \
  inline __device__ Word load_relaxed(const Word *word) {        \
    Register value;                                              \
    asm volatile("ld.relaxed.gpu.global." type " %0, [%1];"      \
                 : "=" constraint(value)                         \
                 : "l"(word)                                     \
                 : "memory");                                    \
    return static_cast<Word>(value);                             \
  }                                                              \
  inline __device__ void store_relaxed(Word *word, Word value) { \
    asm volatile("st.relaxed.gpu.global." type " [%0], %1;"      \
                 :                                               \
                 : "l"(word), constraint(Register{value})        \
                 : "memory");                                    \
  }
GP_RELAXED(uint8_t, uint32_t, "u8", "r")
GP_RELAXED(uint32_t, uint32_t, "u32", "r")
GP_RELAXED(uint64_t, uint64_t, "u64", "l")
#undef GP_RELAXED
#endif

namespace gp {

inline __device__ unsigned long long *as_atomic(uint64_t *word) {
  return reinterpret_cast<unsigned long long *>(word);
}

inline __device__ uint64_t atomic_add(uint64_t *word, uint64_t value) {
  return atomicAdd(as_atomic(word), static_cast<unsigned long long>(value));
}

/* Returns what the word held. */
inline __device__ uint64_t atomic_swap_if(uint64_t *word, uint64_t expected, uint64_t value) {
  return atomicCAS(as_atomic(word), static_cast<unsigned long long>(expected),
                   static_cast<unsigned long long>(value));
}

inline __device__ uint32_t saturated(uint64_t value) {
  return static_cast<uint32_t>(least(value, UINT32_MAX));
}

/* A 32-bit sum saturates. Whoever wraps it fills it afterwards, so it ends full in any order. */
inline __device__ void atomic_add(uint32_t *word, uint64_t value) {
  const uint32_t addend = saturated(value);
  if (atomicAdd(word, addend) + addend < addend)
    atomicMax(word, uint32_t{UINT32_MAX});
}

/* Adds to a 64-bit sum that is kept in two halves. Shared memory has a native 32-bit addition,
 * while most GPUs loop on compare-and-swap for a 64-bit one. */
inline __device__ void add_to_halves(uint32_t *low, uint32_t *high, uint64_t value) {
  const auto addend = static_cast<uint32_t>(value);
  const uint32_t before = atomicAdd(low, addend);
  const uint32_t carry = static_cast<uint32_t>(value >> 32) + (before + addend < before);
  if (carry != 0)
    atomicAdd(high, carry);
}

inline __device__ uint64_t join_halves(uint32_t low, uint32_t high) {
  return uint64_t{high} << 32 | low;
}

/* Reading first spares a hub's word nearly all of its atomics: it can gain only 64 bits. */
inline __device__ void set_bits(uint64_t *word, uint64_t bits) {
  if (bits != 0 && (load_relaxed(word) & bits) != bits)
    atomicOr(as_atomic(word), static_cast<unsigned long long>(bits));
}

/* Many threads may raise one flag. */
template <class Flag> __device__ void raise_flag(Flag *flag) {
  if (load_relaxed(flag) == 0)
    store_relaxed(flag, Flag{1});
}

} // namespace gp

#endif
