#include "io/output.h"

#include "host/phase.h"
#include "io/blanks.h"
#include "io/draft.h"
#include "io/file.h"
#include "io/output/manifest.h"
#include "io/output/parts.h"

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
  const gp_target target = target_of(options);
  return gp_target_check(ctx, &target);
}

static void write_skipped(const gp_plan *plan) {
  const gp_text text = plan->graph->skipped_text;
  char *path = text.length ? gp_format(plan->ctx, "%s/" SKIPPED_NAME, plan->folder) : NULL;
  if (!path)
    return;
  gp_file file = gp_file_for_writing(plan->ctx, path, plan->output);
  gp_file_write(&file, text.bytes, text.length, 0);
  gp_file_close(&file);
  gp_free(plan->ctx, path);
}

static void write_parts(gp_plan *plan, const char *folder) {
  plan->folder = folder;
  gp_phase_begin(plan->ctx, "files");
  if (mkdir(folder, 0777) != 0)
    gp_fail_errno(plan->ctx, "cannot write %s", plan->output);
  else
    gp_parts_write(plan);
  if (!gp_status(plan->ctx))
    write_skipped(plan);
  gp_phase_end(plan->ctx);
}

static json_t *write_manifest(const gp_outcome *outcome, const gp_plan *plan) {
  gpart_context *ctx = plan->ctx;
  json_t *manifest = gp_manifest_build(outcome, plan);
  char *text = manifest ? gp_manifest_text(ctx, manifest) : NULL;
  char *path = gp_format(ctx, "%s/" GP_MANIFEST_NAME, plan->folder);
  if (text && path) {
    gp_file file = gp_file_for_writing(ctx, path, plan->output);
    gp_file_write(&file, text, strlen(text), 0);
    gp_file_close(&file);
  }
  gp_free(ctx, path);
  gp_free(ctx, text);
  return manifest;
}

gpart_status gp_output_write(gpart_context *ctx, const gp_outcome *outcome,
                             const gp_write_options *options, json_t **manifest) {
  const gp_target target = target_of(options);
  gp_draft draft = {.scope.ctx = ctx};
  gp_plan plan;
  gp_phase_begin(ctx, "write");
  gp_phase_begin(ctx, "measure");
  if (!options->no_shards)
    gp_warn_of_split_blanks(ctx, outcome->graph, outcome->placement);
  gp_plan_make(ctx, outcome->graph, outcome->placement, options, &plan);
  gp_phase_end(ctx);
  if (!gp_status(ctx) && !gp_draft_begin(ctx, &target, plan.least_bytes, &draft))
    write_parts(&plan, draft.path);
  gp_phase_end(ctx);

  *manifest = gp_status(ctx) ? NULL : write_manifest(outcome, &plan);
  const gpart_status status = gp_draft_finish(&draft);
  gp_plan_free(&plan);
  if (status) {
    json_decref(*manifest);
    *manifest = NULL;
  }
  return status;
}
