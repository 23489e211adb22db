/* An output folder, opened for reading. The names of its files follow from the manifest's numbers,
 * and no link is followed, so nothing outside the folder is ever read. */
#ifndef GPART_IO_FOLDER_FOLDER_H
#define GPART_IO_FOLDER_FOLDER_H

#include "io/folder/format.h"
#include "io/folder/guarantee.h"

typedef struct {
  gpart_context *ctx;
  const char *path; /* borrowed */
  int fd;
  json_t *manifest;

  /* What the manifest says: well formed, but only `gpart verify` shows it to be true. */
  uint32_t part_count;
  uint32_t term_bound; /* above every term id */
  uint64_t checksum;
  gp_balance balance;
  gp_shard_format shards;
  gp_stated_guarantee guarantee;
} gp_folder;

/* Reads the manifest alone. Call gp_folder_close() even if this fails. */
gpart_status gp_folder_open(gpart_context *ctx, const char *path, gp_folder *folder);
void gp_folder_close(gp_folder *folder);

/* The part's object in the manifest. */
const json_t *gp_folder_part(const gp_folder *folder, uint32_t part);
/* Opens a regular file of the folder and gives its size, or fails and returns -1. */
int gp_folder_open_file(const gp_folder *folder, const char *name, uint64_t *bytes);
/* Fails with "FOLDER/NAME is damaged: FLAW". */
gpart_status gp_folder_damaged(const gp_folder *folder, const char *name, const char *flaw);

#endif
