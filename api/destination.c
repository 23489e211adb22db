#include "api/destination.h"

#include "host/runtime/memory.h"
#include "host/runtime/phase.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

gpart_status gp_destination_open(gpart_context *ctx, const char *path, FILE *stream,
                                 gp_destination *destination) {
  if (!path || strcmp(path, "-") == 0) {
    *destination = (gp_destination){.stream = stream};
    return stream ? gp_status(ctx) : gp_fail(ctx, GPART_BAD_USAGE, "no file or stream to write to");
  }
  *destination = (gp_destination){.path = path};
  struct stat old;
  const bool exists = lstat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    destination->stream = fopen(path, "we");
  } else if (!exists || access(path, W_OK) == 0) {
    /* The clock tells apart jobs that have one process id on different nodes. */
    destination->draft =
        gp_format(ctx, "%s.%ld-%.0f.partial", path, (long)getpid(), gp_now() * 1e6);
    if (destination->draft)
      destination->stream = fopen(destination->draft, "wxe");
    if (destination->stream && exists)
      fchmod(fileno(destination->stream), old.st_mode & 0777);
  }
  return destination->stream ? gp_status(ctx) : gp_fail_errno(ctx, "cannot write %s", path);
}

gpart_status gp_destination_open_page(gpart_context *ctx, const char *path, FILE *stream,
                                      gp_destination *destination) {
  static const char doctype[] = "<!DOCTYPE html";
  char start[sizeof doctype] = "";
  struct stat old;
  const bool replaces =
      path && strcmp(path, "-") != 0 && stat(path, &old) == 0 && S_ISREG(old.st_mode);
  FILE *file = replaces ? fopen(path, "re") : NULL;
  if (file) {
    const size_t length = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    if (length > 0 && strcasecmp(start, doctype) != 0)
      return gp_fail(ctx, GPART_BAD_USAGE, "%s exists and is not an HTML page", path);
  }
  return gp_destination_open(ctx, path, stream, destination);
}

void gp_destination_close(gpart_context *ctx, gp_destination *destination) {
  const char *path = destination->path;
  if (path && destination->stream) {
    if (fclose(destination->stream) != 0)
      gp_fail_errno(ctx, "cannot write %s", path);
    if (destination->draft && gp_status(ctx) == GPART_OK && rename(destination->draft, path) != 0)
      gp_fail_errno(ctx, "cannot write %s", path);
    if (destination->draft && ctx->status != GPART_OK)
      unlink(destination->draft);
  }
  gp_free(ctx, destination->draft);
  *destination = (gp_destination){0};
}
