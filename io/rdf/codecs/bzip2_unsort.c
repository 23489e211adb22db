/* Each row of the matrix links to the row that starts one byte later in the text. Following the
 * links from the origin waits for one cache miss after another, which is most of the time of a
 * plain decoder. So the path is cut at every STRIDE-th row, several lanes walk the segments at
 * once, and the segments are then copied in order. */
#include "io/rdf/codecs/bzip2_unsort.h"

enum { LANES = 16, STRIDE = 256 };

typedef struct {
  uint32_t begin, length; /* in the bytes that the lanes wrote; 0 long if it was not walked */
  uint32_t next_row;
} segment;

typedef struct {
  uint32_t length, segment_count;
  uint32_t *links; /* next row << 8 | first byte */
  segment *segments;
  uint8_t *walked;
} matrix;

static uint32_t segments_of(uint32_t length) {
  return (length + STRIDE - 1) / STRIDE;
}

size_t gp_bzip2_unsort_words(uint32_t length) {
  return length + (segments_of(length) * sizeof(segment) + length) / sizeof(uint32_t) + 1;
}

static void link_rows(const gp_bzip2_block *block, uint32_t *links) {
  uint32_t starts[257] = {0};
  for (size_t i = 0; i < block->run_count; i++)
    starts[(block->runs[i] & 0xFF) + 1] += block->runs[i] >> 8;
  for (size_t byte = 1; byte < 256; byte++)
    starts[byte] += starts[byte - 1];
  uint32_t row = 0;
  for (size_t i = 0; i < block->run_count; i++) {
    const uint32_t byte = block->runs[i] & 0xFF, length = block->runs[i] >> 8;
    uint32_t *link = links + starts[byte];
    const uint32_t first = row << 8 | byte;
#pragma omp simd
    for (uint32_t k = 0; k < length; k++)
      link[k] = first + (k << 8);
    starts[byte] += length;
    row += length;
  }
}

/* The lanes keep step, and stop when one finds no segment left. No row is walked twice, as the
 * links are a permutation, so each lane needs an equal share of the bytes. */
static void walk_segments(const matrix *m) {
  const uint32_t *links = m->links, share = m->length / LANES;
  uint8_t *walked = m->walked;
  uint32_t rows[LANES], started = LANES;
  segment *current[LANES];
  for (uint32_t lane = 0; lane < LANES; lane++) {
    rows[lane] = lane * STRIDE;
    current[lane] = &m->segments[lane];
    current[lane]->begin = lane * share;
  }
  for (uint32_t step = 0; step < share; step++)
    for (uint32_t lane = 0, at = step; lane < LANES; lane++, at += share) {
      const uint32_t link = links[rows[lane]], row = link >> 8;
      walked[at] = (uint8_t)link;
      rows[lane] = row;
      if (row % STRIDE != 0)
        continue;
      current[lane]->length = at + 1 - current[lane]->begin;
      current[lane]->next_row = row;
      if (started == m->segment_count)
        return;
      current[lane] = &m->segments[started];
      current[lane]->begin = at + 1;
      rows[lane] = started++ * STRIDE;
    }
}

/* The path of a periodic text is a shorter cycle, which is gone round several times. */
static void join_segments(const matrix *m, uint32_t row, uint8_t *text) {
  for (uint32_t at = 0; at < m->length;) {
    const segment *s = &m->segments[row / STRIDE];
    if (row % STRIDE == 0 && s->length > 0 && s->length <= m->length - at) {
      memcpy(text + at, m->walked + s->begin, s->length);
      at += s->length;
      row = s->next_row;
    } else {
      text[at++] = (uint8_t)m->links[row];
      row = m->links[row] >> 8;
    }
  }
}

void gp_bzip2_unsort(const gp_bzip2_block *block, uint32_t *scratch, uint8_t *text) {
  matrix m = {.length = block->length,
              .segment_count = segments_of(block->length),
              .links = scratch,
              .segments = (segment *)(scratch + block->length)};
  m.walked = (uint8_t *)(m.segments + m.segment_count);
  memset(m.segments, 0, m.segment_count * sizeof *m.segments);
  link_rows(block, m.links);
  if (m.segment_count >= LANES)
    walk_segments(&m);
  join_segments(&m, block->origin, text);
}
