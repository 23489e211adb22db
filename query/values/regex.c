/* REGEX and REPLACE. */
#include "host/model/utf8.h"
#include "host/runtime/library.h"
#include "query/values/evaluator.h"
#include "query/values/regex_syntax.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
  CACHED = 32,
  MOST_STEPS = 50000000,
  MOST_STACK_BYTES = 64 << 20,
  JIT_AFTER_BYTES = 1024, /* a pattern that is used once on a short string is not worth it */
  BYTES_PER_CALL = 64
};

typedef struct {
  gp_buffer pattern;
  unsigned flags;
  pcre2_code *code; /* NULL for a malformed pattern */
  pcre2_match_data *match;
  uint32_t groups;
  size_t work;
  bool tried_empty, matches_empty;
} regex;

struct gp_regexes {
  GP_SYMBOL_MEMBER(pcre2_compile_8);
  GP_SYMBOL_MEMBER(pcre2_code_free_8);
  GP_SYMBOL_MEMBER(pcre2_pattern_info_8);
  GP_SYMBOL_MEMBER(pcre2_jit_compile_8);
  GP_SYMBOL_MEMBER(pcre2_jit_stack_create_8);
  GP_SYMBOL_MEMBER(pcre2_jit_stack_assign_8);
  GP_SYMBOL_MEMBER(pcre2_jit_stack_free_8);
  GP_SYMBOL_MEMBER(pcre2_match_8);
  GP_SYMBOL_MEMBER(pcre2_match_context_create_8);
  GP_SYMBOL_MEMBER(pcre2_match_context_free_8);
  GP_SYMBOL_MEMBER(pcre2_match_data_create_8);
  GP_SYMBOL_MEMBER(pcre2_match_data_free_8);
  GP_SYMBOL_MEMBER(pcre2_get_ovector_pointer_8);
  GP_SYMBOL_MEMBER(pcre2_set_match_limit_8);
  GP_SYMBOL_MEMBER(pcre2_set_heap_limit_8);

  pcre2_match_context *limits;
  pcre2_jit_stack *stack;
  regex cache[CACHED];
  uint64_t compiled; /* the oldest in the cache is replaced first */
};

static void out_of_memory(gpart_context *ctx) {
  gp_fail(ctx, GPART_NO_RESOURCE, "out of memory for a regular expression");
}

static bool load(gp_evaluator *e) {
#define SYMBOL(name) GP_SYMBOL(gp_regexes, name)
  static const gp_symbol symbols[] = {SYMBOL(pcre2_compile_8),
                                      SYMBOL(pcre2_code_free_8),
                                      SYMBOL(pcre2_pattern_info_8),
                                      SYMBOL(pcre2_jit_compile_8),
                                      SYMBOL(pcre2_jit_stack_create_8),
                                      SYMBOL(pcre2_jit_stack_assign_8),
                                      SYMBOL(pcre2_jit_stack_free_8),
                                      SYMBOL(pcre2_match_8),
                                      SYMBOL(pcre2_match_context_create_8),
                                      SYMBOL(pcre2_match_context_free_8),
                                      SYMBOL(pcre2_match_data_create_8),
                                      SYMBOL(pcre2_match_data_free_8),
                                      SYMBOL(pcre2_get_ovector_pointer_8),
                                      SYMBOL(pcre2_set_match_limit_8),
                                      SYMBOL(pcre2_set_heap_limit_8)};
  static const gp_library library = {GPART_PCRE2_SONAME, "for REGEX and REPLACE", symbols,
                                     sizeof symbols / sizeof *symbols};
  if (e->regexes)
    return e->regexes->limits != NULL;
  gp_regexes *r = e->regexes = gp_alloc_zeroed(e->ctx, 1, sizeof *r);
  if (!r || gp_library_load(e->ctx, &library, r))
    return false;
  r->limits = r->pcre2_match_context_create_8(NULL);
  if (!r->limits) {
    out_of_memory(e->ctx);
    return false;
  }
  r->pcre2_set_match_limit_8(r->limits, MOST_STEPS);
  r->pcre2_set_heap_limit_8(r->limits, MOST_STACK_BYTES / 1024);
  r->stack = r->pcre2_jit_stack_create_8(32 << 10, MOST_STACK_BYTES, NULL);
  r->pcre2_jit_stack_assign_8(r->limits, NULL, r->stack);
  return true;
}

