/* Writes to one file wait for each other in the kernel, so each thread takes a part of its own for
 * as long as there are any. Then it helps with the chunks that others have left. */
#include "io/folder/write/parts.h"

#include "io/file/file.h"
#include "io/folder/write/compressor.h"
#include "io/folder/write/lines.h"
#include "io/folder/write/part_file.h"

#include <omp.h>

typedef struct {
  gp_plan *plan;
  atomic_uint parts_taken;
  _Atomic uint64_t steps_done;
  pthread_mutex_t lock; /* guards the places of compressed chunks */
  pthread_cond_t placed;
} crew;

typedef struct {
  crew *crew;
  gp_compressor compressor;
  char *text;
  size_t capacity;
} worker;

static void count_step(crew *all) {
  const gp_plan *plan = all->plan;
  gp_progress(plan->ctx, ++all->steps_done, plan->chunk_count + plan->placement->part_count);
}

static gp_text format_chunk(worker *self, const gp_shard_chunk *chunk) {
  const gp_plan *plan = self->crew->plan;
  if (!gp_reserve(plan->ctx, (void *)&self->text, &self->capacity, chunk->bytes + GP_LINES_SLACK,
                  1))
    return (gp_text){"", 0};
  gp_walk walk = chunk->start;
  gp_triple_batch batch;
  char *end = self->text;
  for (uint32_t b = 0; b < chunk->batches && gp_walk_next(&walk, plan->graph, &batch); b++)
    end = gp_lines_write(plan->graph, &batch, end);
  return (gp_text){self->text, chunk->bytes};
}

/* Chunks are taken in order, and each that is taken comes here even after a failure, so the wait
 * always ends. */
static uint64_t place_in_turn(crew *all, gp_part_plan *part, size_t chunk, size_t bytes) {
  pthread_mutex_lock(&all->lock);
  while (part->chunks_placed != chunk)
    pthread_cond_wait(&all->placed, &all->lock);
  const uint64_t offset = part->placed_bytes;
  part->placed_bytes += bytes;
  part->chunks_placed++;
  pthread_cond_broadcast(&all->placed);
  pthread_mutex_unlock(&all->lock);
  return offset;
}

static void write_chunk(worker *self, const gp_file *file, gp_part_plan *part, size_t chunk) {
  gp_text text = format_chunk(self, &part->chunks[chunk]);
  uint64_t offset = part->chunks[chunk].offset;
  if (self->compressor.kind != GP_COMPRESS_NONE) {
    text = gp_compress(&self->compressor, text);
    offset = place_in_turn(self->crew, part, chunk, text.length);
  }
  gp_file_write(file, text.bytes, text.length, offset);
  count_step(self->crew);
}

static void write_chunks_left(worker *self, uint32_t index) {
  const gp_plan *plan = self->crew->plan;
  gpart_context *ctx = plan->ctx;
  gp_part_plan *part = &plan->parts[index];
  if (part->chunks_taken >= part->chunk_count || gp_status(ctx))
    return;
  char *path = gp_format(ctx, "%s/%s", plan->folder,
                         gp_shard_name(plan->shards, plan->first_part + index).text);
  if (!path)
    return;
  gp_file file = gp_file_for_writing(ctx, path, plan->output);
  while (!gp_status(ctx)) {
    const size_t chunk = part->chunks_taken++;
    if (chunk >= part->chunk_count)
      break;
    write_chunk(self, &file, part, chunk);
  }
  gp_file_close(&file);
  gp_free(ctx, path);
}

static void work(crew *all) {
  gp_plan *plan = all->plan;
  const uint32_t k = plan->placement->part_count;
  gp_scope scope = {.ctx = plan->ctx};
  worker self = {.crew = all, .compressor = {.ctx = plan->ctx, .kind = plan->shards.compression}};
  gp_part_writer *writer = NULL;
  for (uint32_t part = all->parts_taken++; part < k; part = all->parts_taken++) {
    writer = writer ? writer : gp_part_writer_new(&scope, plan);
    if (!writer || gp_part_write(writer, part))
      break;
    count_step(all);
    write_chunks_left(&self, part);
  }
  for (uint32_t i = 0; i < k; i++)
    write_chunks_left(&self, (i + (uint32_t)omp_get_thread_num()) % k);
  gp_compressor_free(&self.compressor);
  gp_free(plan->ctx, self.text);
  gp_scope_close(&scope);
}

gpart_status gp_parts_write(gp_plan *plan) {
  crew all = {.plan = plan, .lock = PTHREAD_MUTEX_INITIALIZER, .placed = PTHREAD_COND_INITIALIZER};
#pragma omp parallel num_threads(plan->ctx->threads)
  work(&all);
  pthread_cond_destroy(&all.placed);
  pthread_mutex_destroy(&all.lock);
  return gp_status(plan->ctx);
}
