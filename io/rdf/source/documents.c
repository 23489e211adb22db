#include "io/rdf/source/documents.h"

#include "io/rdf/source/archive.h"
#include "io/rdf/source/zip.h"

#include <dirent.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_NESTED_ARCHIVES = 4 };

typedef struct ancestor {
  const struct ancestor *parent;
  struct stat facts;
} ancestor;

/* Whether the text is one of the words, which spaces part, in any case. */
static bool is_among(gp_text text, const char *words) {
  for (size_t length = 0; *words; words += length + (words[length] == ' ')) {
    length = strcspn(words, " ");
    if (length == text.length && strncasecmp(text.bytes, words, length) == 0)
      return true;
  }
  return false;
}

static bool is_hidden(gp_text name) {
  return (name.length > 1 && name.bytes[0] == '.' && name.bytes[1] != '.') ||
         is_among(name, "__MACOSX");
}

/* Such as SHA256SUMS. */
static bool is_sha_list(gp_text stem) {
  const size_t digits =
      strncasecmp(stem.bytes, "SHA", 3) ? 0 : strspn(stem.bytes + 3, "0123456789");
  return digits > 0 && is_among(gp_text_after(stem, 3 + digits), "SUMS");
}

static bool is_no_data(const char *name) {
  const char *dot = strrchr(name, '.');
  const gp_text extension = gp_text_of(dot ? dot + 1 : "");
  const gp_text stem =
      is_among(extension, "txt html") ? (gp_text){name, (size_t)(dot - name)} : gp_text_of(name);
  return is_among(extension, "md rst pdf png jpg md5 sha1 sha256 sha512 asc sig md5sum sha1sum "
                             "sha256sum sha512sum ascsum sigsum") ||
         is_among(stem, "README LICENSE LICENCE COPYING NOTICE CHANGELOG CHECKSUMS MD5SUMS") ||
         is_sha_list(stem) || strcasecmp(name, "Thumbs.db") == 0;
}

/* Why an entry of a folder or an archive is not read, or NULL. What may be data is read. */
static const char *reason_to_skip(const char *path, bool folder) {
  const char *name = path;
  for (const char *c = path; *c; c++) {
    if (c > path && c[-1] != '/')
      continue;
    name = c;
    if (is_hidden((gp_text){c, strcspn(c, "/")}))
      return "it is hidden";
  }
  return !folder && is_no_data(name) ? "by its name it is no RDF" : NULL;
}

bool gp_documents_wants(const char *name) {
  return !reason_to_skip(name, false);
}

static bool skipped(gpart_context *ctx, const char *path, const char *reason) {
  if (reason)
    gp_warn(ctx, "%s is not read, since %s", path, reason);
  return reason != NULL;
}

static void visit_source(gp_documents *d, const char *path, gp_source *raw, int depth);

static void visit_members(gp_documents *d, const char *path, gp_source *archive, int depth) {
  bool regular = false;
  d->found = true;
  while (!gp_status(d->ctx)) {
    const char *name = gp_archive_next(archive, &regular);
    if (!name)
      break;
    char *member = gp_format(d->ctx, "%s/%s", path, name + (strncmp(name, "./", 2) == 0 ? 2 : 0));
    if (member && !skipped(d->ctx, member,
                           regular ? reason_to_skip(name, false) : "it is a link or a device"))
      visit_source(d, member, archive, depth + 1);
    gp_free(d->ctx, member);
  }
}

static void visit_source(gp_documents *d, const char *path, gp_source *raw, int depth) {
  gp_source *top = gp_source_decompress(raw);
  if (!gp_is_archive(top)) {
    top = gp_transcoder_open(top, d->encoding);
    d->visited++;
    if (!gp_status(d->ctx))
      d->visit(d->user, path, top);
  } else if (depth == MAX_NESTED_ARCHIVES) {
    gp_fail(d->ctx, GPART_BAD_INPUT, "%s: archives nest more than %d deep; unpack the outer ones",
            path, depth);
  } else {
    gp_source *archive = gp_archive_open(top);
    if (archive) {
      top = archive;
      visit_members(d, path, archive, depth);
    }
  }
  if (gp_source_failure(top))
    gp_fail(d->ctx, GPART_BAD_INPUT, "%s: %s", gp_path_name(path), gp_source_failure(top));
  gp_source_close_to(top, raw);
}

