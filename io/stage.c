#include "io/stage.h"

#include "host/phase.h"
#include "host/threads.h"
#include "io/checksum.h"
#include "io/draft.h"
#include "io/file.h"
#include "io/hdf5/layout.h"
#include "io/soundness.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  TERM_OFFSETS,
  TERM_TEXT,
  PREDICATE_TERMS,
  SUBJECT_OFFSETS,
  PREDICATE_INDEXES,
  OBJECTS,
  MEMBERSHIP_TRIPLES,
  MEMBERSHIP_GRAPHS,
  SKIPPED_TEXT, /* only if statements were skipped */
  ARRAYS
};
enum { DUPLICATES, SKIPPED, CHECKSUM, ATTRIBUTES };
enum { FORMAT_VERSION = 1, BLOCK_BYTES = 1 << 20 };

typedef struct {
  gp_array arrays[ARRAYS];
  gp_attribute attributes[ATTRIBUTES];
  void *data[ARRAYS];
} contents;

static const contents schema = {
    .arrays = {{.name = "term_offsets", .width = 8},
               {.name = "term_text", .width = 1},
               {.name = "predicate_terms", .width = 4},
               {.name = "subject_offsets", .width = 8},
               {.name = "predicate_indexes", .width = 4},
               {.name = "objects", .width = 4},
               {.name = "membership_triples", .width = 8},
               {.name = "membership_graphs", .width = 4},
               {.name = "skipped_text", .width = 1}},
    .attributes = {{.name = "duplicates"}, {.name = "skipped"}, {.name = "checksum"}},
};

static gp_layout layout_of(contents *staged) {
  return (gp_layout){"gpart-graph",
                     FORMAT_VERSION,
                     "a staged graph",
                     staged->attributes,
                     ATTRIBUTES,
                     staged->arrays,
                     staged->attributes[SKIPPED].value ? ARRAYS : SKIPPED_TEXT};
}

typedef enum { ONLY_SUM, READ_AND_SUM, WRITE } action;

