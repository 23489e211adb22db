/* MD5 and the SHA functions. */
#include "host/runtime/library.h"
#include "query/values/evaluator.h"

#include <md5.h>
#include <sha1.h>
#include <sha2.h>

struct gp_digests {
  GP_SYMBOL_MEMBER(MD5Data);
  GP_SYMBOL_MEMBER(SHA1Data);
  GP_SYMBOL_MEMBER(SHA256Data);
  GP_SYMBOL_MEMBER(SHA384Data);
  GP_SYMBOL_MEMBER(SHA512Data);
};

static bool load(gp_evaluator *e) {
  static const gp_symbol symbols[] = {
      GP_SYMBOL(gp_digests, MD5Data), GP_SYMBOL(gp_digests, SHA1Data),
      GP_SYMBOL(gp_digests, SHA256Data), GP_SYMBOL(gp_digests, SHA384Data),
      GP_SYMBOL(gp_digests, SHA512Data)};
  static const gp_library library = {GPART_MD_SONAME, "for MD5 and the SHA functions", symbols,
                                     sizeof symbols / sizeof *symbols};
  if (!e->digests && (e->digests = gp_alloc(e->ctx, 1, sizeof *e->digests)))
    gp_library_load(e->ctx, &library, e->digests);
  return e->ctx->status == GPART_OK;
}

gp_value gp_digest(gp_evaluator *e, gp_function function, const gp_value *string) {
  if (string->kind != GP_VALUE_STRING || !load(e))
    return gp_error_value();
  const gp_digests *d = e->digests;
  char hex[SHA512_DIGEST_STRING_LENGTH];
  (function == GP_FN_MD5      ? d->MD5Data
   : function == GP_FN_SHA1   ? d->SHA1Data
   : function == GP_FN_SHA256 ? d->SHA256Data
   : function == GP_FN_SHA384
       ? d->SHA384Data
       : d->SHA512Data)((const uint8_t *)string->text.bytes, string->text.length, hex);
  return gp_text_value(GP_VALUE_STRING, gp_scratch_copy(&e->scratch, gp_text_of(hex)));
}