static void forget(const gp_regexes *r, regex *x) {
  r->pcre2_code_free_8(x->code);
  r->pcre2_match_data_free_8(x->match);
  gp_buffer_free(&x->pattern);
}

void gp_regexes_free(gpart_context *ctx, gp_regexes *regexes) {
  if (regexes && regexes->limits) {
    for (uint64_t i = 0; i < CACHED && i < regexes->compiled; i++)
      forget(regexes, &regexes->cache[i]);
    regexes->pcre2_jit_stack_free_8(regexes->stack);
    regexes->pcre2_match_context_free_8(regexes->limits);
  }
  gp_free(ctx, regexes);
}

static uint32_t options_of(unsigned flags) {
  const uint32_t options = PCRE2_UTF | (flags & GP_REGEX_CASELESS ? PCRE2_CASELESS : 0);
  if (flags & GP_REGEX_LITERAL)
    return options | PCRE2_LITERAL;
  return options | PCRE2_UCP | PCRE2_DOTALL | PCRE2_DOLLAR_ENDONLY | PCRE2_NEVER_BACKSLASH_C |
         PCRE2_MATCH_UNSET_BACKREF | (flags & GP_REGEX_MULTILINE ? PCRE2_MULTILINE : 0);
}

static void compile(gp_evaluator *e, regex *x, gp_text pattern, unsigned flags) {
  const gp_regexes *r = e->regexes;
  *x = (regex){.pattern = {.ctx = e->ctx}, .flags = flags};
  if (!gp_buffer_add(&x->pattern, pattern.bytes, pattern.length) ||
      !gp_regex_translate(gp_start_text(e), pattern, flags))
    return;
  const gp_text translated = gp_buffer_text(&e->buffer);
  int error = 0;
  PCRE2_SIZE offset = 0;
  x->code = r->pcre2_compile_8((PCRE2_SPTR)translated.bytes, translated.length, options_of(flags),
                               &error, &offset, NULL);
  if (x->code) {
    r->pcre2_pattern_info_8(x->code, PCRE2_INFO_CAPTURECOUNT, &x->groups);
    x->match = r->pcre2_match_data_create_8(x->groups + 1, NULL);
  }
  if (x->code ? !x->match : error == PCRE2_ERROR_HEAP_FAILED)
    out_of_memory(e->ctx);
  else if (error == PCRE2_ERROR_PATTERN_TOO_LARGE || error == PCRE2_ERROR_QUANTIFIER_TOO_BIG ||
           error == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP)
    gp_fail(e->ctx, GPART_BAD_INPUT, "a regular expression is too large; split or simplify it");
}

/* NULL if the pattern or its flags are not valid. */
static regex *find(gp_evaluator *e, const gp_value *pattern, const gp_value *letters) {
  unsigned flags = 0;
  if (pattern->kind != GP_VALUE_STRING ||
      (letters &&
       (letters->kind != GP_VALUE_STRING || !gp_regex_read_flags(letters->text, &flags))) ||
      !load(e))
    return NULL;
  gp_regexes *r = e->regexes;
  for (uint64_t i = 0; i < CACHED && i < r->compiled; i++) {
    regex *x = &r->cache[i];
    if (x->flags == flags && gp_text_equal(gp_buffer_text(&x->pattern), pattern->text))
      return x->match ? x : NULL;
  }
  regex *x = &r->cache[r->compiled % CACHED];
  if (r->compiled++ >= CACHED)
    forget(r, x);
  compile(e, x, pattern->text, flags);
  return x->match ? x : NULL;
}

