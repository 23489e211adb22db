/* How the text of each type of option is checked and stored, and how the manifest shows it. */
#include "api/options.h"

#include "io/rdf/syntax.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(gp_balance) == sizeof(unsigned), "an enum option is stored as an unsigned");

static const char *const attach_names[] = {"none", "literals", "type", "literals,type"};
static const char *const direction_names[] = {"", "forward", "reverse", "both"};

static const char *choice_at(const void *row, size_t index) {
  return gpart_option_choice(&((const gp_option_row *)row)->option, index);
}

GP_PRINTF(4, 5)
static bool refuse(gpart_context *ctx, const gp_option_row *row, const char *text,
                   const char *expected, ...) {
  char wanted[512], hint[64] = "";
  va_list arguments;
  va_start(arguments, expected);
  vsnprintf(wanted, sizeof wanted, expected, arguments);
  va_end(arguments);
  const char *meant = gpart_nearest_word(text, choice_at, row);
  if (meant)
    snprintf(hint, sizeof hint, "; did you mean %s?", meant);
  gp_fail(ctx, GPART_BAD_USAGE, "--%s takes %s, not '%.200s'%s", row->option.name, wanted, text,
          hint);
  return false;
}

static bool read_whole(const char *text, uint64_t least, uint64_t most, uint64_t *value) {
  char *end = NULL;
  errno = 0;
  *value = strtoull(text, &end, 10);
  return isdigit((unsigned char)text[0]) && !*end && !errno && *value >= least && *value <= most;
}

/* The decimal point is a full stop, whatever locale the host program has set. */
static bool read_number(const char *text, double least, double most, double *value) {
  if (!text[0] || text[0] == '-' || text[strspn(text, "0123456789.eE+-")])
    return false;
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    return false;
  char *end = NULL;
  *value = strtod_l(text, &end, plain);
  freelocale(plain);
  return !*end && *value >= least && *value <= most;
}

static bool parse_switch(gpart_context *ctx, const gp_option_row *row, const char *text,
                         void *field) {
  *(bool *)field = strcmp(text, "true") == 0;
  return *(bool *)field || strcmp(text, "false") == 0 || refuse(ctx, row, text, "true or false");
}

static bool parse_count(gpart_context *ctx, const gp_option_row *row, const char *text,
                        void *field) {
  uint64_t value = 0;
  if (!read_whole(text, (uint64_t)row->least, (uint64_t)row->most, &value))
    return refuse(ctx, row, text, "a whole number from %.0f to %.0f", row->least, row->most);
  *(uint32_t *)field = (uint32_t)value;
  return true;
}

/* The manifest's integers are signed. */
static bool parse_seed(gpart_context *ctx, const gp_option_row *row, const char *text,
                       void *field) {
  return read_whole(text, 0, INT64_MAX, field) ||
         refuse(ctx, row, text, "a whole number from 0 to %lld", (long long)INT64_MAX);
}

static bool parse_number(gpart_context *ctx, const gp_option_row *row, const char *text,
                         void *field) {
  return read_number(text, row->least, row->most, field) ||
         refuse(ctx, row, text, "a number from %g to %g", row->least, row->most);
}

/* As in sort and Slurm, K, M, G and T are powers of 1024. A B or iB may follow them. */
static bool parse_size(gpart_context *ctx, const gp_option_row *row, const char *text,
                       void *field) {
  static const char units[] = "KMGT";
  char number[32];
  const size_t digits = strspn(text, "0123456789.");
  snprintf(number, sizeof number, "%.*s", (int)digits, text);
  const char *rest = text + digits;
  const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
  const double scale = (double)(UINT64_C(1) << (unit ? 10 * (unit - units + 1) : 0));
  rest += unit != NULL;
  double amount = 0;
  if (digits >= sizeof number || !read_number(number, 1 / scale, 0x1p60 / scale, &amount) ||
      (*rest && strcasecmp(rest, "B") != 0 && !(unit && strcasecmp(rest, "iB") == 0)))
    return refuse(ctx, row, text, "a size such as 500M or 2G");
  *(uint64_t *)field = (uint64_t)(amount * scale);
  return true;
}

