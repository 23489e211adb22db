/* The bzip2 decoder accepts what libbz2 accepts, and gives the same bytes. */
#include "tests/fuzz/fuzz.h"
#include "tests/unit/bzip2_peer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static gpart_context ctx;
  if (ctx.threads == 0)
    gp_context_init(&ctx);
  gp_buffer packed = {.ctx = &ctx};
  gp_buffer_add(&packed, (const char *)data, size);
  const bzip2_verdict verdict = compare_bzip2(&ctx, gp_buffer_text(&packed), 1 + size % 23);
  require(verdict != BZIP2_DISAGREE, "libbz2 agrees");
  if (verdict == BZIP2_BOTH_REFUSE) {
    mend_bzip2_checksums(&packed);
    require(compare_bzip2(&ctx, gp_buffer_text(&packed), size) != BZIP2_DISAGREE,
            "libbz2 agrees once the checksums are mended");
  }
  gp_buffer_free(&packed);
  require(ctx.bytes == 0, "all memory is freed");
  return 0;
}
