#include "io/file/file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

gp_file gp_file_for_writing(gpart_context *ctx, const char *path, const char *name) {
  const gp_file file = {ctx, open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666), name};
  if (file.fd < 0)
    gp_fail_errno(ctx, "cannot write %s", name);
  return file;
}

gpart_status gp_file_write(const gp_file *file, const void *bytes, size_t length, uint64_t offset) {
  for (size_t done = 0; done < length && !gp_status(file->ctx);) {
    const ssize_t count =
        pwrite(file->fd, (const char *)bytes + done, length - done, (off_t)(offset + done));
    if (count >= 0)
      done += (size_t)count;
    else if (errno != EINTR)
      gp_fail_errno(file->ctx, "cannot write %s", file->name);
  }
  return gp_status(file->ctx);
}

gpart_status gp_file_read(const gp_file *file, void *bytes, size_t length, uint64_t offset) {
  for (size_t done = 0; done < length && !gp_status(file->ctx);) {
    const ssize_t count =
        pread(file->fd, (char *)bytes + done, length - done, (off_t)(offset + done));
    if (count > 0)
      done += (size_t)count;
    else if (count == 0)
      gp_fail(file->ctx, GPART_BAD_INPUT, "%s is truncated", file->name);
    else if (errno != EINTR)
      gp_fail_errno(file->ctx, "cannot read %s", file->name);
  }
  return gp_status(file->ctx);
}

gpart_status gp_file_close(gp_file *file) {
  if (file->fd >= 0 && close(file->fd) != 0 && errno != EINTR)
    gp_fail_errno(file->ctx, "cannot close %s", file->name);
  file->fd = -1;
  return gp_status(file->ctx);
}
