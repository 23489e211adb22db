/* The index file: a header with the headers of the blocks, and then the blocks in any order. */
#include "query/store/index.h"

#include "host/runtime/phase.h"
#include "host/runtime/threads.h"
#include "io/file/checksum.h"
#include "query/store/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* "gpartidx" in bytes. */
#define INDEX_MAGIC 0x7864697472617067ULL

typedef struct {
  uint64_t magic, version;
  uint64_t checksum; /* of the rest of the header */
  uint64_t stamp, file_bytes;
  gp_directory_header directory;
  gp_part_header parts[];
} file_header;

static size_t header_bytes(const gp_store *store) {
  return sizeof(file_header) + store->open_count * sizeof(gp_part_header);
}

static uint64_t checksum_of(const gp_store *store, const file_header *head) {
  const size_t skipped = offsetof(file_header, stamp);
  return gp_checksum_bytes((const char *)head + skipped, header_bytes(store) - skipped, 0);
}

/* ---- Mapping ---- */

static bool block_fits(const file_header *head, uint64_t offset, uint64_t bytes) {
  return offset % sizeof(uint64_t) == 0 && offset <= head->file_bytes &&
         bytes <= head->file_bytes - offset;
}

static bool attach(gp_store *store, void *map, uint64_t bytes) {
  const file_header *head = map;
  if (head->magic != INDEX_MAGIC || head->version != GP_INDEX_VERSION ||
      head->stamp != store->stamp || head->file_bytes != bytes ||
      head->checksum != checksum_of(store, head))
    return false;
  for (uint32_t i = 0; i < store->open_count; i++) {
    gp_store_part *part = gp_open_part(store, i);
    const gp_part_header header = part->index.header = head->parts[i];
    if (header.triples != part->view.triple_count || header.by_subject.shift >= 32 ||
        header.by_object.shift >= 32 ||
        !block_fits(head, header.offset, gp_part_index_place(&part->index, NULL)))
      return false;
    gp_part_index_place(&part->index, (char *)map + header.offset);
  }
  const gp_directory_header header = store->directory.header = head->directory;
  if (header.id_bound > store->folder.term_bound ||
      !block_fits(head, header.offset, gp_directory_place(&store->directory, NULL)))
    return false;
  gp_directory_place(&store->directory, (char *)map + header.offset);
  return true;
}

static bool map_index(gp_store *store, int fd) {
  struct stat info;
  if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode) || (size_t)info.st_size < header_bytes(store))
    return false;
  const size_t bytes = (size_t)info.st_size;
  void *map = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, fd, 0);
  if (map == MAP_FAILED) {
    gp_fail_errno(store->folder.ctx, "cannot map the index of %s", store->folder.path);
    return false;
  }
  if (!attach(store, map, bytes)) {
    munmap(map, bytes);
    return false;
  }
  store->map = map;
  store->map_bytes = bytes;
  return true;
}

/* ---- Building ---- */

typedef struct {
  gp_store *store;
  gp_index_draft *draft; /* NULL to keep the blocks in memory */
  _Atomic uint64_t end, parts_done;
} builder;

static bool stopped(const builder *b) {
  return gp_status(b->store->folder.ctx) || (b->draft && b->draft->error);
}

/* Takes the block over, and returns its offset in the file. */
static uint64_t keep(builder *b, void *block, uint64_t bytes) {
  if (!b->draft) {
#pragma omp critical(gp_index_memory)
    gp_scope_keep(&b->store->memory, block);
    return 0;
  }
  const uint64_t offset = atomic_fetch_add(&b->end, bytes);
  gp_index_draft_write(b->draft, block, bytes, offset);
  gp_free(b->store->folder.ctx, block);
  return offset;
}

