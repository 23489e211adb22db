/* A decoder gives the same bytes, positions and errors on any number of threads. */
#include "host/runtime/library.h"
#include "io/rdf/codecs/tasks.h"
#include "io/rdf/source/source.h"
#include "tests/unit/bzip2_peer.h"
#include "tests/unit/reading.h"

#include <dirent.h>
#include <lzma.h>
#include <setjmp.h>
#include <stdarg.h>
#include <zlib.h>
#include <zstd.h>

#include <cmocka.h>

typedef enum { GZIP, ZSTD, BZIP2, XZ, CODECS } codec;
enum { READ_BYTES = 50000, TEXT_BYTES = 1500000, UNIT_BYTES = 70000 };

static gpart_context ctx;               /* for the tests' own memory */
static gp_buffer text, samples[CODECS]; /* in many units */

static uint32_t draw(uint64_t *seed, uint32_t bound) {
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)(*seed >> 33) % bound;
}

/* No byte comes twice in a row, so bzip2 adds no counts to the alphabet. */
static void append_noise(gp_buffer *out, size_t length, const char *alphabet, uint32_t size) {
  uint64_t seed = length;
  assert_true(gp_buffer_reserve(out, length));
  for (uint32_t i = 0, letter = 0; i < length; i++) {
    letter = (letter + 1 + draw(&seed, size - 1)) % size;
    out->bytes[out->length++] = (char)(alphabet ? alphabet[letter] : (int)letter);
  }
}

typedef struct {
  GP_SYMBOL_MEMBER(lzma_easy_encoder);
  GP_SYMBOL_MEMBER(lzma_code);
  GP_SYMBOL_MEMBER(lzma_end);
} liblzma;

/* One stream, with a block for each `unit` bytes. */
static void append_xz(gp_buffer *out, gp_text plain, size_t unit, lzma_check check) {
  static const gp_symbol symbols[] = {GP_SYMBOL(liblzma, lzma_easy_encoder),
                                      GP_SYMBOL(liblzma, lzma_code), GP_SYMBOL(liblzma, lzma_end)};
  static const gp_library library = {GPART_LZMA_SONAME, "to test xz", symbols, 3};
  liblzma peer;
  assert_int_equal(gp_library_load(&ctx, &library, &peer), GPART_OK);
  lzma_stream z = {.next_in = (const uint8_t *)plain.bytes, .avail_out = 2 * plain.length + 999};
  assert_int_equal(peer.lzma_easy_encoder(&z, 0, check), LZMA_OK);
  assert_true(gp_buffer_reserve(out, z.avail_out));
  z.next_out = (uint8_t *)out->bytes + out->length;
  for (size_t at = 0; at < plain.length; at += unit) {
    z.avail_in = plain.length - at < unit ? plain.length - at : unit;
    assert_int_equal(peer.lzma_code(&z, LZMA_FULL_FLUSH), LZMA_STREAM_END);
  }
  assert_int_equal(peer.lzma_code(&z, LZMA_FINISH), LZMA_STREAM_END);
  out->length += z.total_out;
  peer.lzma_end(&z);
}

static void append_checked_zstd(gp_buffer *out, gp_text plain) {
  ZSTD_CCtx *z = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(z, ZSTD_c_checksumFlag, 1);
  const size_t room = ZSTD_compressBound(plain.length);
  assert_true(gp_buffer_reserve(out, room));
  const size_t length =
      ZSTD_compress2(z, out->bytes + out->length, room, plain.bytes, plain.length);
  assert_false(ZSTD_isError(length));
  out->length += length;
  ZSTD_freeCCtx(z);
}

/* bzip2 chooses its own blocks. */
static void append(gp_buffer *out, codec kind, gp_text plain, size_t unit) {
  if (kind == BZIP2)
    append_bzip2(out, plain, 1);
  else if (kind == XZ)
    append_xz(out, plain, unit, LZMA_CHECK_CRC64);
  else
    for (size_t at = 0; at == 0 || at < plain.length; at += unit)
      (kind == GZIP ? append_gzip : append_checked_zstd)(
          out, (gp_text){plain.bytes + at, plain.length - at < unit ? plain.length - at : unit});
}

