#include "io/folder/write/part_file.h"

#include "io/file/file.h"

#include <string.h>

enum { COLUMN_BYTES = 128 << 10 };

/* The end of a dataset that is being filled. */
typedef struct {
  uint64_t offset; /* of the buffer in the file */
  size_t length;
  char buffer[COLUMN_BYTES];
} column;

struct gp_part_writer {
  gp_plan *plan;
  uint32_t part;
  gp_file file;
  gp_used_terms terms;
  column columns[GP_PART_ARRAYS];
};

gp_part_writer *gp_part_writer_new(gp_scope *scope, gp_plan *plan) {
  gp_part_writer *writer = gp_scope_alloc(scope, 1, sizeof *writer);
  if (!writer || gp_used_terms_init(scope, plan->graph->terms.count, &writer->terms))
    return NULL;
  writer->plan = plan;
  return writer;
}

static void write_through(gp_part_writer *writer, column *to, const void *bytes, size_t length) {
  gp_file_write(&writer->file, bytes, length, to->offset);
  to->offset += length;
}

static void flush(gp_part_writer *writer, column *to) {
  write_through(writer, to, to->buffer, to->length);
  to->length = 0;
}

static void put(gp_part_writer *writer, int array, const void *bytes, size_t length) {
  column *to = &writer->columns[array];
  if (length > COLUMN_BYTES - to->length)
    flush(writer, to);
  if (length > COLUMN_BYTES) {
    write_through(writer, to, bytes, length);
  } else {
    memcpy(to->buffer + to->length, bytes, length);
    to->length += length;
  }
}

/* At most a batch of them. */
static void put_ids(gp_part_writer *writer, int array, const uint32_t *terms, uint32_t count) {
  GP_ASSERT(count <= GP_BATCH);
  const gp_graph *graph = writer->plan->graph;
  uint32_t ids[GP_BATCH];
  for (uint32_t i = 0; graph->ids && i < count; i++)
    ids[i] = gp_global_id(graph, terms[i]);
  put(writer, array, graph->ids ? ids : terms, count * sizeof *ids);
}

static void put_memberships(gp_part_writer *writer, const gp_triple_batch *batch,
                            uint64_t first_row) {
  for (uint32_t i = 0; i < batch->count; i++) {
    const uint64_t row = first_row + i;
    for (uint64_t m = batch->memberships[i].begin; m < batch->memberships[i].end; m++) {
      put(writer, GP_MEMBERSHIP_TRIPLES, &row, sizeof row);
      put_ids(writer, GP_MEMBERSHIP_GRAPHS, &writer->plan->graph->memberships[m].name, 1);
    }
  }
}

static void put_triples(gp_part_writer *writer) {
  const gp_graph *graph = writer->plan->graph;
  const gp_placement *placement = writer->plan->placement;
  const uint32_t part = writer->part;
  gp_walk walk = {.runs.set = &placement->parts[part].stored};
  gp_triple_batch batch;
  uint8_t flags[GP_BATCH];
  for (uint64_t row = 0; !gp_status(writer->plan->ctx) && gp_walk_next(&walk, graph, &batch);
       row += batch.count) {
    gp_used_terms_add_batch(&writer->terms, graph, &batch);
    for (uint32_t i = 0; i < batch.count; i++)
      flags[i] = gp_primary_part(graph, placement, batch.subjects[i], batch.triples[i]) == part
                     ? GP_TRIPLE_PRIMARY
                     : 0;
    put_ids(writer, GP_SUBJECTS, batch.subjects, batch.count);
    put_ids(writer, GP_PREDICATES, batch.predicates, batch.count);
    put_ids(writer, GP_OBJECTS, batch.objects, batch.count);
    put(writer, GP_TRIPLE_FLAGS, flags, batch.count);
    if (graph->membership_count)
      put_memberships(writer, &batch, row);
  }
}

/* Terms with consecutive ids are neighbours in the text, and are copied together. */
static void put_text(gp_part_writer *writer, const uint32_t *ids, uint32_t count) {
  const gp_terms *terms = &writer->plan->graph->terms;
  for (uint32_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && ids[last + 1] == ids[last] + 1)
      last++;
    const uint64_t begin = terms->offsets[ids[first]];
    put(writer, GP_TERM_TEXT, terms->text + begin, terms->offsets[ids[last] + 1] - begin);
  }
}

