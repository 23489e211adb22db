#include "io/staged/staged.h"

#include "host/runtime/phase.h"
#include "host/runtime/threads.h"
#include "io/file/checksum.h"
#include "io/file/draft.h"
#include "io/file/file.h"
#include "io/file/soundness.h"
#include "io/staged/layout.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 20 };

typedef enum { ONLY_SUM, READ_AND_SUM, WRITE } action;

/* Goes through the arrays in blocks, in parallel, and returns their checksum unless it writes. */
static uint64_t for_blocks(const gp_file *file, const gp_staged *staged, action what) {
  uint64_t sum = 0;
  for (uint64_t a = 0; a < GP_STAGED_ARRAYS; a++) {
    const gp_array *array = &staged->arrays[a];
    const uint64_t bytes = array->count * array->width;
#pragma omp parallel for num_threads(gp_threads_for(file->ctx, bytes / 256)) reduction(+ : sum)
    for (uint64_t at = 0; at < bytes; at += BLOCK_BYTES) {
      char *block = (char *)staged->data[a] + at;
      const size_t length = bytes - at < BLOCK_BYTES ? bytes - at : BLOCK_BYTES;
      if (what == WRITE)
        gp_file_fill(file, block, length, array->offset + at);
      else if (what == ONLY_SUM || !gp_file_read(file, block, length, array->offset + at))
        sum += gp_checksum_bytes(block, length, at + a);
    }
  }
  return sum;
}

