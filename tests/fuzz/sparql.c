/* Any text is either a query or bad input with a message, and leaves no memory behind. */
#include "fuzz.h"

#include "host/model/utf8.h"
#include "query/algebra.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  gpart_context ctx;
  gp_context_init(&ctx);
  gp_query query;
  const gpart_status status =
      gp_query_parse(&ctx, (gp_text){(const char *)data, size}, "q", "http://e/a/b", &query);
  require(status == GPART_OK ? query.root != NULL : status == GPART_BAD_INPUT && ctx.message[0],
          "there is a query or a refusal");
  for (uint32_t i = 0; status == GPART_OK && i < query.constant_count; i++) {
    const gp_text term = query.constants[i];
    require(gp_utf8_valid_length(term.bytes, term.length) == term.length, "terms are UTF-8");
  }
  gp_query_free(&query);
  require(ctx.bytes == 0, "all memory is freed");
  gp_context_destroy(&ctx);
  return 0;
}