static void put_segments(gp_part_writer *writer, const uint32_t *ids, uint32_t count) {
  const gp_placement *placement = writer->plan->placement;
  uint32_t segments[GP_BATCH];
  for (uint32_t i = 0; i < count; i++)
    segments[i] =
        placement->owners[ids[i]] == writer->part ? placement->schema.segment_of[ids[i]] : GP_NONE;
  put(writer, GP_TERM_SEGMENTS, segments, count * sizeof *segments);
}

static void put_terms(gp_part_writer *writer) {
  const gp_terms *terms = &writer->plan->graph->terms;
  const uint32_t *owners = writer->plan->placement->owners;
  const bool *merged = writer->plan->placement->merged;
  uint32_t ids[GP_BATCH];
  uint8_t flags[GP_BATCH];
  uint64_t ends[GP_BATCH], end = 0;
  gp_plan_add_owned(writer->plan, writer->part, &writer->terms);
  put(writer, GP_TERM_OFFSETS, &end, sizeof end);
  for (uint32_t count; (count = gp_used_terms_take(&writer->terms, ids));) {
    for (uint32_t i = 0; i < count; i++) {
      const gp_text text = gp_term_text(terms, ids[i]);
      __builtin_prefetch(text.bytes);
      end += text.length;
      ends[i] = end;
      flags[i] = owners && owners[ids[i]] == writer->part ? GP_TERM_OWNED : 0;
      flags[i] |= flags[i] && merged && merged[ids[i]] ? GP_TERM_MERGED : 0;
      flags[i] |= gp_is_hub(writer->plan->placement->vertices.rule, ids[i]) ? GP_TERM_HUB : 0;
    }
    put_ids(writer, GP_TERM_IDS, ids, count);
    put(writer, GP_TERM_FLAGS, flags, count);
    put(writer, GP_TERM_OFFSETS, ends, count * sizeof *ends);
    put_text(writer, ids, count);
    if (writer->plan->placement->schema.segment_of)
      put_segments(writer, ids, count);
  }
}

static void put_layout(gp_part_writer *writer, const gp_array *arrays) {
  gp_part_layout layout = {.magic = GP_LAYOUT_MAGIC,
                           .part = writer->plan->first_part + writer->part,
                           .array_count = GP_LAYOUT};
  for (int a = 0; a < GP_LAYOUT; a++) {
    layout.arrays[a].offset = arrays[a].offset;
    layout.arrays[a].count = arrays[a].count;
  }
  put(writer, GP_LAYOUT, &layout, sizeof layout);
  writer->plan->parts[writer->part].layout_offset = arrays[GP_LAYOUT].offset;
}

static void fill(gp_part_writer *writer, const gp_array *arrays) {
  for (int a = 0; a < GP_PART_ARRAYS; a++) {
    writer->columns[a].offset = arrays[a].offset;
    writer->columns[a].length = 0;
  }
  put_triples(writer);
  put_terms(writer);
  put_layout(writer, arrays);
  for (int a = 0; a < GP_PART_ARRAYS; a++) {
    flush(writer, &writer->columns[a]);
    GP_ASSERT(gp_status(writer->plan->ctx) ||
              writer->columns[a].offset == arrays[a].offset + arrays[a].count * arrays[a].width);
  }
}

gpart_status gp_part_write(gp_part_writer *writer, uint32_t part) {
  const gp_plan *plan = writer->plan;
  gpart_context *ctx = plan->ctx;
  gp_part_datasets datasets;
  gp_layout layout = gp_plan_layout(plan, part, &datasets);
  char *path =
      gp_format(ctx, "%s/%s", plan->folder, gp_part_file_name(plan->first_part + part).text);
  if (path && !gp_layout_create(ctx, path, plan->output, &layout)) {
    writer->part = part;
    writer->file = gp_file_for_writing(ctx, path, plan->output);
    fill(writer, datasets.arrays);
    gp_file_close(&writer->file);
  }
  gp_free(ctx, path);
  return gp_status(ctx);
}
