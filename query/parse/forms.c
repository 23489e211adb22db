/* A whole query, in each of its four forms. */
#include "query/parse/parser.h"

static void refuse_dataset(gp_parser *p) {
  if (gp_at(p, "FROM"))
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "FROM is not supported: the default graph is the union of all the data");
}

static void refuse_other_form(gp_parser *p) {
  static const char *const updates[] = {"INSERT", "DELETE", "WITH", "LOAD", "CLEAR",
                                        "CREATE", "DROP",   "COPY", "MOVE", "ADD"};
  for (size_t i = 0; i < sizeof updates / sizeof *updates; i++)
    if (gp_at(p, updates[i]))
      gp_lexer_fail(&p->lexer, p->lexer.token.start,
                    "%s is not supported: it begins an update, and a folder is only read",
                    updates[i]);
  gp_lexer_expected(&p->lexer, "SELECT, ASK, CONSTRUCT or DESCRIBE");
}

static const gp_node *parse_where(gp_parser *p, gp_bits *in_scope) {
  refuse_dataset(p);
  if (!gp_accept(p, "WHERE") && !gp_at(p, "{"))
    gp_lexer_expected(&p->lexer, "WHERE or '{'");
  return gp_parse_group(p, in_scope);
}

static void select_variable(gp_parser *p, gp_mention mention) {
  gp_parse_append(&p->arena, &p->level->selected, &(gp_assignment){.target = mention},
                  sizeof(gp_assignment));
}

/* It is the first thing in the query to have variables, so all of them so far are its own. */
static void parse_template(gp_parser *p, gp_triples_block *block) {
  gp_expect(p, "{", "'{'");
  while (gp_at_triples(p)) {
    gp_parse_triples(p, block);
    if (!gp_accept(p, "."))
      break;
  }
  gp_expect(p, "}", "'}' after the triples of the template");
  for (uint32_t i = 0; i < p->level->variables.count; i++)
    select_variable(p, ((const gp_mention *)p->level->variables.items)[i]);
}

/* In CONSTRUCT WHERE, a blank node is a variable in the pattern and a new node in the template. */
static gp_parse_list template_of(gp_parser *p, gp_parse_list patterns) {
  gp_parse_list template = {0}, atoms = {0};
  for (uint32_t v = 0; v < p->variables.count; v++) {
    const bool hidden = ((const gp_variable *)p->variables.items)[v].hidden;
    const gp_atom atom = hidden ? gp_parser_template_blank(p) : (gp_atom){true, v};
    gp_parse_append(&p->arena, &atoms, &atom, sizeof atom);
  }
  for (uint32_t i = 0; i < patterns.count && !gp_parser_failed(p); i++) {
    gp_pattern pattern = ((const gp_pattern *)patterns.items)[i];
    for (gp_atom *atom = pattern.at; atom < pattern.at + 3; atom++)
      if (atom->is_variable)
        *atom = ((const gp_atom *)atoms.items)[atom->index];
    gp_parse_append(&p->arena, &template, &pattern, sizeof pattern);
  }
  return template;
}

static const gp_node *parse_construct(gp_parser *p, gp_bits *in_scope) {
  gp_bits unseen = {{0}};
  gp_triples_block block = {GP_BLOCK_TEMPLATE, p->block_count++, .in_scope = &unseen};
  const gp_node *where = NULL;
  refuse_dataset(p);
  if (gp_accept(p, "WHERE")) {
    block.kind = GP_BLOCK_NO_PATHS;
    block.in_scope = in_scope;
    parse_template(p, &block);
    where = gp_parser_node(p, (gp_node){.kind = GP_NODE_BGP,
                                        .pattern_count = block.patterns.count,
                                        .patterns = block.patterns.items});
    block.patterns = template_of(p, block.patterns);
  } else {
    parse_template(p, &block);
    where = parse_where(p, in_scope);
  }
  p->query->template_patterns = block.patterns.items;
  p->query->template_count = block.patterns.count;
  return where;
}

static const gp_node *parse_describe(gp_parser *p, gp_bits *in_scope) {
  gp_parse_list described = {0};
  p->level->star_offset = p->lexer.token.start;
  p->level->selects_all = gp_accept(p, "*");
  if (!p->level->selects_all && !gp_at_iri(p) && !gp_at_kind(p, GP_TOKEN_VARIABLE))
    gp_lexer_expected(&p->lexer, "a variable, an IRI or '*'");
  while (!p->level->selects_all && (gp_at_iri(p) || gp_at_kind(p, GP_TOKEN_VARIABLE)))
    if (gp_at_iri(p))
      gp_append_number(p, &described, gp_parse_iri(p));
    else
      select_variable(p, gp_parse_variable(p));
  p->query->described = described.items;
  p->query->described_count = described.count;
  refuse_dataset(p);
  return gp_at(p, "WHERE") || gp_at(p, "{") ? parse_where(p, in_scope) : NULL;
}

/* Reads all before the solution modifiers, and returns the pattern. */
static const gp_node *parse_form(gp_parser *p, gp_bits *in_scope) {
  if (gp_accept(p, "CONSTRUCT")) {
    p->query->form = GP_CONSTRUCT;
    return parse_construct(p, in_scope);
  }
  if (gp_accept(p, "DESCRIBE")) {
    p->query->form = GP_DESCRIBE;
    return parse_describe(p, in_scope);
  }
  if (gp_accept(p, "ASK"))
    p->query->form = GP_ASK;
  else if (gp_accept(p, "SELECT"))
    gp_parse_select_clause(p);
  else
    refuse_other_form(p);
  return parse_where(p, in_scope);
}

gpart_status gp_query_parse(gpart_context *ctx, gp_text text, const char *name, const char *base,
                            gp_query *query) {
  *query = (gp_query){.scope.ctx = ctx, .form = GP_SELECT};
  gp_query_level level = {.space = GP_SPACE_LEVELS};
  gp_parser p = {.query = query,
                 .arena.scope = &query->scope,
                 .spelling.ctx = ctx,
                 .iri.ctx = ctx,
                 .level = &level,
                 .level_count = 1};
  gp_bits in_scope = {{0}};
  query->base = gp_parse_copy(&p.arena, gp_text_of(base ? base : ""));
  gp_lexer_open(&p.lexer, ctx, text, name);
  gp_parse_prologue(&p);
  query->root = gp_parse_modifiers(&p, parse_form(&p, &in_scope), &in_scope);
  if (!gp_at_kind(&p, GP_TOKEN_END))
    gp_lexer_expected(&p.lexer, "the end of the query");
  gp_parser_number_variables(&p);
  query->constants = p.constants.items;
  query->constant_count = p.constants.count;
  gp_lexer_close(&p.lexer);
  gp_buffer_free(&p.spelling);
  gp_buffer_free(&p.iri);
  return gp_status(ctx);
}

void gp_query_free(gp_query *query) {
  if (query->scope.ctx)
    gp_scope_close(&query->scope);
  *query = (gp_query){0};
}
