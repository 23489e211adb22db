#include "tools/verify/audit.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static bool layouts_agree(const gp_part_datasets *datasets, const gp_part_view *part) {
  bool same = datasets->part.value == part->index &&
              datasets->arrays[GP_LAYOUT].offset ==
                  (uint64_t)((const char *)part->layout - (const char *)part->map);
  for (int a = 0; a < GP_LAYOUT; a++)
    same &= datasets->arrays[a].offset == part->layout->arrays[a].offset &&
            datasets->arrays[a].count == part->layout->arrays[a].count;
  return same;
}

static void check_part_file(const gp_audit *audit, const gp_part_view *part) {
  const gp_name name = gp_part_file_name(part->index);
  gp_part_datasets datasets;
  gp_layout layout = gp_part_datasets_init(&datasets);
  char *path = gp_format(audit->ctx, "%s/%s", audit->all.folder.path, name.text);
  if (path && !gp_layout_read(audit->ctx, path, &layout) && !layouts_agree(&datasets, part))
    gp_folder_damaged(&audit->all.folder, name.text, "its datasets are not where its layout says");
  gp_free(audit->ctx, path);
}

/* A loader that is given part-*.nt would read such a file too. */
static bool is_stray_shard(const gp_folder *folder, const char *name) {
  if (strncmp(name, "part-", strlen("part-")) != 0 || !(strstr(name, ".nt") || strstr(name, ".nq")))
    return false;
  const unsigned long part = strtoul(name + strlen("part-"), NULL, 10);
  return !folder->shards.present || part >= folder->part_count ||
         strcmp(name, gp_shard_name(folder->shards, (uint32_t)part).text) != 0;
}

gpart_status gp_audit_files(gp_audit *audit) {
  const gp_folder *folder = &audit->all.folder;
  DIR *listing = opendir(folder->path);
  if (!listing)
    return gp_fail_errno(audit->ctx, "cannot read %s", folder->path);
  for (const struct dirent *entry; (entry = readdir(listing));)
    if (is_stray_shard(folder, entry->d_name))
      gp_refute(audit, "%s is an extra shard, which the manifest does not list",
                gp_quote_text((gp_text){entry->d_name, strlen(entry->d_name)}).text);
  closedir(listing);
  return gp_audit_parts(audit, check_part_file);
}
