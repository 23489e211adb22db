#include "io/file/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define WORKSPACE_PREFIX ".%.200s.gpart-"
#define WORKSPACE_RANDOM "XXXXXX"

enum { WORKSPACE_ATTEMPTS = 16, OPEN_FOLDERS = 8, INNER_NAME_BYTES = 32 };

static bool exists(const char *path) {
  struct stat info;
  return lstat(path, &info) == 0;
}

/* The workspace's path is known to leave room for a short name. */
static const char *inside(char path[PATH_MAX], const char *workspace, const char *name) {
  snprintf(path, PATH_MAX, "%.*s/%s", PATH_MAX - INNER_NAME_BYTES, workspace, name);
  return path;
}

static gpart_status resolve(gpart_context *ctx, const gp_target *target, gp_draft *draft) {
  *draft = (gp_draft){.target = *target, .scope = {.ctx = ctx}, .lock = -1};
  if (!target->path || !target->path[0])
    return gp_fail(ctx, GPART_BAD_USAGE, "the output's name is empty");
  char real[PATH_MAX];
  const char *path = realpath(target->path, real) ? real : target->path;
  int length = (int)strlen(path);
  while (length > 1 && path[length - 1] == '/')
    length--;
  int name = length;
  while (name > 0 && path[name - 1] != '/')
    name--;
  gp_scope *scope = &draft->scope;
  draft->resolved = gp_scope_keep(scope, gp_format(ctx, "%.*s", length, path));
  draft->name = gp_scope_keep(scope, gp_format(ctx, "%.*s", length - name, path + name));
  draft->parent = name ? gp_scope_keep(scope, gp_format(ctx, "%.*s", name, path)) : "./";
  if (length - name > NAME_MAX || name + NAME_MAX > PATH_MAX - INNER_NAME_BYTES)
    return gp_fail(ctx, GPART_BAD_USAGE, "the output's name is too long: %s", target->path);
  return gp_status(ctx);
}

static gpart_status refuse_existing(const gp_draft *draft) {
  return gp_fail(draft->scope.ctx, GPART_BAD_USAGE,
                 "%s exists; choose another output, or replace it with --force",
                 draft->target.path);
}

static gpart_status check(const gp_draft *draft) {
  gpart_context *ctx = draft->scope.ctx;
  struct stat info, parent;
  if (lstat(draft->resolved, &info) == 0) {
    if (!draft->target.force)
      return refuse_existing(draft);
    if (draft->target.check_replaceable(ctx, draft->target.path))
      return gp_status(ctx);
    if (S_ISDIR(info.st_mode) && stat(draft->parent, &parent) == 0 && parent.st_dev != info.st_dev)
      return gp_fail(ctx, GPART_BAD_USAGE, "%s is a mount point; choose an output inside it",
                     draft->target.path);
  }
  if (faccessat(AT_FDCWD, draft->parent, W_OK | X_OK, AT_EACCESS) != 0)
    return gp_fail_errno(ctx, "cannot create %s in %s", draft->name, draft->parent);
  return GPART_OK;
}

gpart_status gp_target_check(gpart_context *ctx, const gp_target *target) {
  gp_draft draft;
  if (!resolve(ctx, target, &draft))
    check(&draft);
  return gp_scope_close(&draft.scope);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  remove(path); /* what stays is cleared by the next job */
  return 0;
}