typedef struct {
  gp_text packed;
  int threads;
  int layers;     /* beyond the first */
  bool bad_disk;  /* the file fails at its end */
  size_t stop_at; /* bytes after which to close, or to cancel; 0 for never */
  bool cancel;
  size_t failing_allocation;
} trial;

typedef struct {
  uint64_t length, checksum;
  uint64_t positions, moves; /* a hash of the one after each read, and how often it changed */
  char failure[GP_CAUSE_BYTES];
  gpart_status status;
  size_t allocations, peak_bytes;
} result;

typedef struct {
  gp_source source;
  trial how;
} memory_file;

static size_t read_memory(gp_source *source, char *bytes, size_t room) {
  trial *how = &((memory_file *)source)->how;
  const size_t count = gp_take_text(&how->packed, bytes, room);
  source->position += count;
  if (count == 0 && how->bad_disk)
    snprintf(source->failure, sizeof source->failure, "bad disk");
  return count;
}

static void close_memory(gp_source *source) {
  (void)source;
}

static gp_source *open_trial(gpart_context *own, trial how) {
  gp_context_init(own);
  own->threads = how.threads;
  memory_file *file = gp_alloc(own, 1, sizeof *file);
  *file = (memory_file){{.read = read_memory, .close = close_memory, .peeked.ctx = own}, how};
  own->failing_allocation = how.failing_allocation ? 1 + how.failing_allocation : 0;
  gp_source *top = &file->source;
  for (int layer = 0; layer <= how.layers; layer++) {
    gp_source *decoder = gp_decoder_open(own, top);
    top = decoder ? decoder : top;
  }
  return top;
}

static result decode(trial how) {
  static char bytes[READ_BYTES];
  gpart_context own;
  gp_source *source = open_trial(&own, how);
  result r = {0};
  uint64_t position = 0;
  for (size_t count; (count = gp_source_read(source, bytes, sizeof bytes)) > 0;) {
    r.length += count;
    r.checksum = crc32(r.checksum, (const Bytef *)bytes, (uInt)count);
    assert_true(gp_source_file(source)->position >= position);
    r.moves += gp_source_file(source)->position > position;
    position = gp_source_file(source)->position;
    r.positions = r.positions * 1000003 + position;
    const bool stop = how.stop_at && r.length >= how.stop_at;
    if (stop && !how.cancel)
      break;
    own.cancelled = stop;
  }
  snprintf(r.failure, sizeof r.failure, "%s",
           gp_source_failure(source) ? gp_source_failure(source) : "");
  gp_source_close(source);
  r.status = gp_status(&own);
  r.allocations = own.allocations - 1;
  r.peak_bytes = own.peak_bytes;
  assert_int_equal(own.bytes, 0);
  gp_context_destroy(&own);
  return r;
}

static result decode_on_any_threads(trial how) {
  how.threads = 1;
  const result one = decode(how);
  for (how.threads = 2; how.threads <= 17; how.threads += 15) {
    const result many = decode(how);
    assert_string_equal(many.failure, one.failure);
    assert_int_equal(many.length, one.length);
    assert_int_equal(many.checksum, one.checksum);
    assert_int_equal(many.positions, one.positions);
  }
  return one;
}

static void assert_gives(result r, gp_text expected) {
  assert_string_equal(r.failure, "");
  assert_int_equal(r.length, expected.length);
  assert_int_equal(r.checksum, crc32(0, (const Bytef *)expected.bytes, (uInt)expected.length));
}

static void assert_decodes(gp_buffer *packed, gp_text expected) {
  assert_gives(decode_on_any_threads((trial){.packed = gp_buffer_text(packed)}), expected);
  gp_buffer_free(packed);
}