void gp_documents_visit_file(gp_documents *documents, const char *path) {
  if (documents->list) {
    documents->visited++;
    documents->list(documents->user, path);
    return;
  }
  gp_source *file = gp_source_open_raw(documents->ctx, path);
  if (!file)
    return;
  visit_source(documents, path, file, 0);
  documents->done_bytes += file->size ? file->size : file->position;
  gp_source_close(file);
}

void gp_documents_visit_segment(gp_documents *documents, const char *path, uint64_t begin,
                                uint64_t end) {
  gp_source *file = gp_source_open_raw(documents->ctx, path);
  if (!file)
    return;
  gp_source *segment = gp_zip_segment_open(file, begin, end);
  if (!gp_status(documents->ctx))
    visit_source(documents, path, segment, 0);
  documents->done_bytes += end - begin;
  gp_source_close(segment);
}

static int is_child(const struct dirent *entry) {
  return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int by_bytes(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

static const char *reason_by_kind(const ancestor *entry) {
  for (const ancestor *a = entry->parent; a; a = a->parent)
    if (a->facts.st_dev == entry->facts.st_dev && a->facts.st_ino == entry->facts.st_ino)
      return "it links to a folder that holds it";
  return S_ISDIR(entry->facts.st_mode) || S_ISREG(entry->facts.st_mode) ? NULL
                                                                        : "it is no regular file";
}

static void visit_folder(gp_documents *d, const char *path, const ancestor *folder);

static void visit_entry(gp_documents *d, const char *path, const char *name,
                        const ancestor *parent) {
  ancestor entry = {.parent = parent};
  d->found = true;
  if (skipped(d->ctx, path, reason_to_skip(name, true)))
    return;
  if (stat(path, &entry.facts) != 0)
    gp_fail_errno(d->ctx, "cannot open %s", path);
  else if (skipped(d->ctx, path, reason_by_kind(&entry)))
    return;
  else if (S_ISDIR(entry.facts.st_mode))
    visit_folder(d, path, &entry);
  else if (!skipped(d->ctx, path, reason_to_skip(name, false)))
    gp_documents_visit_file(d, path);
}

static void visit_folder(gp_documents *d, const char *path, const ancestor *folder) {
  struct dirent **entries = NULL;
  const int count = scandir(path, &entries, is_child, by_bytes);
  if (count < 0)
    gp_fail_errno(d->ctx, "cannot list %s", path);
  const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
  for (int i = 0; i < count; i++) {
    char *child = gp_format(d->ctx, "%s%s%s", path, slash, entries[i]->d_name);
    if (child && !gp_status(d->ctx))
      visit_entry(d, child, entries[i]->d_name, folder);
    gp_free(d->ctx, child);
    free(entries[i]);
  }
  free((void *)entries);
}

gpart_status gp_fail_without_documents(gpart_context *ctx, const char *path) {
  return gp_fail(ctx, GPART_BAD_INPUT, "%s holds no file to read", gp_path_name(path));
}

gpart_status gp_documents_visit(gp_documents *documents, const char *path) {
  const uint64_t before = documents->visited;
  ancestor top = {0};
  documents->found = false;
  if (strcmp(path, "-") != 0 && stat(path, &top.facts) == 0 && S_ISDIR(top.facts.st_mode))
    visit_folder(documents, path, &top);
  else
    gp_documents_visit_file(documents, path);
  if (documents->visited == before)
    gp_fail_without_documents(documents->ctx, path);
  return gp_status(documents->ctx);
}
