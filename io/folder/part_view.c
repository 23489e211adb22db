#include "io/folder/part_view.h"

#include "host/runtime/memory.h"
#include "io/file/soundness.h"

#include <inttypes.h>
#include <sys/mman.h>
#include <unistd.h>

static gpart_status damaged(const gp_folder *folder, const gp_part_view *view, const char *flaw) {
  return gp_folder_damaged(folder, gp_part_file_name(view->index).text, flaw);
}

static gpart_status map_file(const gp_folder *folder, gp_part_view *view) {
  const gp_name name = gp_part_file_name(view->index);
  uint64_t bytes = 0;
  const int fd = gp_folder_open_file(folder, name.text, &bytes);
  if (fd < 0)
    return gp_status(folder->ctx);
  void *map = bytes ? mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, fd, 0) : NULL;
  if (map == MAP_FAILED) {
    gp_fail_errno(folder->ctx, "cannot map %s/%s", folder->path, name.text);
  } else {
    view->map = map;
    view->map_bytes = bytes;
  }
  close(fd);
  return gp_status(folder->ctx);
}

static const char *find_layout(gp_part_view *view, uint64_t offset) {
  if (!gp_array_fits(&(gp_array){NULL, 1, sizeof *view->layout, offset}, view->map_bytes))
    return "it is truncated";
  if (offset % sizeof(uint64_t) != 0)
    return "its layout is not where the manifest says";
  const gp_part_layout *layout = (const void *)((const char *)view->map + offset);
  if (layout->magic != GP_LAYOUT_MAGIC || layout->array_count < GP_LAYOUT)
    return "its layout is not where the manifest says";
  if (layout->part != view->index)
    return "it is the file of another part";
  view->layout = layout;
  return NULL;
}

static bool lengths_agree(const gp_array *arrays) {
  const uint64_t triples = arrays[GP_SUBJECTS].count, terms = arrays[GP_TERM_IDS].count;
  return arrays[GP_PREDICATES].count == triples && arrays[GP_OBJECTS].count == triples &&
         arrays[GP_TRIPLE_FLAGS].count == triples && terms < GP_NONE &&
         arrays[GP_TERM_FLAGS].count == terms && arrays[GP_TERM_OFFSETS].count == terms + 1 &&
         (arrays[GP_TERM_SEGMENTS].count == 0 || arrays[GP_TERM_SEGMENTS].count == terms) &&
         arrays[GP_MEMBERSHIP_TRIPLES].count == arrays[GP_MEMBERSHIP_GRAPHS].count;
}

static const char *find_arrays(gp_part_view *view) {
  gp_part_datasets datasets;
  gp_part_datasets_init(&datasets);
  gp_array *arrays = datasets.arrays;
  void *data[GP_LAYOUT];
  for (int a = 0; a < GP_LAYOUT; a++) {
    arrays[a].offset = view->layout->arrays[a].offset;
    arrays[a].count = view->layout->arrays[a].count;
    if (!gp_array_fits(&arrays[a], view->map_bytes) || arrays[a].offset % arrays[a].width != 0)
      return "it is truncated, or its layout is wrong";
    data[a] = (char *)view->map + arrays[a].offset;
  }
  if (!lengths_agree(arrays))
    return "the lengths of its datasets disagree";
  view->triple_count = arrays[GP_SUBJECTS].count;
  view->subjects = data[GP_SUBJECTS];
  view->predicates = data[GP_PREDICATES];
  view->objects = data[GP_OBJECTS];
  view->triple_flags = data[GP_TRIPLE_FLAGS];
  view->terms =
      (gp_terms){(uint32_t)arrays[GP_TERM_IDS].count, data[GP_TERM_OFFSETS], data[GP_TERM_TEXT]};
  view->term_ids = data[GP_TERM_IDS];
  view->term_flags = data[GP_TERM_FLAGS];
  view->term_segments = arrays[GP_TERM_SEGMENTS].count ? data[GP_TERM_SEGMENTS] : NULL;
  view->membership_count = arrays[GP_MEMBERSHIP_TRIPLES].count;
  view->membership_triples = data[GP_MEMBERSHIP_TRIPLES];
  view->membership_graphs = data[GP_MEMBERSHIP_GRAPHS];
  return NULL;
}

