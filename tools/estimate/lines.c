/* Counts distinct things by keeping those whose hash begins with enough zero bits. */
#include "io/rdf/source/source.h"
#include "tools/estimate/size.h"

#include <math.h>
#include <sys/stat.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { SLOTS = 1 << 15, BLOCK_BYTES = 1 << 18, LONGEST_LINE = 1 << 26 };

typedef struct {
  uint64_t hash, length; /* a free slot has length 0 */
  bool marked;           /* a triple that is a link, or a term that is no literal */
} entry;

typedef struct {
  entry slots[SLOTS], spare[SLOTS];
  int level, count; /* each entry stands for 2^level things */
} sample;

typedef struct {
  sample terms, triples;
  uint64_t statements, others;
} tally;

static void keep(sample *s, entry e) {
  if (e.hash > UINT64_MAX >> s->level || e.length == 0)
    return;
  size_t slot = e.hash % SLOTS;
  while (s->slots[slot].length && s->slots[slot].hash != e.hash)
    slot = (slot + 1) % SLOTS;
  s->count += s->slots[slot].length == 0;
  s->slots[slot] = e;
}

static void add(sample *s, entry e) {
  keep(s, e);
  while (s->count > SLOTS / 2) {
    memcpy(s->spare, s->slots, sizeof s->slots);
    memset(s->slots, 0, sizeof s->slots);
    s->level++;
    s->count = 0;
    for (size_t i = 0; i < SLOTS; i++)
      keep(s, s->spare[i]);
  }
}

static void scale_up(const sample *s, double *count, double *marked, double *bytes) {
  const double weight = ldexp(1, s->level);
  *count = weight * s->count;
  for (size_t i = 0; i < SLOTS; i++) {
    *marked += weight * s->slots[i].marked;
    *bytes += weight * (double)s->slots[i].length;
  }
}

/* The term at `*at`, which moves past it; empty if there is none. */
static gp_text next_term(const char **at, const char *end) {
  const char *start = *at;
  while (start < end && (*start == ' ' || *start == '\t' || *start == '\r'))
    start++;
  const char *stop = *at = start;
  if (start == end || (*start != '<' && *start != '_' && *start != '"'))
    return (gp_text){start, 0};
  if (*start == '"')
    for (stop++; stop < end && *stop != '"'; stop++)
      stop += *stop == '\\' && stop + 1 < end;
  const char *close = *start == '<' ? memchr(start, '>', (size_t)(end - start)) : NULL;
  while (!close && stop < end && *stop != ' ' && *stop != '\t')
    stop++;
  *at = close ? close + 1 : stop;
  return (gp_text){start, (size_t)(*at - start)};
}

static void count_line(tally *t, const char *at, const char *end) {
  gp_text terms[3];
  for (int i = 0; i < 3; i++)
    terms[i] = next_term(&at, end);
  if (terms[2].length == 0) {
    t->others += terms[0].length > 0 || (at < end && *at != '#');
    return;
  }
  entry triple = {.length = strlen("   .\n")};
  for (int i = 0; i < 3; i++) {
    const uint64_t hash = XXH3_64bits(terms[i].bytes, terms[i].length);
    add(&t->terms, (entry){hash, terms[i].length, terms[i].bytes[0] != '"'});
    triple.hash = triple.hash * 0x9E3779B97F4A7C15ULL + hash;
    triple.length += terms[i].length;
  }
  triple.marked = terms[2].bytes[0] != '"' && !gp_text_equal(terms[1], gp_text_of(GP_RDF_TYPE));
  add(&t->triples, triple);
  t->statements++;
  next_term(&at, end); /* a graph's name */
  next_term(&at, end);
  t->others += end - at > 2 && *at == '.' && memchr(at, '\r', (size_t)(end - at - 1));
  t->others += at < end && *at != '.';
}

/* A stray line changes no estimate, but more than 1% of them mean another syntax. */
static bool looks_like_lines(const tally *t) {
  return t->others <= t->statements / 100;
}

static bool count_file(gpart_context *ctx, const char *path, tally *t) {
  struct stat info;
  if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
    return false; /* it could not be read a second time, were it another syntax */
  gp_source *source = gp_source_open(ctx, path);
  if (!source)
    return false;
  gp_buffer text = {.ctx = ctx};
  size_t got = 1;
  while (got && looks_like_lines(t) && text.length < LONGEST_LINE &&
         !gp_progress(ctx, t->statements, 0) && gp_buffer_reserve(&text, BLOCK_BYTES)) {
    got = gp_source_read(source, text.bytes + text.length, BLOCK_BYTES);
    text.length += got;
    if (!got)
      text.bytes[text.length++] = '\n';
    const char *at = text.bytes, *end = at + text.length;
    for (const char *stop; (stop = memchr(at, '\n', (size_t)(end - at))); at = stop + 1)
      count_line(t, at, stop);
    text.length = (size_t)(end - at);
    memmove(text.bytes, at, text.length);
  }
  if (gp_source_failure(source))
    gp_fail(ctx, GPART_BAD_INPUT, "%s: %s", path, gp_source_failure(source));
  gp_buffer_free(&text);
  gp_source_close(source);
  return !got && looks_like_lines(t) && !gp_status(ctx);
}

bool gp_estimate_lines(gpart_context *ctx, const char *const *inputs, size_t input_count,
                       gp_size_estimate *estimate) {
  tally *t = gp_alloc_zeroed(ctx, 1, sizeof *t);
  bool counted = t != NULL;
  for (size_t i = 0; counted && i < input_count; i++)
    counted = count_file(ctx, inputs[i], t);
  if (counted) {
    *estimate = (gp_size_estimate){.statements = (double)t->statements};
    scale_up(&t->terms, &estimate->terms, &estimate->vertices, &estimate->text_bytes);
    scale_up(&t->triples, &estimate->triples, &estimate->links, &estimate->line_bytes);
  }
  gp_free(ctx, t);
  return counted;
}