static bool parse_text(gpart_context *ctx, const gp_option_row *row, const char *text,
                       void *field) {
  *(const char **)field = text;
  return text[0] || refuse(ctx, row, text, row->option.short_name == 'e' ? "a query" : "a name");
}

static bool is_absolute_iri(const char *text) {
  const char *at = text;
  while (isalnum((unsigned char)*at) || (*at && strchr("+-.", *at)))
    at++;
  if (!isalpha((unsigned char)text[0]) || *at != ':')
    return false;
  for (; *at; at++)
    if ((unsigned char)*at <= ' ' || strchr("<>\"{}|^`\\", *at))
      return false;
  json_t *valid_utf8 = json_string(text);
  const bool valid = valid_utf8 != NULL;
  json_decref(valid_utf8);
  return valid;
}

static bool parse_iri(gpart_context *ctx, const gp_option_row *row, const char *text, void *field) {
  *(const char **)field = text;
  return is_absolute_iri(text) ||
         refuse(ctx, row, text, "an absolute IRI, such as http://example.org/");
}

static bool parse_syntax(gpart_context *ctx, const gp_option_row *row, const char *text,
                         void *field) {
  (void)row;
  gp_syntax syntax;
  *(const char **)field = text;
  return gp_syntax_named(ctx, text, &syntax) == GPART_OK;
}

static bool parse_enum(gpart_context *ctx, const gp_option_row *row, const char *text,
                       void *field) {
  char list[400] = "";
  for (unsigned i = 0; row->choice(i); i++) {
    if (strcmp(text, row->choice(i)) == 0) {
      *(unsigned *)field = i;
      return true;
    }
    const size_t used = strlen(list);
    const char *between = row->choice(i + 1) ? ", " : " or ";
    snprintf(list + used, sizeof list - used, "%s%s", i ? between : "", row->choice(i));
  }
  return refuse(ctx, row, text, "%s", list);
}

static bool parse_word(gpart_context *ctx, const gp_option_row *row, const char *text,
                       void *field) {
  unsigned index = 0;
  if (!parse_enum(ctx, row, text, &index))
    return false;
  *(const char **)field = row->choice(index);
  return true;
}

static bool parse_device(gpart_context *ctx, const gp_option_row *row, const char *text,
                         void *field) {
  uint64_t ordinal = 0;
  if (strcmp(text, "auto") == 0)
    *(int *)field = GP_DEVICE_AUTO;
  else if (strcmp(text, "cpu") == 0)
    *(int *)field = GP_DEVICE_CPU;
  else if (read_whole(text, 0, INT_MAX, &ordinal))
    *(int *)field = (int)ordinal;
  else
    return refuse(ctx, row, text, "auto, cpu or a CUDA ordinal such as 0");
  return true;
}

static bool parse_attach(gpart_context *ctx, const gp_option_row *row, const char *text,
                         void *field) {
  const char *name = strcmp(text, "type,literals") == 0 ? "literals,type" : text;
  for (unsigned bits = 0; bits < sizeof attach_names / sizeof *attach_names; bits++)
    if (strcmp(name, attach_names[bits]) == 0) {
      *(unsigned *)field = bits;
      return true;
    }
  return refuse(ctx, row, text, "'literals,type', 'literals', 'type' or 'none'");
}

static uint8_t direction_of(const char *word, size_t length) {
  for (unsigned way = GP_FORWARD; way <= GP_BOTH; way++)
    if (strlen(direction_names[way]) == length && strncmp(word, direction_names[way], length) == 0)
      return (uint8_t)way;
  return 0;
}

static bool parse_directions(gpart_context *ctx, const gp_option_row *row, const char *text,
                             void *field) {
  gp_partition_options *options = field;
  options->direction_count = 0;
  for (const char *word = text;; word++) {
    const size_t length = strcspn(word, ",");
    const uint8_t way = direction_of(word, length);
    if (!way || options->direction_count == GP_MAX_HOPS)
      return refuse(ctx, row, text, "forward, reverse or both, or up to %d of them with commas",
                    GP_MAX_HOPS);
    options->directions[options->direction_count++] = way;
    word += length;
    if (!*word)
      return true;
  }
}

