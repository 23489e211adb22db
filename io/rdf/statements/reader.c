#include "io/rdf/statements/reader.h"

#include "io/rdf/source/limits.h"

#include <inttypes.h>

/* A round is long enough that waiting for its last chunk costs little, and short enough that its
 * batches take little memory. */
enum { BATCHES_PER_THREAD = 24, MAX_BATCHES = 2048 };

gpart_status gp_reader_add_batches(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  const size_t wanted = (size_t)ctx->threads * BATCHES_PER_THREAD;
  const size_t count = wanted < MAX_BATCHES ? wanted : MAX_BATCHES;
  gp_batch *batches =
      count > reader->batch_count ? gp_resize(ctx, reader->batches, count, sizeof *batches) : NULL;
  if (batches)
    reader->batches = batches;
  while (batches && reader->batch_count < count)
    batches[reader->batch_count++] = (gp_batch){.terms.text.ctx = ctx};
  return gp_status(ctx);
}

void gp_reader_free_batches(gp_reader *reader) {
#pragma omp parallel for num_threads(reader->ctx->threads) if (reader->statements.count > 1 << 16)
  for (size_t i = 0; i < reader->batch_count; i++)
    gp_batch_free(&reader->batches[i]);
  gp_free(reader->ctx, reader->batches);
}

gpart_status gp_reader_fail(gp_reader *reader, const gp_problem *problem, uint64_t lines,
                            const char *hint) {
  const char *name = reader->document.name;
  if (problem->line == 0)
    return gp_fail(reader->ctx, GPART_BAD_INPUT, "%s: %s", name, problem->cause);
  if (reader->trying) {
    reader->trying = false;
    return GPART_BAD_INPUT;
  }
  if (problem->column == 0)
    return gp_fail(reader->ctx, GPART_BAD_INPUT, "%s:%" PRIu64 ": %s%s", name,
                   reader->earlier_lines + lines + problem->line, problem->cause, hint);
  return gp_fail(reader->ctx, GPART_BAD_INPUT, "%s:%" PRIu64 ":%" PRIu64 ": %s%s", name,
                 reader->earlier_lines + lines + problem->line, problem->column, problem->cause,
                 hint);
}

gpart_status gp_reader_progress(gp_reader *reader, uint64_t position) {
  return gp_progress(reader->ctx, reader->done_bytes + position, reader->total_bytes);
}

gpart_status gp_reader_add(gp_reader *reader, gp_batch *batch) {
  const uint64_t position = gp_source_file(reader->source)->position;
  if (gp_reader_keeps(reader, position))
    gp_statements_add(&reader->statements, batch, 1);
  return gp_reader_progress(reader, position);
}

uint64_t gp_reader_count_lines(const gp_reader *reader, uint64_t bytes) {
  const size_t step = reader->tuning.chunk_bytes;
  gp_chunk chunk = {.storage.ctx = reader->ctx};
  uint64_t lines = 0;
  for (uint64_t at = 0; at < bytes && !gp_status(reader->ctx); at += step) {
    gp_limited_chunk_at(reader->source, at, bytes - at < step ? bytes - at : step, &chunk);
    lines += gp_count_lines(chunk.text);
  }
  gp_buffer_free(&chunk.storage);
  return lines;
}
