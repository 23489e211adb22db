#include "io/folder/folder.h"

#include "host/runtime/memory.h"
#include "io/file/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHECKSUM_DIGITS = 16 };

gpart_status gp_folder_damaged(const gp_folder *folder, const char *name, const char *flaw) {
  return gp_fail(folder->ctx, GPART_BAD_INPUT, "%s/%s is damaged: %s", folder->path, name, flaw);
}

int gp_folder_open_file(const gp_folder *folder, const char *name, uint64_t *bytes) {
  const int fd = openat(folder->fd, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  struct stat info;
  if (fd >= 0 && fstat(fd, &info) == 0 && S_ISREG(info.st_mode)) {
    *bytes = (uint64_t)info.st_size;
    return fd;
  }
  if (fd < 0 && errno != ELOOP)
    gp_fail_errno(folder->ctx, "cannot read %s/%s", folder->path, name);
  else
    gp_fail(folder->ctx, GPART_BAD_INPUT, "%s/%s is not a regular file, and links are not followed",
            folder->path, name);
  if (fd >= 0)
    close(fd);
  return -1;
}

const json_t *gp_folder_part(const gp_folder *folder, uint32_t part) {
  return json_array_get(json_object_get(folder->manifest, "parts"), part);
}

static void parse(gp_folder *folder, const char *text, size_t length) {
  json_error_t error;
  folder->manifest = json_loadb(text, length, JSON_REJECT_DUPLICATES, &error);
  if (!folder->manifest && json_error_code(&error) == json_error_out_of_memory)
    gp_fail(folder->ctx, GPART_NO_RESOURCE, "out of memory while reading the manifest");
  else if (!folder->manifest)
    gp_fail(folder->ctx, GPART_BAD_INPUT,
            "%s/" GP_MANIFEST_NAME " is damaged: it is not valid JSON at line %d, column %d",
            folder->path, error.line, error.column);
}

static gpart_status load(gp_folder *folder) {
  gpart_context *ctx = folder->ctx;
  if (faccessat(folder->fd, GP_MANIFEST_NAME, F_OK, 0) != 0 && errno == ENOENT)
    return gp_fail(ctx, GPART_BAD_INPUT, "%s is not a gpart output: it has no " GP_MANIFEST_NAME,
                   folder->path);
  uint64_t bytes = 0;
  gp_file file = {ctx, gp_folder_open_file(folder, GP_MANIFEST_NAME, &bytes), GP_MANIFEST_NAME};
  char *text = gp_alloc(ctx, bytes, 1);
  if (!gp_file_read(&file, text, bytes, 0))
    parse(folder, text, bytes);
  gp_free(ctx, text);
  return gp_file_close(&file);
}

static bool has_text(const json_t *object, const char *key, const char *expected) {
  const char *text = json_string_value(json_object_get(object, key));
  return text && strcmp(text, expected) == 0;
}

static bool has_count(const json_t *object, const char *key, json_int_t least, json_int_t most) {
  const json_t *value = json_object_get(object, key);
  return json_is_integer(value) && json_integer_value(value) >= least &&
         json_integer_value(value) <= most;
}

static int word_of(const char *const *words, const json_t *object, const char *key) {
  return gp_word_index(words, json_string_value(json_object_get(object, key)));
}

/* Each of these returns the key that is missing or malformed, or NULL. */
static const char *take_graph(gp_folder *folder) {
  const json_t *graph = json_object_get(folder->manifest, "graph");
  const char *checksum = json_string_value(json_object_get(graph, "checksum"));
  if (!has_count(graph, "terms", 0, GP_NONE - 1))
    return "graph.terms";
  if (!checksum || strlen(checksum) != CHECKSUM_DIGITS ||
      strspn(checksum, "0123456789abcdef") != CHECKSUM_DIGITS)
    return "graph.checksum";
  if (!has_count(graph, "duplicates", 0, INT64_MAX))
    return "graph.duplicates";
  if (!has_count(graph, "skipped", 0, INT64_MAX))
    return "graph.skipped";
  folder->term_bound = (uint32_t)json_integer_value(json_object_get(graph, "terms"));
  folder->checksum = strtoull(checksum, NULL, 16);
  return NULL;
}

static const char *take_shards(gp_folder *folder) {
  const json_t *shards = json_object_get(folder->manifest, "shards");
  if (json_is_null(shards))
    return NULL;
  const int compression = word_of(gp_manifest_compressions, shards, "compression");
  const bool quads = has_text(shards, "syntax", "nquads");
  if (compression < 0 || (!quads && !has_text(shards, "syntax", "ntriples")))
    return "shards";
  folder->shards = (gp_shard_format){true, quads, (gp_compression)compression};
  return NULL;
}

static const char *check_part(const gp_folder *folder, uint32_t index) {
  const json_t *part = gp_folder_part(folder, index);
  const gp_name shard = gp_shard_name(folder->shards, index), data = gp_part_file_name(index);
  if (folder->shards.present ? !has_text(part, "file", shard.text)
                             : !json_is_null(json_object_get(part, "file")))
    return "parts[].file";
  if (!has_text(part, "data", data.text))
    return "parts[].data";
  if (!has_count(part, "triples", 0, INT64_MAX))
    return "parts[].triples";
  return has_count(part, "layout_offset", 0, INT64_MAX) ? NULL : "parts[].layout_offset";
}

static const char *take_parts(gp_folder *folder) {
  const size_t count = json_array_size(json_object_get(folder->manifest, "parts"));
  if (!has_count(folder->manifest, "k", 1, GP_MAX_PARTS))
    return "k";
  if (!has_count(folder->manifest, "k", (json_int_t)count, (json_int_t)count))
    return "parts";
  folder->part_count = (uint32_t)count;
  const char *key = NULL;
  for (uint32_t part = 0; !key && part < count; part++)
    key = check_part(folder, part);
  return key;
}

static const char *take_all(gp_folder *folder) {
  const json_t *manifest = folder->manifest;
  const int balance = word_of(gp_manifest_balances, manifest, "balance");
  if (!has_count(manifest, "format_version", 1, GP_FORMAT_WITH_HUBS))
    return "format_version";
  if (balance < 0)
    return "balance";
  folder->balance = (gp_balance)balance;
  const char *key = take_graph(folder);
  key = key ? key : take_shards(folder);
  key = key ? key : take_parts(folder);
  key = key ? key
            : gp_guarantee_from_json(json_object_get(manifest, "guarantee"), &folder->guarantee);
  const json_int_t version =
      gp_has_hubs(&folder->guarantee) ? GP_FORMAT_WITH_HUBS : GP_FORMAT_VERSION;
  return key || has_count(manifest, "format_version", version, version)
             ? key
             : "guarantee.hub_predicates";
}

gpart_status gp_folder_open(gpart_context *ctx, const char *path, gp_folder *folder) {
  *folder = (gp_folder){ctx, path, .fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
  if (folder->fd < 0)
    return gp_fail_errno(ctx, "cannot open the output folder %s", path);
  if (load(folder))
    return gp_status(ctx);
  if (!has_text(folder->manifest, "format", GP_OUTPUT_FORMAT))
    return gp_fail(ctx, GPART_BAD_INPUT,
                   "%s is not a gpart output: its " GP_MANIFEST_NAME " is of another kind", path);
  const json_int_t version =
      json_integer_value(json_object_get(folder->manifest, "format_version"));
  if (version > GP_FORMAT_WITH_HUBS)
    return gp_fail(ctx, GPART_BAD_INPUT,
                   "%s has format version %lld, and this gpart reads up to %d; use a newer gpart",
                   path, (long long)version, GP_FORMAT_WITH_HUBS);
  const char *key = take_all(folder);
  if (key)
    return gp_fail(ctx, GPART_BAD_INPUT,
                   "%s/" GP_MANIFEST_NAME " is damaged: %s is missing or wrong", path, key);
  return GPART_OK;
}

void gp_folder_close(gp_folder *folder) {
  if (folder->fd >= 0)
    close(folder->fd);
  json_decref(folder->manifest);
  *folder = (gp_folder){.fd = -1};
}
