#include "query/store/draft.h"

#include "host/runtime/phase.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

/* A draft is locked for as long as its writer lives. */
static void remove_if_abandoned(int folder, const char *name) {
  const int fd = openat(folder, name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (fd < 0)
    return;
  if (flock(fd, LOCK_EX | LOCK_NB) == 0)
    unlinkat(folder, name, 0);
  close(fd);
}

static void sweep(int folder) {
  const int fd = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  DIR *listing = fd < 0 ? NULL : fdopendir(fd);
  if (!listing) {
    if (fd >= 0)
      close(fd);
    return;
  }
  for (const struct dirent *entry; (entry = readdir(listing));)
    if (gp_is_index_draft_name(entry->d_name))
      remove_if_abandoned(folder, entry->d_name);
  closedir(listing);
}

void gp_index_draft_open(int folder, gp_index_draft *draft) {
  enum { ATTEMPTS = 100 };
  *draft = (gp_index_draft){folder, .fd = -1, .error = EEXIST};
  sweep(folder);
  const uint64_t start = (uint64_t)getpid() << 32 | (uint32_t)(uint64_t)(gp_now() * 1e9);
  for (unsigned attempt = 0; attempt < ATTEMPTS && draft->error == EEXIST; attempt++) {
    const gp_name name = gp_index_draft_name(start + attempt);
    draft->fd = openat(folder, name.text, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    draft->error = draft->fd < 0 ? errno : 0;
    if (draft->fd >= 0) {
      draft->name = name;
      flock(draft->fd, LOCK_EX | LOCK_NB);
    }
  }
}

void gp_index_draft_write(gp_index_draft *draft, const void *bytes, size_t length,
                          uint64_t offset) {
  for (size_t done = 0; done < length && !draft->error;) {
    const ssize_t count =
        pwrite(draft->fd, (const char *)bytes + done, length - done, (off_t)(offset + done));
    if (count >= 0)
      done += (size_t)count;
    else if (errno != EINTR)
      draft->error = errno;
  }
}

int gp_index_draft_publish(gp_index_draft *draft, const char *name) {
  /* Later queries trust the file unread, so a power cut must not leave holes in it. */
  if (!draft->error && fdatasync(draft->fd) != 0 && errno != EINVAL)
    draft->error = errno;
  if (draft->error)
    return 0;
  /* A draft is gone if another builder swept it before it was locked, or the folder is gone. */
  if (renameat(draft->folder, draft->name.text, draft->folder, name) != 0 && errno != ENOENT)
    return errno;
  draft->name.text[0] = '\0';
  return 0;
}

void gp_index_draft_close(gp_index_draft *draft) {
  if (draft->name.text[0])
    unlinkat(draft->folder, draft->name.text, 0);
  if (draft->fd >= 0)
    close(draft->fd);
}