/* Goes through the arrays in blocks, in parallel, and returns their checksum unless it writes. */
static uint64_t for_blocks(const gp_file *file, const contents *staged, action what) {
  uint64_t sum = 0;
  for (uint64_t a = 0; a < ARRAYS; a++) {
    const gp_array *array = &staged->arrays[a];
    const uint64_t bytes = array->count * array->width;
#pragma omp parallel for num_threads(gp_threads_for(file->ctx, bytes / 256)) reduction(+ : sum)
    for (uint64_t at = 0; at < bytes; at += BLOCK_BYTES) {
      char *block = (char *)staged->data[a] + at;
      const size_t length = bytes - at < BLOCK_BYTES ? bytes - at : BLOCK_BYTES;
      if (what == WRITE)
        gp_file_write(file, block, length, array->offset + at);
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
  contents staged = schema;
  gp_layout layout = layout_of(&staged);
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

static void set_array(contents *staged, int array, void *data, uint64_t count) {
  staged->data[array] = data;
  staged->arrays[array].count = count;
}

static gpart_status describe(gp_scope *scope, const gp_graph *graph, contents *staged) {
  const uint64_t terms = graph->terms.count, memberships = graph->membership_count;
  uint64_t *triples = gp_scope_alloc(scope, memberships, sizeof *triples);
  uint32_t *names = gp_scope_alloc(scope, memberships, sizeof *names);
  if (!triples || !names)
    return gp_status(scope->ctx);
  for (uint64_t m = 0; m < memberships; m++) {
    triples[m] = graph->memberships[m].triple;
    names[m] = graph->memberships[m].name;
  }
  set_array(staged, TERM_OFFSETS, graph->terms.offsets, terms + 1);
  set_array(staged, TERM_TEXT, graph->terms.text, graph->terms.offsets[terms]);
  set_array(staged, PREDICATE_TERMS, graph->predicate_terms, graph->predicate_count);
  set_array(staged, SUBJECT_OFFSETS, graph->offsets, terms + 1);
  set_array(staged, PREDICATE_INDEXES, graph->predicates, graph->triple_count);
  set_array(staged, OBJECTS, graph->objects, graph->triple_count);
  set_array(staged, MEMBERSHIP_TRIPLES, triples, memberships);
  set_array(staged, MEMBERSHIP_GRAPHS, names, memberships);
  set_array(staged, SKIPPED_TEXT, (void *)graph->skipped_text.bytes, graph->skipped_text.length);
  staged->attributes[DUPLICATES].value = graph->duplicates;
  staged->attributes[SKIPPED].value = graph->skipped;
  staged->attributes[CHECKSUM].value = for_blocks(&(gp_file){.ctx = scope->ctx}, staged, ONLY_SUM);
  return gp_status(scope->ctx);
}

static gpart_status write_contents(gpart_context *ctx, contents *staged, const gp_target *target) {
  uint64_t bytes = GP_HDF5_OVERHEAD_BYTES;
  for (int a = 0; a < ARRAYS; a++)
    bytes += staged->arrays[a].count * staged->arrays[a].width;
  gp_layout layout = layout_of(staged);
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
  contents staged = schema;
  if (!describe(&scope, graph, &staged))
    write_contents(ctx, &staged, &(gp_target){path, force, check_replaceable});
  gp_phase_end(ctx);
  return gp_scope_close(&scope);
}

static bool lengths_agree(const gp_array *arrays) {
  const uint64_t rows = arrays[TERM_OFFSETS].count;
  return rows > 0 && rows <= GP_NONE && arrays[SUBJECT_OFFSETS].count == rows &&
         arrays[PREDICATE_TERMS].count < rows &&
         arrays[PREDICATE_INDEXES].count == arrays[OBJECTS].count &&
         arrays[MEMBERSHIP_TRIPLES].count == arrays[MEMBERSHIP_GRAPHS].count;
}

/* The graph owns all the arrays but those of the memberships, which go to the scope. */
static gpart_status allocate_graph(gp_scope *scope, contents *staged, gp_graph *graph) {
  const gp_array *arrays = staged->arrays;
  void **data = staged->data;
  for (int a = 0; a < ARRAYS; a++)
    data[a] = gp_alloc(scope->ctx, arrays[a].count, arrays[a].width);
  gp_scope_adopt(scope, data[MEMBERSHIP_TRIPLES]);
  gp_scope_adopt(scope, data[MEMBERSHIP_GRAPHS]);
  *graph = (gp_graph){
      .terms = {(uint32_t)(arrays[TERM_OFFSETS].count - 1), data[TERM_OFFSETS], data[TERM_TEXT]},
      .predicate_count = (uint32_t)arrays[PREDICATE_TERMS].count,
      .predicate_terms = data[PREDICATE_TERMS],
      .triple_count = arrays[OBJECTS].count,
      .offsets = data[SUBJECT_OFFSETS],
      .predicates = data[PREDICATE_INDEXES],
      .objects = data[OBJECTS],
      .membership_count = arrays[MEMBERSHIP_GRAPHS].count,
      .memberships = gp_alloc(scope->ctx, arrays[MEMBERSHIP_GRAPHS].count, sizeof(gp_membership)),
      .duplicates = staged->attributes[DUPLICATES].value,
      .skipped = staged->attributes[SKIPPED].value,
      .skipped_text = {data[SKIPPED_TEXT], arrays[SKIPPED_TEXT].count},
  };
  return gp_status(scope->ctx);
}

static gpart_status fill_graph(gpart_context *ctx, const char *path, const contents *staged,
                               gp_graph *graph) {
  gp_file file = {ctx, open(path, O_RDONLY | O_CLOEXEC), path};
  if (file.fd < 0)
    return gp_fail_errno(ctx, "cannot read %s", path);
  const uint64_t checksum = for_blocks(&file, staged, READ_AND_SUM);
  if (gp_file_close(&file))
    return gp_status(ctx);
  const uint64_t *triples = staged->data[MEMBERSHIP_TRIPLES];
  const uint32_t *names = staged->data[MEMBERSHIP_GRAPHS];
  for (uint64_t m = 0; m < graph->membership_count; m++)
    graph->memberships[m] = (gp_membership){triples[m], names[m]};
  const char *flaw = gp_graph_flaw(ctx, graph, staged->arrays[TERM_TEXT].count);
  if (!flaw && checksum != staged->attributes[CHECKSUM].value)
    flaw = "its checksum does not match";
  if (flaw)
    gp_fail(ctx, GPART_BAD_INPUT, "%s is damaged: %s; stage the graph again", path, flaw);
  return gp_status(ctx);
}

gpart_status gp_stage_load(gpart_context *ctx, const char *path, gp_graph *graph) {
  *graph = (gp_graph){0};
  contents staged = schema;
  gp_layout layout = layout_of(&staged);
  if (gp_layout_read(ctx, path, &layout))
    return gp_status(ctx);
  layout = layout_of(&staged);
  if (layout.array_count == ARRAYS && gp_layout_read(ctx, path, &layout))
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