static gp_truth search(gp_evaluator *e, regex *x, gp_text text, size_t from) {
  const gp_regexes *r = e->regexes;
  if (gp_status(e->ctx))
    return GP_IS_ERROR;
  /* Where JIT is not to be had, PCRE2 goes on interpreting. */
  if (x->work < JIT_AFTER_BYTES && (x->work += text.length + BYTES_PER_CALL) >= JIT_AFTER_BYTES)
    r->pcre2_jit_compile_8(x->code, PCRE2_JIT_COMPLETE);
  const int result = r->pcre2_match_8(x->code, (PCRE2_SPTR)text.bytes, text.length, from,
                                      from ? PCRE2_NO_UTF_CHECK : 0, x->match, r->limits);
  if (result >= PCRE2_ERROR_NOMATCH)
    return gp_truth_of(result >= 0);
  if (result == PCRE2_ERROR_NOMEMORY)
    out_of_memory(e->ctx);
  else if (result > PCRE2_ERROR_UTF8_ERR1 || result < PCRE2_ERROR_UTF8_ERR21)
    gp_fail(e->ctx, GPART_NO_RESOURCE,
            "a regular expression backtracks too much on a string of %zu bytes; avoid nested "
            "repetition such as (a+)+",
            text.length);
  return GP_IS_ERROR;
}

gp_value gp_regex_matches(gp_evaluator *e, const gp_value *string, const gp_value *pattern,
                          const gp_value *flags) {
  regex *x = find(e, pattern, flags);
  const gp_truth found = x ? search(e, x, string->text, 0) : GP_IS_ERROR;
  return found == GP_IS_ERROR ? gp_error_value() : gp_boolean_value(found == GP_IS_TRUE);
}

static bool is_valid_replacement(gp_text text) {
  for (size_t i = 0; i < text.length; i++) {
    const char c = text.bytes[i];
    if (c != '\\' && c != '$')
      continue;
    if (++i == text.length)
      return false;
    if (c == '$' ? !gp_is_digit(text.bytes[i]) : text.bytes[i] != '\\' && text.bytes[i] != '$')
      return false;
  }
  return true;
}

/* $N takes as many digits as still name a group. */
static void expand(gp_buffer *out, const regex *x, gp_text with, gp_text text,
                   const PCRE2_SIZE *bounds) {
  for (const char *at = with.bytes, *end = at + with.length; at < end; at++) {
    if (*at != '$') {
      at += *at == '\\';
      gp_buffer_add(out, at, 1);
      continue;
    }
    size_t group = (size_t)(*++at - '0');
    while (at + 1 < end && gp_is_digit(at[1]) && group * 10 + (size_t)(at[1] - '0') <= x->groups)
      group = group * 10 + (size_t)(*++at - '0');
    if (group <= x->groups && bounds[2 * group] < bounds[2 * group + 1])
      gp_buffer_add(out, text.bytes + bounds[2 * group], bounds[2 * group + 1] - bounds[2 * group]);
  }
}

static bool matches_empty(gp_evaluator *e, regex *x) {
  if (!x->tried_empty)
    x->matches_empty = search(e, x, gp_text_of(""), 0) != GP_IS_FALSE;
  x->tried_empty = true;
  return x->matches_empty;
}

gp_value gp_regex_replace(gp_evaluator *e, const gp_value *string, const gp_value *pattern,
                          const gp_value *replacement, const gp_value *flags) {
  regex *x = find(e, pattern, flags);
  if (!x || replacement->kind != GP_VALUE_STRING || matches_empty(e, x))
    return gp_error_value();
  const gp_text text = string->text, with = replacement->text;
  const bool literal = x->flags & GP_REGEX_LITERAL;
  if (!literal && !is_valid_replacement(with))
    return gp_error_value();
  const PCRE2_SIZE *bounds = e->regexes->pcre2_get_ovector_pointer_8(x->match);
  gp_buffer *out = gp_start_text(e);
  size_t done = 0;
  gp_truth found;
  while ((found = search(e, x, text, done)) == GP_IS_TRUE) {
    if (bounds[0] < done || bounds[1] <= bounds[0])
      return gp_error_value();
    gp_buffer_add(out, text.bytes + done, bounds[0] - done);
    if (literal)
      gp_buffer_add(out, with.bytes, with.length);
    else
      expand(out, x, with, text, bounds);
    done = bounds[1];
  }
  gp_buffer_add(out, text.bytes + done, text.length - done);
  return found == GP_IS_ERROR ? gp_error_value() : gp_string_like(string, gp_finish_text(e));
}