static void many_units_and_one_are_read_alike(void **state) {
  (void)state;
  for (codec kind = 0; kind < CODECS; kind++) {
    const result r = decode_on_any_threads((trial){.packed = gp_buffer_text(&samples[kind])});
    assert_gives(r, gp_buffer_text(&text));
    assert_true(r.moves >= samples[kind].length / GP_PIECE_BYTES);
    gp_buffer packed = {.ctx = &ctx};
    append(&packed, kind, gp_buffer_text(&text), TEXT_BYTES);
    assert_decodes(&packed, gp_buffer_text(&text));
  }
}

static void short_and_empty_streams_are_read_in_a_row(void **state) {
  (void)state;
  for (codec kind = 0; kind < CODECS; kind++) {
    gp_buffer packed = {.ctx = &ctx};
    for (size_t at = 0; at < TEXT_BYTES; at += 5000) {
      const gp_text part = {text.bytes + at, 5000};
      if (kind == XZ && at % 3 == 0)
        append_xz(&packed, part, 2000, LZMA_CHECK_CRC32);
      else
        append(&packed, kind, part, 2000);
      if (at % 7 == 0)
        append(&packed, kind, gp_text_of(""), 1);
      if (at % 11 == 0 && kind == ZSTD)
        gp_buffer_add(&packed, "\x50\x2A\x4D\x18\4\0\0\0skip", 12);
      else if (at % 11 == 0)
        gp_buffer_add(&packed, "\0\0\0\0", 4);
    }
    assert_decodes(&packed, gp_buffer_text(&text));
  }
}

/* Zeros, or a skippable frame, move two streams across the end of the first piece. */
static void a_piece_may_end_at_any_byte(void **state) {
  (void)state;
  for (codec kind = 0; kind < CODECS; kind++) {
    gp_buffer one = {.ctx = &ctx}, packed = {.ctx = &ctx};
    append(&one, kind, gp_text_of("abcabcabc"), 99);
    assert_true(gp_buffer_reserve(&packed, GP_PIECE_BYTES));
    for (size_t before = 0; before <= 2 * one.length; before++) {
      const size_t gap = GP_PIECE_BYTES - before - one.length, skipped = gap - 8;
      const uint8_t frame[] = {0x50, 0x2A, 0x4D, 0x18, skipped, skipped >> 8, skipped >> 16, 0};
      memset(packed.bytes, 0, GP_PIECE_BYTES);
      memcpy(packed.bytes, one.bytes, one.length);
      memcpy(packed.bytes + one.length, frame, kind == ZSTD ? sizeof frame : 0);
      packed.length = one.length + gap;
      gp_buffer_add(&packed, one.bytes, one.length);
      gp_buffer_add(&packed, one.bytes, one.length);
      assert_gives(decode((trial){.packed = gp_buffer_text(&packed), .threads = 1}),
                   gp_text_of("abcabcabcabcabcabcabcabcabc"));
    }
    gp_buffer_free(&one);
    gp_buffer_free(&packed);
  }
}

static size_t count_guesses(const gp_codec *kind, gp_text packed) {
  size_t count = 0;
  for (size_t bit = 0; (bit = kind->guess(packed, bit)) != GP_NO_GUESS; bit++)
    count++;
  return count;
}

/* What does not compress is stored as it is, so sound units turn up within another. */
static void a_unit_within_a_unit_is_not_taken_for_one(void **state) {
  (void)state;
  const gp_codec *const kinds[] = {[GZIP] = &gp_gzip_codec, &gp_zstd_codec, NULL, &gp_xz_codec};
  gp_buffer noise = {.ctx = &ctx};
  append_noise(&noise, TEXT_BYTES, NULL, 256);
  for (codec kind = 0; kind < CODECS; kind++) {
    if (!kinds[kind])
      continue;
    gp_buffer inner = {.ctx = &ctx}, packed = {.ctx = &ctx};
    append(&inner, kind, gp_buffer_text(&noise), UNIT_BYTES / 2);
    append(&packed, kind, gp_buffer_text(&inner), inner.length);
    assert_true(count_guesses(kinds[kind], gp_buffer_text(&packed)) > 4);
    assert_gives(decode_on_any_threads((trial){.packed = gp_buffer_text(&packed), .layers = 1}),
                 gp_buffer_text(&noise));
    assert_decodes(&packed, gp_buffer_text(&inner));
    gp_buffer_free(&inner);
  }
  gp_buffer_free(&noise);
}

