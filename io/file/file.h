/* Positioned reads and writes that record their failures. Safe from several threads at once. */
#ifndef GPART_IO_FILE_FILE_H
#define GPART_IO_FILE_FILE_H

#include "host/runtime/context.h"

typedef struct {
  gpart_context *ctx;
  int fd;           /* -1 if it could not be opened */
  const char *name; /* for messages */
} gp_file;

/* Opens `path` for writing. It is created if it is missing, and never truncated. */
gp_file gp_file_for_writing(gpart_context *ctx, const char *path, const char *name);
/* These do nothing once the context has failed. */
gpart_status gp_file_write(const gp_file *file, const void *bytes, size_t length, uint64_t offset);
/* The same, for large blocks that many threads write. Linux admits one writer to a file at a time,
 * so on tmpfs they go through mappings. */
gpart_status gp_file_fill(const gp_file *file, const void *bytes, size_t length, uint64_t offset);
gpart_status gp_file_read(const gp_file *file, void *bytes, size_t length, uint64_t offset);
/* A network file system may report a failed write only here. */
gpart_status gp_file_close(gp_file *file);

#endif