static bool parse_decay(gpart_context *ctx, const gp_option_row *row, const char *text,
                        void *field) {
  double *decay = field;
  *decay = 0;
  return strcmp(text, "degree") == 0 || (read_number(text, 0, 1, decay) && *decay > 0) ||
         refuse(ctx, row, text, "a number above 0 and at most 1, or 'degree'");
}

static bool parse_hierarchy(gpart_context *ctx, const gp_option_row *row, const char *text,
                            void *field) {
  uint64_t level = 0;
  if (strcmp(text, "auto") == 0)
    *(int *)field = GP_HIERARCHY_AUTO;
  else if (strcmp(text, "off") == 0)
    *(int *)field = GP_HIERARCHY_OFF;
  else if (read_whole(text, 1, GP_MAX_HIERARCHY, &level))
    *(int *)field = (int)level;
  else
    return refuse(ctx, row, text, "auto, off or a level from 1 to %d", GP_MAX_HIERARCHY);
  return true;
}

static json_t *describe_switch(const gp_option_row *row, const void *field) {
  (void)row;
  return json_boolean(*(const bool *)field);
}

/* A count or a number below its range was not given. */
static json_t *describe_count(const gp_option_row *row, const void *field) {
  const uint32_t count = *(const uint32_t *)field;
  return count < row->least ? json_null() : json_integer(count);
}

static json_t *describe_seed(const gp_option_row *row, const void *field) {
  (void)row;
  return json_integer((json_int_t) * (const uint64_t *)field);
}

static json_t *describe_number(const gp_option_row *row, const void *field) {
  return *(const double *)field < row->least ? json_null() : json_real(*(const double *)field);
}

static json_t *describe_string(const gp_option_row *row, const void *field) {
  (void)row;
  const char *text = *(const char *const *)field;
  return text ? json_string(text) : json_null();
}

static json_t *describe_enum(const gp_option_row *row, const void *field) {
  return json_string(row->choice(*(const unsigned *)field));
}

static json_t *describe_attach(const gp_option_row *row, const void *field) {
  (void)row;
  return json_string(attach_names[*(const unsigned *)field]);
}

static json_t *describe_directions(const gp_option_row *row, const void *field) {
  (void)row;
  const gp_partition_options *options = field;
  char list[GP_MAX_HOPS * sizeof "forward,"];
  size_t used = 0;
  for (uint32_t i = 0; i < options->direction_count; i++)
    used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", i ? "," : "",
                             direction_names[options->directions[i]]);
  return used ? json_string(list) : json_null();
}

static json_t *describe_decay(const gp_option_row *row, const void *field) {
  return *(const double *)field > 0 ? describe_number(row, field) : json_string("degree");
}

static json_t *describe_hierarchy(const gp_option_row *row, const void *field) {
  (void)row;
  const int level = *(const int *)field;
  return level > 0 ? json_integer(level) : json_string(level == GP_HIERARCHY_OFF ? "off" : "auto");
}

const gp_option_type gp_option_switch = {parse_switch, describe_switch, NULL};
const gp_option_type gp_option_count = {parse_count, describe_count, NULL};
const gp_option_type gp_option_seed = {parse_seed, describe_seed, NULL};
const gp_option_type gp_option_number = {parse_number, describe_number, NULL};
const gp_option_type gp_option_size = {parse_size, NULL, NULL};
const gp_option_type gp_option_text = {parse_text, describe_string, NULL};
const gp_option_type gp_option_iri = {parse_iri, describe_string, NULL};
const gp_option_type gp_option_syntax = {parse_syntax, describe_string,
                                         "ntriples nquads turtle trig rdfxml"};
const gp_option_type gp_option_word = {parse_word, describe_string, NULL};
const gp_option_type gp_option_enum = {parse_enum, describe_enum, NULL};
const gp_option_type gp_option_device = {parse_device, NULL,
                                         "auto cpu 0"}; /* no result depends on it */
const gp_option_type gp_option_attach = {parse_attach, describe_attach,
                                         "literals,type literals type none"};
const gp_option_type gp_option_directions = {parse_directions, describe_directions,
                                             "forward reverse both"};
const gp_option_type gp_option_decay = {parse_decay, describe_decay, "degree"};
const gp_option_type gp_option_hierarchy = {parse_hierarchy, describe_hierarchy, "auto off"};
