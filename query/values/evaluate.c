/* The walk over an expression, and the forms that do not evaluate all their arguments. */
#include "query/values/cast.h"
#include "query/values/evaluator.h"

static gp_value value_of(gp_evaluator *e, const gp_expression *x, const uint32_t *solution);
static gp_truth truth_of(gp_evaluator *e, const gp_expression *x, const uint32_t *solution);

gp_evaluator *gp_evaluator_new(const gp_environment *environment, uint32_t serial, gp_exists exists,
                               void *user) {
  gpart_context *ctx = environment->ctx;
  gp_evaluator *e = gp_alloc(ctx, 1, sizeof *e);
  if (e)
    *e = (gp_evaluator){.environment = environment,
                        .ctx = ctx,
                        .exists = exists,
                        .user = user,
                        .serial = serial,
                        .scratch = {.ctx = ctx},
                        .buffer = {.ctx = ctx}};
  return e;
}

void gp_evaluator_free(gp_evaluator *evaluator) {
  if (!evaluator)
    return;
  gp_regexes_free(evaluator->ctx, evaluator->regexes);
  gp_free(evaluator->ctx, evaluator->unicode);
  gp_free(evaluator->ctx, evaluator->digests);
  gp_scratch_free(&evaluator->scratch);
  gp_buffer_free(&evaluator->buffer);
  gp_free(evaluator->ctx, evaluator);
}

void gp_evaluator_next_solution(gp_evaluator *evaluator) {
  evaluator->solution = ++evaluator->names;
}

static bool is_atom(const gp_expression *x) {
  return x->function == GP_FN_VARIABLE || x->function == GP_FN_CONSTANT;
}

static uint32_t term_of_atom(const gp_evaluator *e, const gp_expression *x,
                             const uint32_t *solution) {
  return x->function == GP_FN_VARIABLE ? solution[x->index] : e->environment->constants[x->index];
}

static gp_value constant_value(gp_evaluator *e, uint32_t constant) {
  const uint32_t term = e->environment->constants[constant];
  gp_value *cached = &e->constants[constant % GP_CACHED_CONSTANTS];
  if (cached->kind != GP_VALUE_ERROR && cached->term == term)
    return *cached;
  const gp_scratch_mark before = e->scratch.top;
  const gp_value value = gp_value_of_term(&e->scratch, e->environment->terms, term);
  if (e->scratch.top.block == before.block && e->scratch.top.used == before.used)
    *cached = value;
  return value;
}

/* Whether this is a constant that is equal to itself and to nothing else, and never in error. */
static bool is_resource(const gp_evaluator *e, const gp_expression *x) {
  return x->function == GP_FN_CONSTANT &&
         e->environment->query->constants[x->index].bytes[0] != '"';
}

static gp_truth same_atoms(const gp_evaluator *e, const gp_expression *a, const gp_expression *b,
                           const uint32_t *solution) {
  const uint32_t x = term_of_atom(e, a, solution), y = term_of_atom(e, b, solution);
  return x == GP_NONE || y == GP_NONE ? GP_IS_ERROR : gp_truth_of(x == y);
}

/* Whether = is sameTerm for these two, because one is not a literal. */
static bool ids_decide(const gp_evaluator *e, const gp_expression *a, const gp_expression *b,
                       const uint32_t *solution) {
  if (!is_atom(a) || !is_atom(b))
    return false;
  if (is_resource(e, a) || is_resource(e, b))
    return true;
  const uint32_t term = term_of_atom(e, a, solution);
  return term == GP_NONE || !gp_text_starts_with(gp_query_text(e->environment->terms, term), "\"");
}

static gp_truth relation(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  const gp_expression *left = x->arguments[0], *right = x->arguments[1];
  const bool equality = x->function == GP_FN_EQUAL || x->function == GP_FN_NOT_EQUAL;
  gp_truth truth;
  if (equality ? ids_decide(e, left, right, solution)
               : x->function == GP_FN_SAMETERM && is_atom(left) && is_atom(right)) {
    truth = same_atoms(e, left, right, solution);
  } else {
    const gp_value a = value_of(e, left, solution), b = value_of(e, right, solution);
    truth = equality                        ? gp_values_equal(&e->scratch, &a, &b)
            : x->function == GP_FN_SAMETERM ? gp_same_term(&e->scratch, &a, &b)
                                            : gp_values_ordered(x->function, &a, &b);
  }
  return x->function == GP_FN_NOT_EQUAL ? gp_truth_not(truth) : truth;
}

static gp_truth is_among(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  const gp_value sought = value_of(e, x->arguments[0], solution);
  gp_truth result = GP_IS_FALSE;
  for (uint32_t i = 1; i < x->argument_count && result != GP_IS_TRUE; i++) {
    gp_truth truth;
    if (is_atom(x->arguments[0]) && is_resource(e, x->arguments[i])) {
      truth = same_atoms(e, x->arguments[0], x->arguments[i], solution);
    } else {
      const gp_value member = value_of(e, x->arguments[i], solution);
      truth = gp_values_equal(&e->scratch, &sought, &member);
    }
    if (truth != GP_IS_FALSE)
      result = truth;
  }
  return result;
}

