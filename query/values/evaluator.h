/* The evaluator's state, and the families of functions. Their arguments are never errors, and an
 * argument that was left out is NULL. */
#ifndef GPART_QUERY_VALUES_EVALUATOR_H
#define GPART_QUERY_VALUES_EVALUATOR_H

#include "query/values/evaluate.h"
#include "query/values/operators.h"

typedef struct gp_regexes gp_regexes;
typedef struct gp_unicode gp_unicode;
typedef struct gp_digests gp_digests;

enum { GP_CACHED_CONSTANTS = 32 };

struct gp_evaluator {
  const gp_environment *environment;
  gpart_context *ctx;
  gp_exists exists;
  void *user;

  uint32_t serial;
  uint64_t random;
  uint64_t names, solution; /* a counter for blank nodes, and its value for this solution */

  gp_scratch scratch;
  gp_buffer buffer; /* for one function's result; nothing is evaluated while it is in use */
  gp_value constants[GP_CACHED_CONSTANTS];

  /* Loaded on first use. */
  gp_regexes *regexes;
  gp_unicode *unicode;
  gp_digests *digests;
};

/* A string with the language of `model`. */
static inline gp_value gp_string_like(const gp_value *model, gp_text text) {
  gp_value value = gp_text_value(model->kind, text);
  value.suffix = model->suffix;
  return value;
}

static inline gp_buffer *gp_start_text(gp_evaluator *e) {
  e->buffer.length = 0;
  return &e->buffer;
}

static inline gp_text gp_finish_text(gp_evaluator *e) {
  return e->ctx->status ? (gp_text){0} : gp_scratch_copy(&e->scratch, gp_buffer_text(&e->buffer));
}

/* strings.c */
gp_value gp_string_length(const gp_value *string);
gp_value gp_substring(const gp_value *string, const gp_value *start, const gp_value *length);
/* CONTAINS, STRSTARTS, STRENDS, STRBEFORE or STRAFTER. */
gp_value gp_search_string(gp_function function, const gp_value *string, const gp_value *part);
gp_value gp_encode_for_uri(gp_evaluator *e, const gp_value *string);
gp_value gp_language_matches(const gp_value *tag, const gp_value *range);

/* case.c */
gp_value gp_change_case(gp_evaluator *e, const gp_value *string, bool upper);

/* digests.c */
gp_value gp_digest(gp_evaluator *e, gp_function function, const gp_value *string);

/* regex.c */
gp_value gp_regex_matches(gp_evaluator *e, const gp_value *string, const gp_value *pattern,
                          const gp_value *flags);
gp_value gp_regex_replace(gp_evaluator *e, const gp_value *string, const gp_value *pattern,
                          const gp_value *replacement, const gp_value *flags);
void gp_regexes_free(gpart_context *ctx, gp_regexes *regexes);

/* functions.c: any function that needs the values of all its arguments, which are at most 4. */
gp_value gp_apply(gp_evaluator *e, gp_function function, const gp_value *const arguments[4]);

#endif
