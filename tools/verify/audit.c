#include "tools/verify/audit.h"

#include <inttypes.h>
#include <stdarg.h>

gpart_status gp_refute(const gp_audit *audit, const char *format, ...) {
  char text[GP_MESSAGE_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return gp_fail(audit->ctx, GPART_BAD_INPUT, "%s: %s", audit->all.folder.path, text);
}

gp_quote gp_audit_quote(const gp_audit *audit, gp_spo triple) {
  return gp_quote_triple(&audit->all.graph.terms, triple, GP_NONE);
}

gpart_status gp_audit_parts(const gp_audit *audit,
                            void (*check)(const gp_audit *audit, const gp_part_view *part)) {
#pragma omp parallel for num_threads(audit->ctx->threads) schedule(dynamic)
  for (uint32_t part = 0; part < audit->all.folder.part_count; part++)
    if (!gp_status(audit->ctx))
      check(audit, &audit->all.parts[part]);
  return gp_status(audit->ctx);
}

gpart_status gp_audit_count(const gp_audit *audit, const json_t *object, const char *place,
                            const char *key, uint64_t found) {
  const json_t *stated = json_object_get(object, key);
  if (!json_is_integer(stated))
    return gp_refute(audit, "the manifest has no count for %s.%s", place, key);
  if ((uint64_t)json_integer_value(stated) != found)
    return gp_refute(audit, "the manifest says that %s.%s is %lld, but it is %" PRIu64, place, key,
                     (long long)json_integer_value(stated), found);
  return GPART_OK;
}
