#include "tools/export/export.h"

#include "api/call.h"
#include "api/destination.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Whether `path` is the source, or a file of the source folder that gpart wrote. */
static bool belongs_to(const char *path, const char *source) {
  char file[PATH_MAX];
  char whole[PATH_MAX];
  if (!realpath(path, file) || !realpath(source, whole))
    return false;
  const size_t length = strlen(whole);
  if (strncmp(file, whole, length) != 0)
    return false;
  const char *rest = file + length;
  return !rest[0] || strcmp(rest, "/manifest.json") == 0 || strncmp(rest, "/part-", 6) == 0;
}

static gpart_status check(gpart_context *ctx, const char *source, const gpart_options *options) {
  const char *file = options->settings.file;
  if (!gp_option_is_set(options, "format"))
    return gp_fail(ctx, GPART_BAD_USAGE, "export needs --format metis or --format owners");
  if (file && belongs_to(file, source))
    return gp_fail(ctx, GPART_BAD_USAGE, "writing %s would destroy what is being exported", file);
  struct stat info;
  if ((gp_option_is_set(options, "attach") || gp_option_is_set(options, "balance")) &&
      stat(source, &info) == 0 && S_ISDIR(info.st_mode))
    gp_warn(ctx, "a folder is exported as it was partitioned; --attach and --balance are ignored");
  return gp_status(ctx);
}

gpart_status gpart_export(gpart_context *context, const char *source, const gpart_options *options,
                          FILE *stream) {
  const gp_call call = gp_call_begin(context, options);
  const gp_settings *settings = &options->settings;
  const gp_export_options how = {.format = settings->export_format,
                                 .attach = settings->partition.attach,
                                 .balance = settings->partition.balance};
  gp_destination destination = {0};
  if (check(context, source, options) == GPART_OK &&
      gp_destination_open(context, settings->file, stream, &destination) == GPART_OK)
    gp_export(context, source, &how, destination.stream);
  gp_destination_close(context, &destination);
  return gp_call_end(call);
}
