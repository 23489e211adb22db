/* Evaluating expressions. */
#ifndef GPART_QUERY_VALUES_EVALUATE_H
#define GPART_QUERY_VALUES_EVALUATE_H

#include "query/algebra.h"
#include "query/terms.h"

#include <time.h>

/* What all threads of one query share. */
typedef struct {
  gpart_context *ctx;
  const gp_query *query;
  gp_query_terms *terms;
  const uint32_t *constants; /* the term of each of the query's constants */
  struct timespec now;
  uint64_t nonce; /* random; it keeps this run's RAND(), UUID() and BNODE() apart from others' */
} gp_environment;

/* Whether the pattern of an EXISTS has a match for the solution that is being evaluated. It may
 * call the evaluator again. */
typedef bool (*gp_exists)(void *user, const gp_expression *expression);

/* One thread's scratch memory and compiled regular expressions. */
typedef struct gp_evaluator gp_evaluator;

/* `serial` differs among the evaluators of a query. NULL when out of memory. */
gp_evaluator *gp_evaluator_new(const gp_environment *environment, uint32_t serial, gp_exists exists,
                               void *user);
void gp_evaluator_free(gp_evaluator *evaluator);

/* A solution has a term or GP_NONE for each variable. A type error gives GP_NONE, or false. */
uint32_t gp_evaluate(gp_evaluator *evaluator, const gp_expression *expression,
                     const uint32_t *solution);
bool gp_holds(gp_evaluator *evaluator, const gp_expression *expression, const uint32_t *solution);

/* BNODE(name) is the same for the same name until this is called. */
void gp_evaluator_next_solution(gp_evaluator *evaluator);

#endif
