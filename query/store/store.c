#include "query/store/index.h"

#include "io/file/checksum.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* The time is read before the file is, so a change in between makes the index stale. It stamps
 * nothing that moving the folder would change. */
static gpart_status open_part(gp_store *store, uint32_t number) {
  gp_store_part *part = &store->parts[number];
  struct stat info = {0};
  /* If this fails, so does the mapping, which says why. */
  fstatat(store->folder.fd, gp_part_file_name(number).text, &info, AT_SYMLINK_NOFOLLOW);
  if (gp_part_map(&store->folder, number, &part->view))
    return gp_status(store->folder.ctx);
  part->text_bytes = part->view.layout->arrays[GP_TERM_TEXT].count;
  const int64_t facts[] = {info.st_size, info.st_mtim.tv_sec, info.st_mtim.tv_nsec};
  store->stamp = gp_checksum_bytes(facts, sizeof facts, store->stamp);
  store->stamp = gp_checksum_bytes(part->view.layout, sizeof *part->view.layout, store->stamp);
  return GPART_OK;
}

static gpart_status open_parts(gp_store *store) {
  const gp_folder *folder = &store->folder;
  const uint64_t facts[] = {folder->checksum, folder->term_bound, folder->part_count, store->first,
                            store->stride};
  store->stamp = gp_checksum_bytes(facts, sizeof facts, 0);
  store->parts = gp_alloc_zeroed(folder->ctx, folder->part_count, sizeof *store->parts);
  for (uint64_t part = store->first; part < folder->part_count && !gp_status(folder->ctx);
       part += store->stride, store->open_count++)
    open_part(store, (uint32_t)part);
  return gp_status(folder->ctx);
}

gpart_status gp_store_open(gpart_context *ctx, const char *path, uint32_t first, uint32_t stride,
                           gp_store **store) {
  *store = NULL;
  if (first >= stride)
    return gp_fail(ctx, GPART_BAD_USAGE, "there is no share %u among %u", first, stride);
  gp_store *opened = gp_alloc(ctx, 1, sizeof *opened);
  if (!opened)
    return gp_status(ctx);
  *opened = (gp_store){.first = first, .stride = stride, .memory.ctx = ctx};
  if (gp_folder_open(ctx, path, &opened->folder) || open_parts(opened) || gp_index_open(opened)) {
    gp_store_close(opened);
    return gp_status(ctx);
  }
  *store = opened;
  return GPART_OK;
}

void gp_store_close(gp_store *store) {
  if (!store)
    return;
  gpart_context *ctx = store->memory.ctx;
  for (uint32_t i = 0; i < store->open_count; i++)
    gp_part_unmap(&gp_open_part(store, i)->view);
  if (store->map)
    munmap(store->map, store->map_bytes);
  gp_scope_close(&store->memory);
  gp_folder_close(&store->folder);
  gp_free(ctx, store->parts);
  gp_free(ctx, store);
}

const gp_folder *gp_store_folder(const gp_store *store) {
  return &store->folder;
}
