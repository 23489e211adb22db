#include "io/folder/write/output.h"

#include "host/containers/buffer.h"
#include "host/runtime/phase.h"
#include "io/file/checksum.h"
#include "io/file/file.h"
#include "io/folder/write/manifest.h"
#include "io/folder/write/parts.h"
#include "io/folder/write/steps.h"
#include "io/rdf/blanks.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define SKIPPED_NAME "skipped.txt"

static bool is_output_name(const char *name) {
  static const char *const suffixes[] = {".h5", ".nt",    ".nt.gz",  ".nt.zst",
                                         ".nq", ".nq.gz", ".nq.zst", NULL};
  const size_t prefix = strlen("part-"), digits = 4;
  return strcmp(name, GP_MANIFEST_NAME) == 0 || strcmp(name, SKIPPED_NAME) == 0 ||
         gp_is_index_name(name) || gp_is_index_draft_name(name) ||
         (strncmp(name, "part-", prefix) == 0 && strspn(name + prefix, "0123456789") == digits &&
          gp_word_index(suffixes, name + prefix + digits) >= 0);
}

static gpart_status refuse_foreign(gpart_context *ctx, const char *path) {
  return gp_fail(ctx, GPART_BAD_USAGE,
                 "%s is not a gpart output, so --force will not replace it; remove it, or choose "
                 "another output",
                 path);
}

/* Told by the names alone, so that a damaged output can be replaced. A file that the user has put
 * in the folder would be lost with it, so it stops the job. */
static gpart_status check_replaceable(gpart_context *ctx, const char *path) {
  DIR *folder = opendir(path);
  if (!folder)
    return errno == ENOTDIR || errno == ENOENT ? refuse_foreign(ctx, path)
                                               : gp_fail_errno(ctx, "cannot read %s", path);
  bool empty = true, has_manifest = false, has_part = false;
  char stranger[sizeof((struct dirent *)NULL)->d_name] = "";
  for (const struct dirent *entry; (entry = readdir(folder));) {
    const char *name = entry->d_name;
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
      continue;
    empty = false;
    if (!is_output_name(name) || entry->d_type == DT_DIR)
      snprintf(stranger, sizeof stranger, "%s", name);
    else if (strcmp(name, GP_MANIFEST_NAME) == 0)
      has_manifest = true;
    else if (strstr(name, ".h5"))
      has_part = true;
  }
  closedir(folder);
  if (!empty && !(has_manifest && has_part))
    return refuse_foreign(ctx, path);
  if (stranger[0])
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "%s holds %s, which is no part of a gpart output, so --force will not replace "
                   "it; move that away first",
                   path, stranger);
  return GPART_OK;
}

static gp_target target_of(const gp_write_options *options) {
  return (gp_target){options->output, options->force, check_replaceable};
}

gpart_status gp_output_check(gpart_context *ctx, const gp_write_options *options) {
  if (strcmp(options->output, "-") == 0)
    return gp_fail(ctx, GPART_BAD_USAGE, "the output is a folder, and cannot be standard output");
  const gp_target target = target_of(options);
  return gp_target_check(ctx, &target);
}

gpart_status gp_output_begin(gpart_context *ctx, const gp_write_options *options, uint64_t bytes,
                             gp_draft *draft) {
  const gp_target target = target_of(options);
  if (!gp_draft_begin(ctx, &target, bytes, draft) && mkdir(draft->path, 0777) != 0)
    gp_fail_errno(ctx, "cannot write %s", options->output);
  return gp_status(ctx);
}

static void write_text(const gp_plan *plan, const char *name, gp_text text, uint64_t offset) {
  char *path = gp_format(plan->ctx, "%s/%s", plan->folder, name);
  if (!path)
    return;
  gp_file file = gp_file_for_writing(plan->ctx, path, plan->output);
  gp_file_write(&file, text.bytes, text.length, offset);
  gp_file_close(&file);
  gp_free(plan->ctx, path);
}

void gp_output_write_skipped(const gp_plan *plan, uint64_t offset) {
  if (plan->graph->skipped_text.length > 0 && !gp_status(plan->ctx))
    write_text(plan, SKIPPED_NAME, plan->graph->skipped_text, offset);
}

gpart_status gp_output_finish(const gp_outcome *outcome, const gp_plan *plan, uint64_t checksum,
                              gp_draft *draft, json_t **manifest) {
  gpart_context *ctx = draft->scope.ctx;
  *manifest = gp_status(ctx) ? NULL : gp_manifest_build(outcome, plan, checksum);
  char *text = *manifest ? gp_manifest_text(ctx, *manifest) : NULL;
  if (text)
    write_text(plan, GP_MANIFEST_NAME, gp_text_of(text), 0);
  gp_free(ctx, text);
  const gpart_status status = gp_draft_finish(draft);
  if (status) {
    json_decref(*manifest);
    *manifest = NULL;
  }
  return status;
}

gpart_status gp_output_measure(gpart_context *ctx, const gp_outcome *outcome,
                               const gp_write_options *options, gp_plan *plan, uint64_t *checksum) {
  gp_phase_begin(ctx, "measure");
  if (!options->no_shards)
    gp_warn_of_split_blanks(ctx, outcome->graph, outcome->placement);
  gp_checksum_graph(ctx, outcome->graph, checksum);
  gp_plan_make(ctx, outcome->graph, outcome->placement, options, plan);
  gp_phase_end(ctx);
  return gp_status(ctx);
}

gpart_status gp_output_write(gpart_context *ctx, const gp_outcome *outcome,
                             const gp_write_options *options, json_t **manifest) {
  gp_draft draft = {.scope.ctx = ctx};
  gp_plan plan;
  uint64_t checksum = 0;
  gp_phase_begin(ctx, "write");
  if (!gp_output_measure(ctx, outcome, options, &plan, &checksum) &&
      !gp_output_begin(ctx, options, plan.least_bytes, &draft)) {
    plan.folder = draft.path;
    gp_phase_begin(ctx, "files");
    gp_parts_write(&plan);
    gp_output_write_skipped(&plan, 0);
    gp_phase_end(ctx);
  }
  gp_phase_end(ctx);
  const gpart_status status = gp_output_finish(outcome, &plan, checksum, &draft, manifest);
  gp_plan_free(&plan);
  return status;
}
