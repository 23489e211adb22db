#include "io/file/file.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

gp_file gp_file_for_writing(gpart_context *ctx, const char *path, const char *name) {
  const gp_file file = {ctx, open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666), name};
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

/* Taking the pages beforehand turns a full file system into an error, and not a signal. */
static bool copy_into_pages(int fd, const void *bytes, size_t length, uint64_t offset) {
#ifdef MADV_POPULATE_WRITE
  struct statfs disk;
  struct stat info;
  if (fstatfs(fd, &disk) != 0 || disk.f_type != TMPFS_MAGIC || fstat(fd, &info) != 0 ||
      offset + length > (uint64_t)info.st_size)
    return false;
  const size_t skipped = offset % (size_t)sysconf(_SC_PAGESIZE);
  char *pages = mmap(NULL, skipped + length, PROT_WRITE, MAP_SHARED, fd, (off_t)(offset - skipped));
  if (pages == MAP_FAILED)
    return false;
  const bool taken = madvise(pages, skipped + length, MADV_POPULATE_WRITE) == 0;
  if (taken)
    memcpy(pages + skipped, bytes, length);
  munmap(pages, skipped + length);
  return taken;
#else
  (void)fd, (void)bytes, (void)length, (void)offset;
  return false;
#endif
}

gpart_status gp_file_fill(const gp_file *file, const void *bytes, size_t length, uint64_t offset) {
  /* A mapping costs nearly twice the work of a write. */
  if (file->ctx->threads > 2 && !gp_status(file->ctx) &&
      copy_into_pages(file->fd, bytes, length, offset))
    return GPART_OK;
  return gp_file_write(file, bytes, length, offset);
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