/* || and &&: one deciding operand outweighs any error. */
static gp_truth connective(gp_evaluator *e, const gp_expression *x, const uint32_t *solution,
                           gp_truth deciding) {
  gp_truth result = gp_truth_not(deciding);
  for (uint32_t i = 0; i < x->argument_count && result != deciding; i++) {
    const gp_truth truth = truth_of(e, x->arguments[i], solution);
    if (truth == deciding || truth == GP_IS_ERROR)
      result = truth;
  }
  return result;
}

static gp_truth pattern_exists(gp_evaluator *e, const gp_expression *x) {
  const uint64_t solution = e->solution;
  const bool found = e->exists(e->user, x);
  e->solution = solution;
  return gp_truth_of(found);
}

static bool is_logical(gp_function function) {
  return function == GP_FN_BOUND || function == GP_FN_EXISTS || function == GP_FN_SAMETERM ||
         (function >= GP_FN_OR && function <= GP_FN_IN);
}

static gp_truth truth_of(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  if (!is_logical(x->function)) {
    const gp_value value = value_of(e, x, solution);
    return gp_effective_truth(&value);
  }
  switch (x->function) {
  case GP_FN_BOUND:
    return gp_truth_of(solution[x->index] != GP_NONE);
  case GP_FN_EXISTS:
    return pattern_exists(e, x);
  case GP_FN_OR:
    return connective(e, x, solution, GP_IS_TRUE);
  case GP_FN_AND:
    return connective(e, x, solution, GP_IS_FALSE);
  case GP_FN_NOT:
    return gp_truth_not(truth_of(e, x->arguments[0], solution));
  case GP_FN_IN:
    return is_among(e, x, solution);
  default:
    return relation(e, x, solution);
  }
}

static gp_value choose(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  const gp_truth truth = truth_of(e, x->arguments[0], solution);
  return truth == GP_IS_ERROR ? gp_error_value()
                              : value_of(e, x->arguments[truth == GP_IS_TRUE ? 1 : 2], solution);
}

static gp_value coalesce(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  gp_value value = gp_error_value();
  for (uint32_t i = 0; i < x->argument_count && value.kind == GP_VALUE_ERROR; i++)
    value = value_of(e, x->arguments[i], solution);
  return value;
}

static gp_value concatenate(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  gp_value model = gp_text_value(GP_VALUE_STRING, gp_text_of(""));
  gp_buffer joined = {.ctx = e->ctx};
  bool valid = true;
  for (uint32_t i = 0; valid && i < x->argument_count; i++) {
    const gp_value part = value_of(e, x->arguments[i], solution);
    valid = gp_value_is_string(&part) && gp_buffer_add(&joined, part.text.bytes, part.text.length);
    if (i == 0)
      model = part;
    else if (model.kind == GP_VALUE_TAGGED && !gp_text_equal(model.suffix, part.suffix))
      model = gp_text_value(GP_VALUE_STRING, model.text);
  }
  const gp_text text = valid ? gp_scratch_copy(&e->scratch, gp_buffer_text(&joined)) : (gp_text){0};
  gp_buffer_free(&joined);
  return gp_string_like(&model, text);
}

static gp_value call(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  if (x->argument_count != 1)
    return gp_error_value();
  const gp_value argument = value_of(e, x->arguments[0], solution);
  return gp_cast(&e->scratch, &argument, constant_value(e, x->index).text);
}

static gp_value apply(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  gp_value values[4];
  const gp_value *arguments[4] = {0};
  for (uint32_t i = 0; i < x->argument_count; i++) {
    values[i] = value_of(e, x->arguments[i], solution);
    if (values[i].kind == GP_VALUE_ERROR)
      return values[i];
    arguments[i] = &values[i];
  }
  return gp_apply(e, x->function, arguments);
}

static gp_value value_of(gp_evaluator *e, const gp_expression *x, const uint32_t *solution) {
  if (is_logical(x->function)) {
    const gp_truth truth = truth_of(e, x, solution);
    return truth == GP_IS_ERROR ? gp_error_value() : gp_boolean_value(truth == GP_IS_TRUE);
  }
  switch (x->function) {
  case GP_FN_VARIABLE:
    return gp_value_of_term(&e->scratch, e->environment->terms, solution[x->index]);
  case GP_FN_CONSTANT:
    return constant_value(e, x->index);
  case GP_FN_CALL:
    return call(e, x, solution);
  case GP_FN_IF:
    return choose(e, x, solution);
  case GP_FN_COALESCE:
    return coalesce(e, x, solution);
  case GP_FN_CONCAT:
    return concatenate(e, x, solution);
  default:
    return apply(e, x, solution);
  }
}

uint32_t gp_evaluate(gp_evaluator *evaluator, const gp_expression *expression,
                     const uint32_t *solution) {
  if (is_atom(expression))
    return term_of_atom(evaluator, expression, solution);
  gp_scratch *scratch = &evaluator->scratch;
  const gp_scratch_mark mark = scratch->top;
  const gp_value value = value_of(evaluator, expression, solution);
  const uint32_t term =
      gp_term_of_value(scratch, evaluator->environment->terms, &evaluator->buffer, &value);
  gp_scratch_release(scratch, mark);
  return term;
}

bool gp_holds(gp_evaluator *evaluator, const gp_expression *expression, const uint32_t *solution) {
  const gp_scratch_mark mark = evaluator->scratch.top;
  const gp_truth truth = truth_of(evaluator, expression, solution);
  gp_scratch_release(&evaluator->scratch, mark);
  return truth == GP_IS_TRUE;
}
