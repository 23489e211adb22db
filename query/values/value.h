/* The value of a term or of an expression. Its texts lie in the terms or in scratch memory. */
#ifndef GPART_QUERY_VALUES_VALUE_H
#define GPART_QUERY_VALUES_VALUE_H

#include "host/model/links.h"
#include "host/model/spelling.h"
#include "query/terms.h"
#include "query/values/moment.h"
#include "query/values/real.h"

/* In the order of ORDER BY, and among numbers in that of promotion. */
typedef enum {
  GP_VALUE_ERROR, /* or unbound */
  GP_VALUE_BLANK,
  GP_VALUE_IRI,
  GP_VALUE_INTEGER,
  GP_VALUE_DECIMAL,
  GP_VALUE_FLOAT,
  GP_VALUE_DOUBLE,
  GP_VALUE_LONG_NUMBER, /* a valid integer or decimal with too many digits; `real` is near it */
  GP_VALUE_BOOLEAN,
  GP_VALUE_DATE_TIME,
  GP_VALUE_DATE,
  GP_VALUE_STRING,
  GP_VALUE_TAGGED,
  GP_VALUE_ILL_FORMED, /* a number or boolean whose lexical form is not valid */
  GP_VALUE_OTHER
} gp_value_kind;

typedef struct {
  gp_value_kind kind;
  uint32_t term;  /* GP_NONE if it was computed */
  gp_text text;   /* unescaped; without bytes for a computed number, boolean or moment */
  gp_text suffix; /* the language tag, or the datatype unless the kind implies it */
  union {
    gp_decimal exact;
    double real;
    bool truth;
    gp_moment moment;
  };
} gp_value;

static inline gp_value gp_error_value(void) {
  return (gp_value){.kind = GP_VALUE_ERROR, .term = GP_NONE};
}

static inline gp_value gp_boolean_value(bool truth) {
  return (gp_value){.kind = GP_VALUE_BOOLEAN, .term = GP_NONE, .truth = truth};
}

static inline gp_value gp_exact_value(gp_value_kind kind, gp_decimal exact) {
  return (gp_value){.kind = kind, .term = GP_NONE, .exact = exact};
}

static inline gp_value gp_integer_value(__int128 integer) {
  return gp_exact_value(GP_VALUE_INTEGER, (gp_decimal){integer, 0});
}

static inline gp_value gp_real_value(gp_value_kind kind, double real) {
  return (gp_value){
      .kind = kind, .term = GP_NONE, .real = kind == GP_VALUE_FLOAT ? (float)real : real};
}

/* A text without bytes, as a failed allocation leaves it, gives an error. */
static inline gp_value gp_text_value(gp_value_kind kind, gp_text text) {
  return (gp_value){.kind = text.bytes ? kind : GP_VALUE_ERROR, .term = GP_NONE, .text = text};
}

static inline bool gp_value_is_literal(const gp_value *value) {
  return value->kind > GP_VALUE_IRI;
}

static inline bool gp_value_is_exact(const gp_value *value) {
  return value->kind == GP_VALUE_INTEGER || value->kind == GP_VALUE_DECIMAL;
}

static inline bool gp_value_is_number(const gp_value *value) {
  return value->kind >= GP_VALUE_INTEGER && value->kind <= GP_VALUE_DOUBLE;
}

static inline bool gp_value_is_moment(const gp_value *value) {
  return value->kind == GP_VALUE_DATE_TIME || value->kind == GP_VALUE_DATE;
}

static inline bool gp_value_is_string(const gp_value *value) {
  return value->kind == GP_VALUE_STRING || value->kind == GP_VALUE_TAGGED;
}

/* GP_NONE gives an error. */
gp_value gp_value_of_term(gp_scratch *scratch, const gp_query_terms *terms, uint32_t term);
/* GP_NONE for an error. `spelling` is overwritten. */
uint32_t gp_term_of_value(gp_scratch *scratch, gp_query_terms *terms, gp_buffer *spelling,
                          const gp_value *value);

/* What STR() gives. It has no bytes when out of memory. */
gp_text gp_value_lexical(gp_scratch *scratch, const gp_value *value);

#endif
