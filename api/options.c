#include "api/options.h"

#include "host/runtime/memory.h"

#include <string.h>

/* Where `command` stands in the row's list of commands, or NULL. */
static const char *find_command(const gp_option_row *row, const char *command) {
  for (const char *word = row->commands; word && *word; word += strspn(word, " ")) {
    const size_t length = strcspn(word, " ");
    if (length == strlen(command) && strncmp(word, command, length) == 0)
      return word;
    word += length;
  }
  return NULL;
}

static bool applies(const gp_option_row *row, const char *command) {
  return !command || !row->commands || find_command(row, command);
}

static bool is_command(const char *command) {
  for (size_t i = 0; i < gp_option_row_count; i++)
    if (find_command(&gp_option_rows[i], command))
      return true;
  return false;
}

static const gp_option_row *find_row(const char *command, const char *name) {
  for (size_t i = 0; i < gp_option_row_count; i++)
    if (strcmp(gp_option_rows[i].option.name, name) == 0 && applies(&gp_option_rows[i], command))
      return &gp_option_rows[i];
  return NULL;
}

static bool parse(gpart_context *ctx, const gp_option_row *row, const char *text,
                  gp_settings *settings) {
  bool unkept = false;
  return row->type ? row->type->parse(ctx, row, text, (char *)settings + row->offset)
                   : gp_option_switch.parse(ctx, row, text, &unkept);
}

const gpart_option *gpart_option_at(const char *command, size_t index) {
  for (size_t i = 0; i < gp_option_row_count; i++)
    if (applies(&gp_option_rows[i], command) && index-- == 0)
      return &gp_option_rows[i].option;
  return NULL;
}

const char *gpart_option_choice(const gpart_option *option, size_t index) {
  const gp_option_row *row = (const gp_option_row *)option;
  return row->choice ? row->choice(index) : NULL;
}

const char *gpart_option_examples(const gpart_option *option) {
  const gp_option_type *type = ((const gp_option_row *)option)->type;
  return type && type->examples ? type->examples : "";
}

gpart_status gpart_options_new(gpart_context *context, const char *command,
                               gpart_options **options) {
  gp_context_reset(context);
  *options = NULL;
  if (!command || !is_command(command))
    return gp_fail(context, GPART_BAD_USAGE, "there is no command '%s'", command ? command : "");
  gpart_options *made =
      gp_alloc_zeroed(context, 1, sizeof *made + gp_option_row_count * sizeof *made->texts);
  if (!made)
    return gp_status(context);
  made->ctx = context;
  made->command = gp_format(context, "%s", command);
  for (size_t i = 0; i < gp_option_row_count; i++)
    if (gp_option_rows[i].option.default_value)
      parse(context, &gp_option_rows[i], gp_option_rows[i].option.default_value, &made->settings);
  const gpart_status status = gp_status(context);
  if (status == GPART_OK)
    *options = made;
  else
    gpart_options_free(made);
  return status;
}

void gpart_options_free(gpart_options *options) {
  if (!options)
    return;
  for (size_t i = 0; i < gp_option_row_count; i++)
    gp_free(options->ctx, options->texts[i]);
  gp_free(options->ctx, options->command);
  gp_free(options->ctx, options);
}

static const char *name_at(const void *command, size_t index) {
  const gpart_option *option = gpart_option_at(command, index);
  return option ? option->name : NULL;
}

static gpart_status refuse_name(const gpart_options *options, const char *name) {
  if (find_row(NULL, name))
    return gp_fail(options->ctx, GPART_BAD_USAGE, "--%s is not an option of %s", name,
                   options->command);
  const char *meant = gpart_nearest_word(name, name_at, options->command);
  if (meant)
    return gp_fail(options->ctx, GPART_BAD_USAGE, "unknown option --%s; did you mean --%s?", name,
                   meant);
  return gp_fail(options->ctx, GPART_BAD_USAGE, "unknown option --%s", name);
}

gpart_status gpart_options_set(gpart_options *options, const char *name, const char *value) {
  gpart_context *ctx = options->ctx;
  gp_context_reset(ctx);
  const gp_option_row *row = find_row(options->command, name);
  if (!row)
    return refuse_name(options, name);
  if (!value && row->option.value_name)
    return gp_fail(ctx, GPART_BAD_USAGE, "--%s needs a value", name);

  char *text = gp_format(ctx, "%s", value ? value : "true");
  gp_settings settings = options->settings;
  if (!text || !parse(ctx, row, text, &settings)) {
    gp_free(ctx, text);
    return gp_status(ctx);
  }
  gp_partition_options *partition = &settings.partition;
  partition->balance_given |= strcmp(name, "balance") == 0;
  if (!partition->balance_given)
    partition->balance = partition->split_hubs ? GP_BALANCE_STORED : GP_BALANCE_TRIPLES;
  options->settings = settings;
  gp_free(ctx, options->texts[row - gp_option_rows]);
  options->texts[row - gp_option_rows] = text;
  return GPART_OK;
}

const char *gpart_options_get(const gpart_options *options, const char *name) {
  const gp_option_row *row = find_row(options->command, name);
  if (!row)
    return NULL;
  const char *text = options->texts[row - gp_option_rows];
  if (!text)
    return row->option.default_value;
  return !row->option.value_name && strcmp(text, "false") == 0 ? NULL : text;
}

bool gp_option_is_set(const gpart_options *options, const char *name) {
  const gp_option_row *row = find_row(options->command, name);
  return row && options->texts[row - gp_option_rows];
}

/* The manifest's keys have underscores where options have hyphens. */
static bool record(json_t *object, const gp_option_row *row, const gp_settings *settings) {
  char key[64];
  snprintf(key, sizeof key, "%s", row->option.name);
  for (char *hyphen = strchr(key, '-'); hyphen; hyphen = strchr(hyphen, '-'))
    *hyphen = '_';
  json_t *value = row->type->describe(row, (const char *)settings + row->offset);
  return json_object_set_new(object, key, value) == 0;
}

json_t *gp_options_describe(gpart_context *ctx, const gpart_options *options) {
  json_t *object = json_object();
  for (size_t i = 0; i < gp_option_row_count; i++)
    if (gp_option_rows[i].recorded && !record(object, &gp_option_rows[i], &options->settings)) {
      json_decref(object);
      gp_fail(ctx, GPART_NO_RESOURCE, "out of memory");
      return NULL;
    }
  return object;
}