/* A block's header has a bit for each byte value in use, and these spell the magic number. */
static void a_magic_number_within_a_bzip2_block_is_not_taken_for_one(void **state) {
  (void)state;
  char alphabet[48];
  uint32_t size = 0;
  for (int bit = 0; bit < 48; bit++)
    if (UINT64_C(0x314159265359) >> (47 - bit) & 1)
      alphabet[size++] = (char)(64 + bit);
  gp_buffer plain = {.ctx = &ctx}, packed = {.ctx = &ctx};
  append_noise(&plain, 1450000, alphabet, size);
  append_bzip2(&packed, gp_buffer_text(&plain), 1);
  assert_int_equal(count_guesses(&gp_bzip2_codec, gp_buffer_text(&packed)), 2 * 15);
  assert_decodes(&packed, gp_buffer_text(&plain));
  gp_buffer_free(&plain);
}

static void damage_far_into_a_file_gives_one_error(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (codec kind = 0; kind < CODECS; kind++)
    for (int round = 0; round < 3; round++) {
      gp_buffer *packed = &samples[kind];
      const size_t at = packed->length / 2 + draw(&seed, (uint32_t)packed->length / 2);
      const result cut = decode_on_any_threads((trial){.packed = {packed->bytes, at}});
      assert_non_null(strstr(cut.failure, "truncated"));
      packed->bytes[at] ^= 4;
      const result flipped = decode_on_any_threads((trial){.packed = gp_buffer_text(packed)});
      packed->bytes[at] ^= 4;
      assert_non_null(strstr(flipped.failure, "damaged"));
    }
}

/* Some bits mean nothing, such as those of gzip's date. The first 8 bytes tell the codec. */
static void no_cut_or_flipped_bit_changes_the_text_in_silence(void **state) {
  (void)state;
  const gp_text plain = {text.bytes, 200};
  for (codec kind = 0; kind < CODECS; kind++) {
    gp_buffer packed = {.ctx = &ctx};
    append(&packed, kind, (gp_text){plain.bytes, 100}, 100);
    const size_t boundary = packed.length;
    append(&packed, kind, gp_text_after(plain, 100), 100);
    for (size_t at = 8; at < packed.length; at++) {
      const result cut = decode((trial){.packed = {packed.bytes, at}, .threads = 1});
      assert_true(at == boundary || strstr(cut.failure, "truncated"));
      for (int bit = 0; bit < 8; bit++) {
        ((uint8_t *)packed.bytes)[at] ^= (uint8_t)(1U << bit);
        const result r = decode((trial){.packed = gp_buffer_text(&packed), .threads = 1});
        ((uint8_t *)packed.bytes)[at] ^= (uint8_t)(1U << bit);
        if (!r.failure[0])
          assert_gives(r, plain);
      }
    }
    gp_buffer_free(&packed);
  }
}

static void a_failure_of_the_file_shows_only_when_it_is_reached(void **state) {
  (void)state;
  gp_buffer *packed = &samples[BZIP2];
  const trial how = {.packed = gp_buffer_text(packed), .bad_disk = true};
  assert_string_equal(decode_on_any_threads(how).failure, "bad disk");
  packed->bytes[packed->length * 2 / 3] ^= 1;
  const result r = decode_on_any_threads(how);
  packed->bytes[packed->length * 2 / 3] ^= 1;
  assert_non_null(strstr(r.failure, "damaged"));
}

static void closing_cancelling_and_failed_allocations_leave_nothing(void **state) {
  (void)state;
  for (codec kind = 0; kind < CODECS; kind++) {
    trial how = {.packed = gp_buffer_text(&samples[kind]), .threads = 4, .stop_at = 700000};
    const result closed = decode(how);
    assert_int_equal(closed.length, how.stop_at);
    how.cancel = true;
    const result cancelled = decode(how);
    assert_true(cancelled.failure[0] && cancelled.length < TEXT_BYTES);
    how.stop_at = 0;
    for (size_t nth = 1; nth <= closed.allocations; nth += nth < 16 ? 1 : 3) {
      how.failing_allocation = nth;
      const result r = decode(how);
      assert_int_equal(r.status, r.allocations >= nth ? GPART_NO_RESOURCE : GPART_OK);
    }
  }
}