bool gp_is_staged(const char *path) {
  static const char signature[] = "\x89HDF\r\n\x1a\n";
  struct stat info;
  const int fd =
      stat(path, &info) == 0 && S_ISREG(info.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
  if (fd < 0)
    return false;
  char start[sizeof signature - 1];
  const bool staged = pread(fd, start, sizeof start, 0) == sizeof start &&
                      memcmp(start, signature, sizeof start) == 0;
  close(fd);
  return staged;
}

static gpart_status check_replaceable(gpart_context *ctx, const char *path) {
  /* In a context of its own, since its failure is only an answer. */
  gpart_context probe;
  gp_context_init(&probe);
  gp_staged staged = gp_staged_empty;
  gp_layout layout = gp_staged_layout(&staged);
  layout.version = UINT64_MAX;
  layout.attribute_count = layout.array_count = 0;
  const gpart_status status =
      gp_is_staged(path) ? gp_layout_read(&probe, path, &layout) : GPART_BAD_INPUT;
  if (status == GPART_BAD_INPUT)
    gp_fail(ctx, GPART_BAD_USAGE,
            "%s is not a staged graph, so --force will not replace it; remove it, or choose "
            "another output",
            path);
  else if (status)
    gp_fail(ctx, status, "%s", probe.message);
  gp_context_destroy(&probe);
  return gp_status(ctx);
}

gpart_status gp_stage_check(gpart_context *ctx, const char *path, bool force) {
  return gp_target_check(ctx, &(gp_target){path, force, check_replaceable});
}

static void set_array(gp_staged *staged, int array, void *data, uint64_t count) {
  staged->data[array] = data;
  staged->arrays[array].count = count;
}

static gpart_status describe(gp_scope *scope, const gp_graph *graph, gp_staged *staged) {
  const uint64_t terms = graph->terms.count, memberships = graph->membership_count;
  uint64_t *triples = gp_scope_alloc(scope, memberships, sizeof *triples);
  uint32_t *names = gp_scope_alloc(scope, memberships, sizeof *names);
  if (!triples || !names)
    return gp_status(scope->ctx);
#pragma omp parallel for num_threads(gp_threads_for(scope->ctx, memberships))
  for (uint64_t m = 0; m < memberships; m++) {
    triples[m] = graph->memberships[m].triple;
    names[m] = graph->memberships[m].name;
  }
  set_array(staged, GP_STAGED_TERM_OFFSETS, graph->terms.offsets, terms + 1);
  set_array(staged, GP_STAGED_TERM_TEXT, graph->terms.text, graph->terms.offsets[terms]);
  set_array(staged, GP_STAGED_PREDICATE_TERMS, graph->predicate_terms, graph->predicate_count);
  set_array(staged, GP_STAGED_SUBJECT_OFFSETS, graph->offsets, terms + 1);
  set_array(staged, GP_STAGED_PREDICATE_INDEXES, graph->predicates, graph->triple_count);
  set_array(staged, GP_STAGED_OBJECTS, graph->objects, graph->triple_count);
  set_array(staged, GP_STAGED_MEMBERSHIP_TRIPLES, triples, memberships);
  set_array(staged, GP_STAGED_MEMBERSHIP_GRAPHS, names, memberships);
  set_array(staged, GP_STAGED_SKIPPED_TEXT, (void *)graph->skipped_text.bytes,
            graph->skipped_text.length);
  staged->attributes[GP_STAGED_DUPLICATES].value = graph->duplicates;
  staged->attributes[GP_STAGED_SKIPPED].value = graph->skipped;
  staged->attributes[GP_STAGED_CHECKSUM].value =
      for_blocks(&(gp_file){.ctx = scope->ctx}, staged, ONLY_SUM);
  return gp_status(scope->ctx);
}

static gpart_status write_contents(gpart_context *ctx, gp_staged *staged, const gp_target *target) {
  uint64_t bytes = GP_HDF5_OVERHEAD_BYTES;
  for (int a = 0; a < GP_STAGED_ARRAYS; a++)
    bytes += staged->arrays[a].count * staged->arrays[a].width;
  gp_layout layout = gp_staged_layout(staged);
  gp_draft draft;
  if (!gp_draft_begin(ctx, target, bytes, &draft) &&
      !gp_layout_create(ctx, draft.path, target->path, &layout)) {
    gp_file file = gp_file_for_writing(ctx, draft.path, target->path);
    for_blocks(&file, staged, WRITE);
    gp_file_close(&file);
  }
  return gp_draft_finish(&draft);
}

gpart_status gp_stage_write(gpart_context *ctx, const gp_graph *graph, const char *path,
                            bool force) {
  gp_phase_begin(ctx, "write");
  gp_scope scope = {.ctx = ctx};
  gp_staged staged = gp_staged_empty;
  if (!describe(&scope, graph, &staged))
    write_contents(ctx, &staged, &(gp_target){path, force, check_replaceable});
  gp_phase_end(ctx);
  return gp_scope_close(&scope);
}

static bool lengths_agree(const gp_array *arrays) {
  const uint64_t rows = arrays[GP_STAGED_TERM_OFFSETS].count;
  return rows > 0 && rows <= GP_NONE && arrays[GP_STAGED_SUBJECT_OFFSETS].count == rows &&
         arrays[GP_STAGED_PREDICATE_TERMS].count < rows &&
         arrays[GP_STAGED_PREDICATE_INDEXES].count == arrays[GP_STAGED_OBJECTS].count &&
         arrays[GP_STAGED_MEMBERSHIP_TRIPLES].count == arrays[GP_STAGED_MEMBERSHIP_GRAPHS].count;
}

/* The graph owns all the arrays but those of the memberships, which go to the scope. */
static gpart_status allocate_graph(gp_scope *scope, gp_staged *staged, gp_graph *graph) {
  const gp_array *arrays = staged->arrays;
  void **data = staged->data;
  for (int a = 0; a < GP_STAGED_ARRAYS; a++)
    data[a] = gp_alloc(scope->ctx, arrays[a].count, arrays[a].width);
  gp_scope_keep(scope, data[GP_STAGED_MEMBERSHIP_TRIPLES]);
  gp_scope_keep(scope, data[GP_STAGED_MEMBERSHIP_GRAPHS]);
  *graph = (gp_graph){
      .terms = {(uint32_t)(arrays[GP_STAGED_TERM_OFFSETS].count - 1), data[GP_STAGED_TERM_OFFSETS],
                data[GP_STAGED_TERM_TEXT]},
      .predicate_count = (uint32_t)arrays[GP_STAGED_PREDICATE_TERMS].count,
      .predicate_terms = data[GP_STAGED_PREDICATE_TERMS],
      .triple_count = arrays[GP_STAGED_OBJECTS].count,
      .offsets = data[GP_STAGED_SUBJECT_OFFSETS],
      .predicates = data[GP_STAGED_PREDICATE_INDEXES],
      .objects = data[GP_STAGED_OBJECTS],
      .membership_count = arrays[GP_STAGED_MEMBERSHIP_GRAPHS].count,
      .memberships =
          gp_alloc(scope->ctx, arrays[GP_STAGED_MEMBERSHIP_GRAPHS].count, sizeof(gp_membership)),
      .duplicates = staged->attributes[GP_STAGED_DUPLICATES].value,
      .skipped = staged->attributes[GP_STAGED_SKIPPED].value,
      .skipped_text = {data[GP_STAGED_SKIPPED_TEXT], arrays[GP_STAGED_SKIPPED_TEXT].count},
  };
  return gp_status(scope->ctx);
}

static gpart_status fill_graph(gpart_context *ctx, const char *path, const gp_staged *staged,
                               gp_graph *graph) {
  gp_file file = {ctx, open(path, O_RDONLY | O_CLOEXEC), path};
  if (file.fd < 0)
    return gp_fail_errno(ctx, "cannot read %s", path);
  const uint64_t checksum = for_blocks(&file, staged, READ_AND_SUM);
  if (gp_file_close(&file))
    return gp_status(ctx);
  const uint64_t *triples = staged->data[GP_STAGED_MEMBERSHIP_TRIPLES];
  const uint32_t *names = staged->data[GP_STAGED_MEMBERSHIP_GRAPHS];
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->membership_count))
  for (uint64_t m = 0; m < graph->membership_count; m++)
    graph->memberships[m] = (gp_membership){triples[m], names[m]};
  const char *flaw = gp_graph_flaw(ctx, graph, staged->arrays[GP_STAGED_TERM_TEXT].count);
  if (!flaw && checksum != staged->attributes[GP_STAGED_CHECKSUM].value)
    flaw = "its checksum does not match";
  if (flaw)
    gp_fail(ctx, GPART_BAD_INPUT, "%s is damaged: %s; stage the graph again", path, flaw);
  return gp_status(ctx);
}

gpart_status gp_stage_load(gpart_context *ctx, const char *path, gp_graph *graph) {
  *graph = (gp_graph){0};
  gp_staged staged = gp_staged_empty;
  gp_layout layout = gp_staged_layout(&staged);
  if (gp_layout_read(ctx, path, &layout))
    return gp_status(ctx);
  layout = gp_staged_layout(&staged);
  if (layout.array_count == GP_STAGED_ARRAYS && gp_layout_read(ctx, path, &layout))
    return gp_status(ctx);
  if (!lengths_agree(staged.arrays))
    return gp_fail(ctx, GPART_BAD_INPUT, "%s is damaged: the lengths of its datasets disagree",
                   path);
  gp_scope scope = {.ctx = ctx};
  if (!allocate_graph(&scope, &staged, graph))
    fill_graph(ctx, path, &staged, graph);
  const gpart_status status = gp_scope_close(&scope);
  if (status)
    gp_graph_free(ctx, graph);
  return status;
}
