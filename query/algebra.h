/* A parsed query, in the algebra of section 18 of "SPARQL 1.1 Query Language".
 *
 * Variables and constants are numbers within the query. A variable that a subquery does not project
 * has a number of its own. Blank nodes in patterns, the inner vertices of sequence paths and the
 * results of aggregates are hidden variables. */
#ifndef GPART_QUERY_ALGEBRA_H
#define GPART_QUERY_ALGEBRA_H

#include "host/model/graph.h"
#include "host/runtime/memory.h"
#include "query/functions.h"

/* The parser refuses a query above any of these, so later stages may recurse on it. */
enum {
  GP_MOST_QUERY_BYTES = 16 << 20,
  GP_MOST_VARIABLES = 1024, /* hidden ones included */
  GP_MOST_PATTERNS = 1024,  /* triple patterns and nodes together */
  GP_MOST_NESTING = 200     /* the depth of an expression or a path, and of brackets */
};

#define GP_NO_LIMIT UINT64_MAX

typedef struct {
  bool is_variable;
  uint32_t index; /* of a variable or a constant */
} gp_atom;

enum { GP_S, GP_P, GP_O };

typedef struct {
  gp_atom at[3];
} gp_pattern;

typedef struct gp_node gp_node;

typedef struct gp_expression {
  gp_function function;
  uint32_t index; /* GP_FN_VARIABLE, GP_FN_BOUND, GP_FN_CONSTANT, GP_FN_CALL; see functions.h */
  uint32_t argument_count;
  const struct gp_expression **arguments;
  const gp_node *pattern; /* GP_FN_EXISTS */
} gp_expression;

typedef enum {
  GP_PATH_LINK,    /* one predicate */
  GP_PATH_NEGATED, /* forward over any predicate but these */
  GP_PATH_INVERSE,
  GP_PATH_SEQUENCE,
  GP_PATH_ALTERNATIVE,
  GP_PATH_ZERO_OR_ONE,
  GP_PATH_ZERO_OR_MORE,
  GP_PATH_ONE_OR_MORE
} gp_path_kind;

typedef struct gp_path {
  gp_path_kind kind;
  uint32_t predicate_count;
  const uint32_t *predicates; /* constants */
  const struct gp_path *left, *right;
} gp_property_path;

typedef enum {
  GP_COUNT,
  GP_SUM,
  GP_MIN,
  GP_MAX,
  GP_AVG,
  GP_SAMPLE,
  GP_GROUP_CONCAT
} gp_aggregate_kind;

typedef struct {
  gp_aggregate_kind kind;
  bool distinct;
  uint32_t argument; /* a variable, or GP_NONE for COUNT(*) */
  uint32_t result;   /* a variable */
  gp_text separator; /* unescaped */
} gp_aggregate;

typedef struct {
  uint32_t variable;
  bool descending;
} gp_order_key;

/* Expressions in GROUP BY, ORDER BY, SELECT and aggregates become EXTEND nodes below their use. */
typedef enum {
  GP_NODE_BGP,      /* patterns; with none, the one empty solution */
  GP_NODE_PATH,     /* from, path, to; never a plain link, inverse or sequence at the top */
  GP_NODE_VALUES,   /* variables, and row_count rows of cells: constants, or GP_NONE for UNDEF */
  GP_NODE_JOIN,     /* left, right */
  GP_NODE_OPTIONAL, /* left, right, and expression or NULL */
  GP_NODE_MINUS,    /* left, right */
  GP_NODE_UNION,    /* left, right */
  GP_NODE_FILTER,   /* left, expression */
  GP_NODE_EXTEND,   /* left, variable, expression */
  GP_NODE_GROUP,    /* left, variables (the keys, perhaps none), aggregates */
  GP_NODE_SELECT    /* left, order, variables (the projection), distinct, offset, limit */
} gp_node_kind;

struct gp_node {
  gp_node_kind kind;
  const gp_node *left, *right;
  const gp_expression *expression;
  uint32_t variable;

  uint32_t pattern_count;
  const gp_pattern *patterns;

  gp_atom from, to;
  const gp_property_path *path;

  uint32_t variable_count;
  const uint32_t *variables; /* distinct */
  uint64_t row_count;
  const uint32_t *cells;

  uint32_t aggregate_count;
  const gp_aggregate *aggregates;

  uint32_t order_count;
  const gp_order_key *order;
  bool distinct;
  uint64_t offset, limit;
};

typedef enum { GP_SELECT, GP_ASK, GP_CONSTRUCT, GP_DESCRIBE } gp_query_form;

typedef struct {
  const char *name; /* without its ? or $; for a hidden one, a name to show in a plan */
  bool hidden;
} gp_variable;

typedef struct {
  gp_scope scope; /* owns everything */
  gp_query_form form;
  /* Always a SELECT node. For ASK it projects nothing; for CONSTRUCT, the template's variables; for
   * DESCRIBE, the variables to describe. */
  const gp_node *root;

  uint32_t variable_count;
  const gp_variable *variables;
  uint32_t constant_count;
  const gp_text *constants; /* distinct, each in its canonical spelling (host/model/spelling.h) */

  /* CONSTRUCT. A constant that begins with _: is a new blank node for each solution. */
  uint32_t template_count;
  const gp_pattern *template_patterns;
  /* DESCRIBE: the constants to describe. */
  uint32_t described_count;
  const uint32_t *described;

  gp_text base; /* for IRI(); empty if there is none */
} gp_query;

/* `name` is the file's, for messages. `base` is an absolute IRI, or NULL. A query that is
 * malformed, too large or unsupported is GPART_BAD_INPUT. Call gp_query_free() even then. */
gpart_status gp_query_parse(gpart_context *ctx, gp_text text, const char *name, const char *base,
                            gp_query *query);
void gp_query_free(gp_query *query);

#endif