static void memory_does_not_follow_the_expansion(void **state) {
  (void)state;
  enum { UNIT = 8 << 20, UNITS = 32 };
  char *zeros = gp_alloc_zeroed(&ctx, UNIT, 1);
  for (codec kind = ZSTD; kind <= BZIP2; kind++) {
    gp_buffer one = {.ctx = &ctx}, packed = {.ctx = &ctx};
    append(&one, kind, (gp_text){zeros, UNIT}, UNIT);
    for (int i = 0; i < UNITS; i++)
      gp_buffer_add(&packed, one.bytes, one.length);
    const result r = decode((trial){.packed = gp_buffer_text(&packed), .threads = 2});
    assert_int_equal(r.length, (uint64_t)UNIT * UNITS);
    assert_true(r.peak_bytes < 96 << 20);
    gp_buffer_free(&one);
    gp_buffer_free(&packed);
  }
  gp_free(&ctx, zeros);
}

static int count_threads(void) {
  int count = 0;
  DIR *folder = opendir("/proc/self/task");
  assert_non_null(folder);
  while (readdir(folder))
    count++;
  closedir(folder);
  return count;
}

/* A thread that was joined may be listed a little longer, so this is the first test. */
static void threads_start_only_for_a_long_read_that_may_have_them(void **state) {
  (void)state;
  static char bytes[TEXT_BYTES];
  const int before = count_threads();
  for (int threads = 1; threads <= 4; threads += 3) {
    gpart_context own;
    gp_source *source =
        open_trial(&own, (trial){.packed = gp_buffer_text(&samples[BZIP2]), .threads = threads});
    assert_int_equal(gp_source_peek(source, 800000).length, 800000);
    assert_int_equal(count_threads(), before);
    assert_int_equal(gp_source_read(source, bytes, sizeof bytes), sizeof bytes);
    assert_true(threads == 1 ? count_threads() == before : count_threads() >= before + threads);
    gp_source_close(source);
    gp_context_destroy(&own);
  }
}

static int set_up(void **state) {
  (void)state;
  gp_context_init(&ctx);
  text.ctx = &ctx;
  append_noise(&text, TEXT_BYTES, "abcdefghijklmno\n", 16);
  for (codec kind = 0; kind < CODECS; kind++) {
    samples[kind].ctx = &ctx;
    append(&samples[kind], kind, gp_buffer_text(&text), UNIT_BYTES);
  }
  return 0;
}

static int tear_down(void **state) {
  (void)state;
  gp_buffer_free(&text);
  for (codec kind = 0; kind < CODECS; kind++)
    gp_buffer_free(&samples[kind]);
  gp_context_destroy(&ctx);
  return 0;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(threads_start_only_for_a_long_read_that_may_have_them),
      cmocka_unit_test(many_units_and_one_are_read_alike),
      cmocka_unit_test(short_and_empty_streams_are_read_in_a_row),
      cmocka_unit_test(a_piece_may_end_at_any_byte),
      cmocka_unit_test(a_unit_within_a_unit_is_not_taken_for_one),
      cmocka_unit_test(a_magic_number_within_a_bzip2_block_is_not_taken_for_one),
      cmocka_unit_test(damage_far_into_a_file_gives_one_error),
      cmocka_unit_test(no_cut_or_flipped_bit_changes_the_text_in_silence),
      cmocka_unit_test(a_failure_of_the_file_shows_only_when_it_is_reached),
      cmocka_unit_test(closing_cancelling_and_failed_allocations_leave_nothing),
      cmocka_unit_test(memory_does_not_follow_the_expansion),
  };
  return cmocka_run_group_tests(tests, set_up, tear_down);
}
