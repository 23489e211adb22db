#include "partitioners/shape/prefix.h"

#include "host/containers/buffer.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

typedef struct {
  uint64_t hash;
  uint32_t wanted; /* steps still to take */
} prefix;

static void step(prefix *p, const char *begin, const char *end) {
  if (begin == end)
    return;
  p->hash = XXH3_64bits_withSeed(begin, (size_t)(end - begin), p->hash);
  p->wanted--;
}

static const char *piece_end(const char *at, const char *end, bool at_colon) {
  while (at < end && *at != '/' && *at != '#' && *at != '?' && !(at_colon && *at == ':'))
    at++;
  return at;
}

static void step_through_host(prefix *p, const char *host, const char *end) {
  if (gp_text_starts_with((gp_text){host, (size_t)(end - host)}, "www."))
    host += strlen("www.");
  while (p->wanted > 0 && end > host) {
    const char *label = end;
    while (label > host && label[-1] != '.')
      label--;
    step(p, label, end);
    end = label - 1;
  }
}

static void step_through_iri(prefix *p, const char *at, const char *end) {
  const char *colon = piece_end(at, end, true);
  const bool has_host = gp_text_starts_with((gp_text){colon, (size_t)(end - colon)}, "://");
  if (has_host) {
    const char *host = colon + strlen("://");
    at = piece_end(host, end, false);
    step_through_host(p, host, at);
  }
  while (p->wanted > 0 && at < end) {
    const char *next = piece_end(at, end, !has_host);
    step(p, at, next);
    at = next + 1;
  }
}

uint64_t gp_prefix_key(gp_text term, uint32_t level, uint64_t seed) {
  prefix p = {seed, level};
  if (term.bytes[0] == '<' && level <= GP_MAX_HIERARCHY)
    step_through_iri(&p, term.bytes + 1, term.bytes + term.length - 1);
  return p.wanted == 0 ? p.hash & ~1ULL : XXH3_64bits_withSeed(term.bytes, term.length, seed) | 1U;
}
