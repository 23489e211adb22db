#include "io/rdf/turtle/cutter.h"

#include "io/rdf/source/limits.h"

/* How far from a chunk's edge a cut is sought. */
enum { REACH = 1 << 14 };

gp_cutter gp_cutter_new(const gp_reader *reader, bool seeks) {
  const uint64_t size = reader->source->size;
  gp_cutter cutter = {reader, size > 0, .end = size, .rest.ctx = reader->ctx};
  if (cutter.seekable && seeks) {
    cutter.position = reader->begin < size ? reader->begin : size;
    cutter.end = reader->end < size ? reader->end : size;
  }
  return cutter;
}

static bool seems_to_end_piece(gp_text line) {
  while (line.length > 0 && (unsigned char)line.bytes[line.length - 1] <= ' ')
    line.length--;
  return line.length > 0 && line.bytes[0] != '#' &&
         (line.bytes[line.length - 1] == '.' || line.bytes[line.length - 1] == '}');
}

/* Gives the lines after the last cut back to the stream. */
static void cut_stream(gp_cutter *cutter, gp_chunk *chunk) {
  gp_text head = chunk->text;
  while (head.length > 0 && !seems_to_end_piece(gp_last_line(head)) &&
         chunk->text.length - head.length < REACH)
    head.length -= gp_last_line(head).length;
  const gp_text tail = gp_text_after(chunk->text, head.length);
  gp_buffer *rest = &cutter->rest;
  if (head.length == 0 || tail.length >= REACH || !gp_buffer_reserve(rest, tail.length))
    return;
  memmove(rest->bytes + tail.length, rest->bytes, rest->length);
  memcpy(rest->bytes, tail.bytes, tail.length);
  rest->length += tail.length;
  chunk->text = head;
}

uint64_t gp_cutter_take(gp_cutter *cutter, gp_chunk *chunk) {
  const gp_reader *r = cutter->reader;
  const uint64_t begin = cutter->position;
  if (cutter->seekable) {
    cutter->ended = begin + r->tuning.chunk_bytes >= cutter->end;
    cutter->position = cutter->ended ? cutter->end : begin + r->tuning.chunk_bytes;
  } else {
    cutter->ended = !gp_limited_chunk_next(r->source, &cutter->rest, r->tuning.chunk_bytes, chunk);
    cutter->position = gp_source_file(r->source)->position;
    if (!cutter->ended)
      cut_stream(cutter, chunk);
  }
  return begin;
}

/* The cut that belongs to an edge: after the first fitting line that starts within reach of it, or
 * else before the first line there. Both neighbours find the same. `edge` is within the text, or
 * before it by `lead`. */
static size_t cut_at(gp_text text, size_t lead, size_t edge, size_t reach) {
  size_t first = 0;
  if (edge > lead) {
    const size_t before = edge - lead - 1;
    first = before < text.length ? before + gp_first_line(gp_text_after(text, before)).length
                                 : text.length;
  }
  for (size_t at = first; at < text.length && lead + at < edge + reach;) {
    const gp_text line = gp_first_line(gp_text_after(text, at));
    at += line.length;
    if (seems_to_end_piece(line))
      return at;
  }
  return first;
}

static size_t reach_of(const gp_cutter *cutter) {
  const size_t usual = cutter->reader->tuning.chunk_bytes;
  return usual < REACH ? usual : REACH;
}

/* How far after its edge the chunk's text starts. The storage starts a byte before the edge. */
static size_t lead_of(const gp_chunk *chunk, uint64_t edge) {
  return chunk->text.length ? (size_t)(chunk->text.bytes - chunk->storage.bytes) - (edge > 0) : 0;
}

uint64_t gp_cutter_cut(const gp_cutter *cutter, uint64_t edge, gp_chunk *chunk) {
  gp_limited_chunk_at(cutter->reader->source, edge, reach_of(cutter), chunk);
  const size_t lead = lead_of(chunk, edge);
  return edge + lead + cut_at(chunk->text, lead, 0, reach_of(cutter));
}

void gp_cutter_fill(const gp_cutter *cutter, uint64_t begin, gp_chunk *chunk) {
  if (!cutter->seekable)
    return;
  const size_t usual = cutter->reader->tuning.chunk_bytes, reach = reach_of(cutter);
  const size_t bytes = cutter->end - begin < usual ? cutter->end - begin : usual;
  gp_limited_chunk_at(cutter->reader->source, begin, bytes + reach, chunk);
  const gp_text text = chunk->text;
  const size_t lead = lead_of(chunk, begin);
  const size_t from = begin > 0 ? cut_at(text, lead, 0, reach) : 0,
               to = cut_at(text, lead, bytes, reach);
  GP_ASSERT(from <= to);
  chunk->text = (gp_text){text.bytes + from, to - from};
}
