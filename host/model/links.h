/* Links, hops and their limits, which host and device code share. Valid as C and as CUDA C++. */
#ifndef GPART_HOST_MODEL_LINKS_H
#define GPART_HOST_MODEL_LINKS_H

#include "host/runtime/basics.h"

enum { GP_MAX_PARTS = 4096, GP_MAX_HOPS = 16, GP_MAX_TRAIL_DEPTH = 12 };

/* Bits: which triples are attributes. */
enum { GP_ATTACH_LITERALS = 1, GP_ATTACH_TYPE = 2 };

/* Bits: the direction of a hop. */
enum { GP_FORWARD = 1, GP_REVERSE = 2, GP_BOTH = 3 };

/* What tells links from attributes in one graph under one --attach. */
typedef struct {
  uint32_t attached_predicate;      /* the index of rdf:type if it is attached, or GP_NONE */
  const uint32_t *attached_objects; /* a bit for each term: it is a literal, and those attach */
  const uint32_t *hubs;             /* a bit for each term, or NULL if no hub is split */
} gp_link_rule;

GP_RULE bool gp_bit(const uint32_t *bits, uint64_t index) {
  return (bits[index / 32] >> (index % 32)) & 1U;
}

GP_RULE bool gp_is_link(gp_link_rule rule, uint32_t predicate, uint32_t object) {
  return predicate != rule.attached_predicate && !gp_bit(rule.attached_objects, object);
}

/* A link into a hub is stored with its subject, and is never followed in reverse. */
GP_RULE bool gp_is_hub(gp_link_rule rule, uint32_t term) {
  return rule.hubs && gp_bit(rule.hubs, term);
}

GP_RULE bool gp_enters_hub(gp_link_rule rule, uint32_t predicate, uint32_t object) {
  return gp_is_hub(rule, object) && gp_is_link(rule, predicate, object);
}

#endif
