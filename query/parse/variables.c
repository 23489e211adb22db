/* Variables. Each level numbers its own, since what a subquery projects is known only at its end.
 * The projected ones are then made the same as the outer ones, and a last pass closes the gaps. */
#include "io/file/quote.h"
#include "query/parse/parser.h"

static void check_count(gp_parser *p, uint32_t count) {
  if (count > GP_MOST_VARIABLES)
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "the query has more than %d variables, counting blank nodes, steps of paths and "
                  "computed values",
                  GP_MOST_VARIABLES);
}

static uint32_t new_variable(gp_parser *p, const char *name, bool hidden) {
  const uint32_t variable = p->variables.count;
  gp_parse_append(&p->arena, &p->variables, &(gp_variable){name, hidden}, sizeof(gp_variable));
  gp_append_number(p, &p->same_as, variable);
  p->hidden_count += hidden;
  check_count(p, p->names.count + p->hidden_count);
  return variable;
}

/* Always fits in a gp_bits. */
static uint32_t number_of_name(gp_parser *p, gp_text name) {
  gp_parse_entry *entry = gp_parse_look_up(&p->arena, &p->table, GP_SPACE_NAME, name);
  if (entry->value == GP_NONE) {
    entry->value = p->names.count;
    gp_parse_append(&p->arena, &p->names, &entry->key, sizeof entry->key);
  }
  return entry->value < GP_MOST_VARIABLES ? entry->value : 0;
}

static gp_mention mention_of(gp_parser *p, gp_text name, size_t offset) {
  gp_parse_entry *entry = gp_parse_look_up(&p->arena, &p->table, p->level->space, name);
  if (entry->value != GP_NONE)
    return (gp_mention){entry->value, entry->detail, offset};
  gp_mention first = {.name = number_of_name(p, name), .offset = offset};
  entry->value = first.variable = new_variable(p, entry->key.bytes, false);
  entry->detail = first.name;
  gp_parse_append(&p->arena, &p->level->variables, &first, sizeof first);
  return first;
}

gp_mention gp_parse_variable(gp_parser *p) {
  if (!gp_at_kind(p, GP_TOKEN_VARIABLE))
    gp_lexer_expected(&p->lexer, "a variable");
  const gp_mention mention = mention_of(p, p->lexer.token.content, p->lexer.token.start);
  gp_lexer_advance(&p->lexer);
  return mention;
}

uint32_t gp_parser_hidden(gp_parser *p, const char *role) {
  char name[48];
  snprintf(name, sizeof name, "[%s%u]", role, p->hidden_count + 1);
  return new_variable(p, gp_parse_copy(&p->arena, gp_text_of(name)).bytes, true);
}

uint32_t gp_parse_label(gp_parser *p, const gp_triples_block *block) {
  const gp_token *token = &p->lexer.token;
  const gp_text label = {p->lexer.text.bytes + token->start, token->end - token->start};
  gp_parse_entry *entry = gp_parse_look_up(&p->arena, &p->table, GP_SPACE_LABEL, label);
  if (entry->value == GP_NONE) {
    entry->value = new_variable(p, entry->key.bytes, true);
    entry->detail = block->number;
  } else if (entry->detail != block->number) {
    gp_lexer_fail(&p->lexer, token->start,
                  "the blank node %s is already used in another graph pattern; use a variable",
                  gp_quote_text(label).text);
  }
  gp_lexer_advance(&p->lexer);
  return entry->value;
}

static gp_text name_of(const gp_parser *p, gp_mention mention) {
  return gp_parser_failed(p) ? gp_text_of("") : ((const gp_text *)p->names.items)[mention.name];
}

void gp_parser_export(gp_parser *p, gp_mention inner) {
  const gp_mention outer = mention_of(p, name_of(p, inner), inner.offset);
  if (!gp_parser_failed(p))
    ((uint32_t *)p->same_as.items)[inner.variable] = outer.variable;
}

void gp_parser_refuse(gp_parser *p, gp_mention mention, const char *complaint) {
  gp_lexer_fail(&p->lexer, mention.offset, "?%s %s", gp_quote_text(name_of(p, mention)).text,
                complaint);
}

/* The algebra is a tree, and is constant only to its readers: each place is renumbered once. */
static void renumber(const uint32_t *numbers, const uint32_t *variable) {
  if (*variable != GP_NONE)
    *(uint32_t *)variable = numbers[*variable];
}

static void renumber_atom(const uint32_t *numbers, const gp_atom *atom) {
  if (atom->is_variable)
    renumber(numbers, &atom->index);
}

static void renumber_patterns(const uint32_t *numbers, const gp_pattern *patterns, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    for (int position = 0; position < 3; position++)
      renumber_atom(numbers, &patterns[i].at[position]);
}

static void renumber_node(const uint32_t *numbers, const gp_node *node);

static void renumber_expression(const uint32_t *numbers, const gp_expression *expression) {
  if (expression->function == GP_FN_VARIABLE || expression->function == GP_FN_BOUND)
    renumber(numbers, &expression->index);
  renumber_node(numbers, expression->pattern);
  for (uint32_t i = 0; i < expression->argument_count; i++)
    renumber_expression(numbers, expression->arguments[i]);
}

static void renumber_node(const uint32_t *numbers, const gp_node *node) {
  for (; node; node = node->left) {
    renumber_node(numbers, node->right);
    if (node->expression)
      renumber_expression(numbers, node->expression);
    if (node->kind == GP_NODE_EXTEND)
      renumber(numbers, &node->variable);
    renumber_patterns(numbers, node->patterns, node->pattern_count);
    renumber_atom(numbers, &node->from);
    renumber_atom(numbers, &node->to);
    for (uint32_t i = 0; i < node->variable_count; i++)
      renumber(numbers, &node->variables[i]);
    for (uint32_t i = 0; i < node->aggregate_count; i++) {
      renumber(numbers, &node->aggregates[i].argument);
      renumber(numbers, &node->aggregates[i].result);
    }
    for (uint32_t i = 0; i < node->order_count; i++)
      renumber(numbers, &node->order[i].variable);
  }
}

void gp_parser_number_variables(gp_parser *p) {
  const uint32_t *same_as = p->same_as.items;
  gp_variable *variables = p->variables.items;
  gp_query *query = p->query;
  uint32_t *numbers = gp_parse_alloc(&p->arena, (p->variables.count + 1) * sizeof *numbers);
  if (gp_parser_failed(p))
    return;
  for (uint32_t v = 0; v < p->variables.count; v++)
    if (same_as[v] == v)
      variables[numbers[v] = query->variable_count++] = variables[v];
  query->variables = variables;
  check_count(p, query->variable_count);
  if (query->variable_count == p->variables.count)
    return;
  for (uint32_t v = 0; v < p->variables.count; v++) {
    uint32_t outermost = v;
    while (same_as[outermost] != outermost)
      outermost = same_as[outermost];
    numbers[v] = numbers[outermost];
  }
  renumber_node(numbers, query->root);
  renumber_patterns(numbers, query->template_patterns, query->template_count);
}
