#include "host/containers/buffer.h"
#include "io/file/checksum.h"
#include "tools/verify/audit.h"

#include <string.h>

/* The slot that holds this spelling, or the empty one where it belongs. */
static uint32_t *slot_of(const gp_audit *audit, gp_text text) {
  for (uint64_t at = gp_checksum_bytes(text.bytes, text.length, 0);; at++) {
    uint32_t *slot = &audit->slots[at & audit->slot_mask];
    if (*slot == GP_NONE || gp_text_equal(gp_term_text(&audit->all.graph.terms, *slot), text))
      return slot;
  }
}

uint32_t gp_audit_find_term(const gp_audit *audit, gp_text text) {
  return *slot_of(audit, text);
}

gpart_status gp_audit_terms(gp_audit *audit) {
  const gp_terms *terms = &audit->all.graph.terms;
  uint64_t size = 1;
  while (size <= 2 * (uint64_t)terms->count)
    size *= 2;
  audit->slot_mask = size - 1;
  audit->slots = gp_scope_alloc(&audit->scope, size, sizeof *audit->slots);
  if (!audit->slots)
    return gp_status(audit->ctx);
  memset(audit->slots, 0xFF, size * sizeof *audit->slots);
  for (uint32_t term = 0; term < terms->count; term++) {
    const gp_text text = gp_term_text(terms, term);
    if (text.length == 0)
      continue;
    uint32_t *slot = slot_of(audit, text);
    if (*slot != GP_NONE)
      return gp_refute(audit, "a term has changed: %s has two ids, %u and %u",
                       gp_quote_text(text).text, *slot, term);
    *slot = term;
  }
  return GPART_OK;
}

uint32_t gp_audit_find_iri(const gp_audit *audit, const char *iri) {
  char *spelling = gp_format(audit->ctx, "<%s>", iri);
  const uint32_t term = spelling ? gp_audit_find_term(audit, gp_text_of(spelling)) : GP_NONE;
  gp_free(audit->ctx, spelling);
  return term;
}
