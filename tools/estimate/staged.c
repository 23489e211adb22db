#include "io/file/file.h"
#include "io/staged/layout.h"
#include "tools/estimate/size.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>

enum { SAMPLES = 4096 };

typedef struct {
  gp_file file;
  const gp_array *arrays;
} staged;

static uint64_t item(const staged *s, int which, uint64_t index) {
  const gp_array *array = &s->arrays[which];
  uint64_t value = 0;
  if (index < array->count)
    gp_file_read(&s->file, &value, array->width, array->offset + index * array->width);
  else
    gp_fail(s->file.ctx, GPART_BAD_INPUT, "%s is damaged: %s is too short; stage the graph again",
            s->file.name, array->name);
  return value;
}

static uint64_t length_of(const staged *s, uint64_t term) {
  const uint64_t length =
      item(s, GP_STAGED_TERM_OFFSETS, term + 1) - item(s, GP_STAGED_TERM_OFFSETS, term);
  return length < s->arrays[GP_STAGED_TERM_TEXT].count ? length
                                                       : s->arrays[GP_STAGED_TERM_TEXT].count;
}

static bool is_literal(const staged *s, uint64_t term) {
  return item(s, GP_STAGED_TERM_TEXT, item(s, GP_STAGED_TERM_OFFSETS, term)) == '"';
}

static bool is_type(const staged *s, uint64_t term) {
  char text[sizeof GP_RDF_TYPE - 1];
  return length_of(s, term) == sizeof text &&
         !gp_file_read(&s->file, text, sizeof text,
                       s->arrays[GP_STAGED_TERM_TEXT].offset +
                           item(s, GP_STAGED_TERM_OFFSETS, term)) &&
         memcmp(text, GP_RDF_TYPE, sizeof text) == 0;
}

static uint64_t subject_of(const staged *s, uint64_t triple) {
  uint64_t low = 0, high = s->arrays[GP_STAGED_SUBJECT_OFFSETS].count;
  while (low + 1 < high) {
    const uint64_t middle = low + (high - low) / 2;
    *(item(s, GP_STAGED_SUBJECT_OFFSETS, middle) <= triple ? &low : &high) = middle;
  }
  return low;
}

/* Steps of the golden ratio spread evenly, and fall in with no period of the data. */
static uint64_t pick(int sample, double count) {
  return (uint64_t)(fmod(sample * 0.6180339887498949, 1) * count);
}

gpart_status gp_estimate_staged(gpart_context *ctx, const char *path, gp_size_estimate *estimate) {
  gp_staged contents = gp_staged_empty;
  gp_layout layout = gp_staged_layout(&contents);
  if (gp_layout_read(ctx, path, &layout))
    return gp_status(ctx);
  staged s = {{ctx, open(path, O_RDONLY | O_CLOEXEC), path}, contents.arrays};
  if (s.file.fd < 0)
    return gp_fail_errno(ctx, "cannot read %s", path);
  *estimate =
      (gp_size_estimate){.triples = (double)s.arrays[GP_STAGED_OBJECTS].count,
                         .terms = fmax(0, (double)s.arrays[GP_STAGED_TERM_OFFSETS].count - 1),
                         .text_bytes = (double)s.arrays[GP_STAGED_TERM_TEXT].count};
  const double weight = estimate->triples / SAMPLES;
  for (int i = 0; i < SAMPLES && weight > 0 && !gp_status(ctx); i++) {
    const uint64_t triple = pick(i, estimate->triples),
                   object = item(&s, GP_STAGED_OBJECTS, triple);
    const uint64_t predicate =
        item(&s, GP_STAGED_PREDICATE_TERMS, item(&s, GP_STAGED_PREDICATE_INDEXES, triple));
    const uint64_t bytes =
        length_of(&s, subject_of(&s, triple)) + length_of(&s, predicate) + length_of(&s, object);
    estimate->line_bytes += weight * (double)(bytes + strlen("   .\n"));
    estimate->links += is_literal(&s, object) || is_type(&s, predicate) ? 0 : weight;
    estimate->vertices += is_literal(&s, pick(i, estimate->terms)) ? 0 : estimate->terms / SAMPLES;
  }
  return gp_file_close(&s.file);
}