static void build_part(builder *b, gp_store_part *part, gp_predicate_list *counts) {
  const gp_folder *folder = &b->store->folder;
  if (stopped(b) || gp_part_validate(folder, &part->view))
    return;
  void *block = gp_part_index_build(folder->ctx, part, counts);
  if (block)
    part->index.header.offset = keep(b, block, gp_part_index_place(&part->index, block));
  gp_progress(folder->ctx, ++b->parts_done, b->store->open_count);
}

/* As many as can work on the largest part in a quarter of the memory. */
static int builder_threads(const gp_store *store) {
  uint64_t largest = 1, triples = 0;
  for (uint32_t i = 0; i < store->open_count; i++) {
    const gp_part_view *view = &gp_open_part(store, i)->view;
    largest = gp_part_index_cost(view) > largest ? gp_part_index_cost(view) : largest;
    triples += view->triple_count;
  }
  const int wanted = gp_threads_for(store->folder.ctx, triples);
  const uint64_t fit = wanted > 1 ? gp_usable_memory() / 4 / largest : 1;
  return fit >= (uint64_t)wanted ? wanted : (int)fit + (fit == 0);
}

static void write_header(const builder *b) {
  const gp_store *store = b->store;
  file_header *head = gp_alloc(store->folder.ctx, header_bytes(store), 1);
  if (!head)
    return;
  *head = (file_header){INDEX_MAGIC,  GP_INDEX_VERSION, 0,
                        store->stamp, b->end,           store->directory.header};
  for (uint32_t i = 0; i < store->open_count; i++)
    head->parts[i] = gp_open_part(store, i)->index.header;
  head->checksum = checksum_of(store, head);
  gp_index_draft_write(b->draft, head, header_bytes(store), 0);
  gp_free(store->folder.ctx, head);
}

static bool build(gp_store *store, gp_index_draft *draft) {
  gpart_context *ctx = store->folder.ctx;
  builder b = {store, draft, .end = header_bytes(store)};
  gp_predicate_list *counts = gp_alloc_zeroed(ctx, store->open_count, sizeof *counts);
  if (!counts)
    return false;
#pragma omp parallel for num_threads(builder_threads(store)) schedule(dynamic)
  for (uint32_t i = 0; i < store->open_count; i++)
    build_part(&b, gp_open_part(store, i), &counts[i]);
  void *block = stopped(&b) ? NULL : gp_directory_build(store, counts);
  if (block)
    store->directory.header.offset = keep(&b, block, gp_directory_place(&store->directory, block));
  if (draft && !stopped(&b))
    write_header(&b);
  for (uint32_t i = 0; i < store->open_count; i++)
    gp_free(ctx, counts[i].entries);
  gp_free(ctx, counts);
  return !stopped(&b);
}

/* Returns the errno that kept the index out of the folder, or 0. */
static int build_in_folder(gp_store *store, const char *name) {
  gp_index_draft draft;
  int unnamed = 0;
  gp_index_draft_open(store->folder.fd, &draft);
  if (!draft.error && build(store, &draft)) {
    unnamed = gp_index_draft_publish(&draft, name);
    if (!draft.error && !map_index(store, draft.fd))
      draft.error = EIO;
  }
  gp_index_draft_close(&draft);
  return draft.error ? draft.error : unnamed;
}

gpart_status gp_index_open(gp_store *store) {
  gpart_context *ctx = store->folder.ctx;
  const gp_name name = gp_index_name(store->first, store->stride);
  const int fd =
      openat(store->folder.fd, name.text, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (fd >= 0) {
    map_index(store, fd);
    close(fd);
  }
  if (store->map || gp_status(ctx))
    return gp_status(ctx);
  gp_phase_begin(ctx, "index");
  const int error = build_in_folder(store, name.text);
  char cause[128];
  if (error && !gp_status(ctx))
    gp_note(ctx, "cannot keep the index in %s (%s), so each query builds it in memory",
            store->folder.path, strerror_r(error, cause, sizeof cause));
  if (!store->map && !gp_status(ctx))
    build(store, NULL);
  gp_phase_end(ctx);
  return gp_status(ctx);
}