static void remove_tree(const char *path) {
  nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static int open_lock(const char *workspace) {
  char path[PATH_MAX];
  return open(inside(path, workspace, "lock"), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
}

/* Another job may take a new workspace for remains before it is locked. */
static bool lock_new_workspace(gp_draft *draft, const char *workspace) {
  draft->lock = open_lock(workspace);
  if (draft->lock < 0)
    return false;
  const bool taken = flock(draft->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (!taken && exists(workspace))
    return true;
  close(draft->lock);
  draft->lock = -1;
  return false;
}

static gpart_status make_workspace(gp_draft *draft) {
  gpart_context *ctx = draft->scope.ctx;
  for (int attempt = 0; attempt < WORKSPACE_ATTEMPTS; attempt++) {
    char *workspace =
        gp_scope_keep(&draft->scope, gp_format(ctx, "%s" WORKSPACE_PREFIX WORKSPACE_RANDOM,
                                               draft->parent, draft->name));
    if (!workspace || !mkdtemp(workspace))
      break;
    if (lock_new_workspace(draft, workspace)) {
      draft->workspace = workspace;
      draft->path = gp_scope_keep(&draft->scope, gp_format(ctx, "%s/new", workspace));
      return gp_status(ctx);
    }
    const int error = errno;
    rmdir(workspace);
    errno = error;
  }
  return gp_fail_errno(ctx, "cannot create %s in %s", draft->name, draft->parent);
}

/* Where locks do not reach across machines, the workspace may be alive. It is moved away before it
 * is emptied, so that its job then fails instead of publishing half a draft. */
static void clear_if_abandoned(const gp_draft *draft, const char *workspace) {
  struct stat info;
  const int lock =
      lstat(workspace, &info) == 0 && S_ISDIR(info.st_mode) ? open_lock(workspace) : -1;
  if (lock < 0)
    return;
  char remains[PATH_MAX], path[PATH_MAX];
  const bool moved = flock(lock, LOCK_EX | LOCK_NB) == 0 &&
                     rename(workspace, inside(remains, draft->workspace, "remains")) == 0;
  close(lock);
  if (!moved)
    return;
  if (exists(inside(path, remains, "new")) && !exists(draft->resolved))
    rename(inside(path, remains, "old"), draft->resolved); /* killed in replace_in_two_steps() */
  remove_tree(remains);
}

static void clear_remains(const gp_draft *draft) {
  const char *own = draft->workspace + strlen(draft->parent);
  const size_t length = strlen(own);
  DIR *folder = opendir(draft->parent);
  if (!folder)
    return;
  for (const struct dirent *entry; (entry = readdir(folder));) {
    const char *name = entry->d_name;
    char workspace[PATH_MAX];
    if (strlen(name) == length && memcmp(name, own, length - strlen(WORKSPACE_RANDOM)) == 0 &&
        strcmp(name, own) != 0 &&
        snprintf(workspace, sizeof workspace, "%s%s", draft->parent, name) < PATH_MAX)
      clear_if_abandoned(draft, workspace);
  }
  closedir(folder);
}

static gpart_status check_room(const gp_draft *draft, uint64_t bytes) {
  struct statvfs disk;
  if (statvfs(draft->workspace, &disk) != 0 || disk.f_blocks == 0)
    return GPART_OK; /* the file system does not say */
  const uint64_t room = (uint64_t)disk.f_bavail * disk.f_frsize;
  if (bytes <= room)
    return GPART_OK;
  return gp_fail(draft->scope.ctx, GPART_NO_RESOURCE,
                 "%s needs %.1f MB, but its disk has only %.1f MB of free space",
                 draft->target.path, (double)bytes / 1e6, (double)room / 1e6);
}

gpart_status gp_draft_begin(gpart_context *ctx, const gp_target *target, uint64_t bytes,
                            gp_draft *draft) {
  if (resolve(ctx, target, draft) || check(draft) || make_workspace(draft))
    return gp_status(ctx);
  clear_remains(draft);
  return check_room(draft, bytes);
}

/* NFS and Lustre take no flags for renameat2(). */
static bool flags_unsupported(void) {
  return errno == EINVAL || errno == ENOSYS || errno == EOPNOTSUPP;
}

static bool create(const gp_draft *draft) {
  if (renameat2(AT_FDCWD, draft->path, AT_FDCWD, draft->resolved, RENAME_NOREPLACE) == 0)
    return true;
  if (!flags_unsupported())
    return false;
  /* link() never replaces a file, and rename() never a folder that holds something. */
  return link(draft->path, draft->resolved) == 0 ||
         (errno != EEXIST && rename(draft->path, draft->resolved) == 0);
}

static bool replace_in_two_steps(const gp_draft *draft) {
  char old[PATH_MAX];
  if (rename(draft->resolved, inside(old, draft->workspace, "old")) != 0)
    return false;
  if (rename(draft->path, draft->resolved) == 0)
    return true;
  const int error = errno;
  rename(old, draft->resolved);
  errno = error;
  return false;
}

static bool replace(const gp_draft *draft) {
  if (renameat2(AT_FDCWD, draft->path, AT_FDCWD, draft->resolved, RENAME_EXCHANGE) == 0)
    return true;
  return flags_unsupported() &&
         (rename(draft->path, draft->resolved) == 0 || replace_in_two_steps(draft));
}

/* Returns an errno. Some file systems cannot sync a folder. */
static int sync_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)walk;
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return errno;
  const int error = fsync(file) != 0 && kind == FTW_F && errno != EINVAL ? errno : 0;
  close(file);
  return error;
}

/* Waiting for the disk is worth it only when a power cut could also take the old output. */
static bool sync_draft(const gp_draft *draft) {
  const int error = nftw(draft->path, sync_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
  if (error > 0)
    errno = error;
  return error == 0;
}

static gpart_status publish(const gp_draft *draft) {
  if (create(draft))
    return GPART_OK;
  if (errno == EEXIST || errno == ENOTEMPTY) {
    if (check(draft)) /* again: it may have appeared or changed since the job began */
      return gp_status(draft->scope.ctx);
    if (!draft->target.force)
      return refuse_existing(draft);
    if (sync_draft(draft) && replace(draft))
      return GPART_OK;
  }
  return gp_fail_errno(draft->scope.ctx, "cannot put %s in place", draft->target.path);
}

gpart_status gp_draft_finish(gp_draft *draft) {
  gpart_status status = gp_status(draft->scope.ctx);
  if (!status)
    status = publish(draft);
  if (draft->workspace) {
    close(draft->lock); /* first, since NFS cannot remove a folder with an open file */
    remove_tree(draft->workspace);
  }
  gp_scope_close(&draft->scope);
  return status;
}
