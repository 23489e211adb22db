#include "io/rdf/statements/marks.h"

#include "host/model/spelling.h"

#include <endian.h>

/* Gathers 64 bytes, each 0 or 1, into bits. The product moves byte i's bit to place 56 + i. */
static uint64_t gather(const unsigned char *flags) {
  uint64_t bits = 0;
  for (unsigned i = 0; i < GP_MARK_BLOCK; i += 8) {
    uint64_t word = 0;
    memcpy(&word, flags + i, sizeof word);
    bits |= le64toh(word) * 0x0102040810204080U >> 56 << i;
  }
  return bits;
}

/* Written for the compiler to vectorise with whatever the target always has. */
static void mark_portably(const char *text, size_t blocks, gp_marks *marks) {
  for (size_t block = 0; block < blocks; block++, text += GP_MARK_BLOCK) {
    unsigned char iri[GP_MARK_BLOCK];
    unsigned char string[GP_MARK_BLOCK];
    for (unsigned i = 0; i < GP_MARK_BLOCK; i++) {
      iri[i] = gp_plain_in_iri((unsigned char)text[i]);
      string[i] = gp_plain_in_string((unsigned char)text[i]);
    }
    marks[block] = (gp_marks){{~gather(iri), ~gather(string)}};
  }
}

#if defined(__x86_64__)
#include <immintrin.h>

/* A set of ASCII bytes as a table for a byte shuffle: entry `low` has bit `high` set if the byte
 * with those two nibbles is a member. */
static __m128i table_of(bool (*member)(unsigned char)) {
  unsigned char table[16] = {0};
  for (unsigned char c = 0; c < 0x80; c++)
    table[c & 15] |= (unsigned char)(member(c) << (c >> 4));
  return _mm_loadu_si128((const __m128i *)table);
}

/* The shuffle gives 0 for a byte beyond ASCII, which is so in no set. */
__attribute__((target("avx2"))) static uint64_t outside(__m256i table, __m256i bytes) {
  const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(7));
  const __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x((long long)0x8040201008040201U), high);
  const __m256i member = _mm256_and_si256(_mm256_shuffle_epi8(table, bytes), bit);
  return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(member, _mm256_setzero_si256()));
}

__attribute__((target("avx2"))) static void mark_avx2(const char *text, size_t blocks,
                                                      gp_marks *marks) {
  const __m256i iri = _mm256_broadcastsi128_si256(table_of(gp_plain_in_iri));
  const __m256i string = _mm256_broadcastsi128_si256(table_of(gp_plain_in_string));
  for (size_t block = 0; block < blocks; block++, text += GP_MARK_BLOCK) {
    const __m256i first = _mm256_loadu_si256((const __m256i *)text);
    const __m256i second = _mm256_loadu_si256((const __m256i *)text + 1);
    marks[block].bits[GP_IN_IRI] = outside(iri, first) | outside(iri, second) << 32;
    marks[block].bits[GP_IN_STRING] = outside(string, first) | outside(string, second) << 32;
  }
}
#endif

void gp_mark(const char *text, size_t blocks, gp_marks *marks, bool portable) {
  (void)portable;
#if defined(__x86_64__)
  if (!portable && __builtin_cpu_supports("avx2")) {
    mark_avx2(text, blocks, marks);
    return;
  }
#endif
  mark_portably(text, blocks, marks);
}
