#include "algebra_text.h"

typedef struct {
  gp_buffer *out;
  const gp_query *query;
} printer;

static void put(printer p, const char *text) {
  gp_buffer_add_string(p.out, text);
}

static void put_number(printer p, const char *before, uint64_t number) {
  char digits[24];
  snprintf(digits, sizeof digits, "%llu", (unsigned long long)number);
  put(p, before);
  put(p, digits);
}

static void put_variable(printer p, uint32_t index) {
  const gp_variable *all = p.query->variables;
  uint32_t earlier = 0;
  for (uint32_t v = 0; v < index; v++)
    earlier += all[index].hidden ? all[v].hidden : strcmp(all[v].name, all[index].name) == 0;
  if (all[index].hidden) {
    put_number(p, " _", earlier);
    return;
  }
  put(p, " ?");
  put(p, all[index].name);
  while (earlier--)
    put(p, "'");
}

static void put_constant(printer p, uint32_t index) {
  gp_text text = index == GP_NONE ? gp_text_of("undef") : p.query->constants[index];
  if (gp_text_starts_with(text, "<x:"))
    text = (gp_text){text.bytes + 2, text.length - 3};
  put(p, " ");
  gp_buffer_add(p.out, text.bytes, text.length);
}

static void put_atom(printer p, gp_atom atom) {
  (atom.is_variable ? put_variable : put_constant)(p, atom.index);
}

static void put_patterns(printer p, const gp_pattern *patterns, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    put(p, i ? " ." : "");
    for (int position = 0; position < 3; position++)
      put_atom(p, patterns[i].at[position]);
  }
}

static void put_path(printer p, const gp_property_path *path) {
  static const char *const kinds[] = {"", " (!", " (^", " (/", " (|", " (?", " (*", " (+"};
  if (!path)
    return;
  put(p, kinds[path->kind]);
  for (uint32_t i = 0; i < path->predicate_count; i++)
    put_constant(p, path->predicates[i]);
  put_path(p, path->left);
  put_path(p, path->right);
  put(p, path->kind == GP_PATH_LINK ? "" : ")");
}

static void put_node(printer p, const gp_node *node);

#define FUNCTION_NAME(name, least, most) #name,

static void put_expression(printer p, const gp_expression *expression) {
  static const char *const names[] = {"",      "",
                                      "bound", "exists",
                                      "call",  "||",
                                      "&&",    "!",
                                      "=",     "!=",
                                      "<",     ">",
                                      "<=",    ">=",
                                      "in",    "+",
                                      "-",     "*",
                                      "/",     "plus",
                                      "neg",   GP_NAMED_FUNCTIONS(FUNCTION_NAME)};
  const gp_function function = expression->function;
  put(p, names[function][0] ? " (" : "");
  put(p, names[function]);
  if (function == GP_FN_VARIABLE || function == GP_FN_BOUND)
    put_variable(p, expression->index);
  if (function == GP_FN_CONSTANT || function == GP_FN_CALL)
    put_constant(p, expression->index);
  put_node(p, expression->pattern);
  for (uint32_t i = 0; i < expression->argument_count; i++)
    put_expression(p, expression->arguments[i]);
  put(p, names[function][0] ? ")" : "");
}

static void put_aggregate(printer p, const gp_aggregate *aggregate) {
  static const char *const kinds[] = {"count", "sum", "min", "max", "avg", "sample", "concat"};
  put_variable(p, aggregate->result);
  put(p, "=(");
  put(p, kinds[aggregate->kind]);
  put(p, aggregate->distinct ? " distinct" : "");
  if (aggregate->argument != GP_NONE)
    put_variable(p, aggregate->argument);
  put(p, aggregate->separator.length ? " " : "");
  gp_buffer_add(p.out, aggregate->separator.bytes, aggregate->separator.length);
  put(p, ")");
}

static void put_modifiers(printer p, const gp_node *node) {
  for (uint32_t i = 0; i < node->order_count; i++) {
    put(p, node->order[i].descending ? " desc" : " asc");
    put_variable(p, node->order[i].variable);
  }
  put(p, node->distinct ? " distinct" : "");
  if (node->offset)
    put_number(p, " offset ", node->offset);
  if (node->limit != GP_NO_LIMIT)
    put_number(p, " limit ", node->limit);
}

static void put_node(printer p, const gp_node *node) {
  static const char *const kinds[] = {"bgp",   "path",   "values", "join",  "optional", "minus",
                                      "union", "filter", "extend", "group", "select"};
  if (!node)
    return;
  put(p, " (");
  put(p, kinds[node->kind]);
  put_patterns(p, node->patterns, node->pattern_count);
  if (node->kind == GP_NODE_PATH) {
    put_atom(p, node->from);
    put_path(p, node->path);
    put_atom(p, node->to);
  }
  for (uint32_t i = 0; i < node->variable_count; i++)
    put_variable(p, node->variables[i]);
  for (uint64_t row = 0; row < node->row_count; row++) {
    put(p, " |");
    for (uint32_t i = 0; i < node->variable_count; i++)
      put_constant(p, node->cells[row * node->variable_count + i]);
  }
  for (uint32_t i = 0; i < node->aggregate_count; i++)
    put_aggregate(p, &node->aggregates[i]);
  if (node->kind == GP_NODE_SELECT)
    put_modifiers(p, node);
  put_node(p, node->left);
  put_node(p, node->right);
  if (node->kind == GP_NODE_EXTEND)
    put_variable(p, node->variable);
  if (node->expression)
    put_expression(p, node->expression);
  put(p, ")");
}

void write_algebra(gp_buffer *out, const gp_query *query) {
  static const char *const forms[] = {"select", "ask", "construct", "describe"};
  const printer p = {out, query};
  put(p, forms[query->form]);
  put_patterns(p, query->template_patterns, query->template_count);
  for (uint32_t i = 0; i < query->described_count; i++)
    put_constant(p, query->described[i]);
  put_node(p, query->root);
  gp_buffer_add(out, "", 1);
}