gpart_status gp_part_map(const gp_folder *folder, uint32_t part, gp_part_view *view) {
  *view = (gp_part_view){.index = part};
  if (map_file(folder, view))
    return gp_status(folder->ctx);
  const json_t *stated = gp_folder_part(folder, part);
  const uint64_t triples = (uint64_t)json_integer_value(json_object_get(stated, "triples"));
  const char *flaw =
      find_layout(view, (uint64_t)json_integer_value(json_object_get(stated, "layout_offset")));
  flaw = flaw ? flaw : find_arrays(view);
  if (flaw)
    return damaged(folder, view, flaw);
  if (view->triple_count != triples)
    return gp_fail(folder->ctx, GPART_BAD_INPUT,
                   "%s: the manifest says that parts[%u].triples is %" PRIu64
                   ", but %s holds %" PRIu64,
                   folder->path, part, triples, gp_part_file_name(part).text, view->triple_count);
  return GPART_OK;
}

void gp_part_unmap(gp_part_view *view) {
  if (view->map)
    munmap(view->map, view->map_bytes);
  *view = (gp_part_view){0};
}

static int compare(gp_spo a, gp_spo b) {
  if (a.subject != b.subject)
    return a.subject < b.subject ? -1 : 1;
  if (a.predicate != b.predicate)
    return a.predicate < b.predicate ? -1 : 1;
  return (a.object > b.object) - (a.object < b.object);
}

/* The global ids of a part's terms. */
typedef struct {
  uint32_t *bits;
  uint32_t bound;
} id_set;

static bool has(id_set ids, uint32_t id) {
  return id < ids.bound && gp_bit(ids.bits, id);
}

static const char *terms_flaw(const gp_folder *folder, const gp_part_view *view) {
  for (uint32_t i = 0; i < view->terms.count; i++)
    if (view->term_ids[i] >= folder->term_bound ||
        (i > 0 && view->term_ids[i] <= view->term_ids[i - 1]))
      return "its term ids are out of order, or beyond the manifest's graph.terms";
  if (!gp_terms_are_sound(&view->terms, view->layout->arrays[GP_TERM_TEXT].count))
    return "its terms are malformed";
  return NULL;
}

static const char *triples_flaw(const gp_part_view *view, id_set ids) {
  for (uint64_t row = 0; row < view->triple_count; row++) {
    const gp_spo triple = gp_part_triple(view, row);
    if (!has(ids, triple.subject) || !has(ids, triple.predicate) || !has(ids, triple.object))
      return "a triple uses a term that the part lacks";
    const int order = row ? compare(gp_part_triple(view, row - 1), triple) : -1;
    if (order >= 0)
      return order ? "its triples are out of order" : "a triple is repeated";
  }
  return NULL;
}

static const char *memberships_flaw(const gp_part_view *view, id_set ids) {
  const uint64_t *rows = view->membership_triples;
  const uint32_t *names = view->membership_graphs;
  for (uint64_t m = 0; m < view->membership_count; m++)
    if (rows[m] >= view->triple_count || (names[m] != GP_NONE && !has(ids, names[m])) ||
        (m > 0 && (rows[m] == rows[m - 1] ? names[m] <= names[m - 1] : rows[m] < rows[m - 1])))
      return "its graph memberships are out of range or out of order";
  return NULL;
}

gpart_status gp_part_validate(const gp_folder *folder, const gp_part_view *view) {
  const char *flaw = terms_flaw(folder, view);
  if (flaw)
    return damaged(folder, view, flaw);
  id_set ids = {.bound = view->terms.count ? view->term_ids[view->terms.count - 1] + 1 : 0};
  ids.bits = gp_alloc_zeroed(folder->ctx, ids.bound / 32 + 1, sizeof *ids.bits);
  if (!ids.bits)
    return gp_status(folder->ctx);
  for (uint32_t i = 0; i < view->terms.count; i++)
    ids.bits[view->term_ids[i] / 32] |= 1U << (view->term_ids[i] % 32);
  flaw = triples_flaw(view, ids);
  flaw = flaw ? flaw : memberships_flaw(view, ids);
  gp_free(folder->ctx, ids.bits);
  return flaw ? damaged(folder, view, flaw) : GPART_OK;
}

uint64_t gp_part_find(const gp_part_view *view, gp_spo triple, uint64_t guess) {
  if (guess < view->triple_count && compare(gp_part_triple(view, guess), triple) == 0)
    return guess;
  for (uint64_t low = 0, high = view->triple_count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    const int order = compare(gp_part_triple(view, middle), triple);
    if (order == 0)
      return middle;
    if (order < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return GP_NO_TRIPLE;
}

static uint64_t memberships_before(const gp_part_view *view, uint64_t row) {
  uint64_t low = 0;
  for (uint64_t high = view->membership_count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (view->membership_triples[middle] < row)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gp_run gp_part_memberships(const gp_part_view *view, uint64_t row) {
  return (gp_run){memberships_before(view, row), memberships_before(view, row + 1)};
}
