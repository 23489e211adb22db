/* Triples with their abbreviations, in patterns and in templates. */
#include "query/parse/parser.h"

typedef struct {
  const gp_property_path *path; /* or NULL, and then the atom */
  gp_atom atom;
} verb;

static gp_atom constant_atom(gp_parser *p, const char *spelling) {
  return (gp_atom){false, gp_parser_constant(p, gp_text_of(spelling))};
}

static void add_pattern(gp_parser *p, gp_triples_block *block, gp_atom subject, gp_atom predicate,
                        gp_atom object) {
  gp_parser_count_pattern(p);
  gp_parse_append(&p->arena, &block->patterns, &(gp_pattern){{subject, predicate, object}},
                  sizeof(gp_pattern));
}

/* Section 18.2.2.4. */
static void add_path(gp_parser *p, gp_triples_block *block, gp_atom from,
                     const gp_property_path *path, gp_atom to) {
  if (gp_parser_failed(p))
    return;
  if (path->kind == GP_PATH_LINK) {
    add_pattern(p, block, from, (gp_atom){false, path->predicates[0]}, to);
  } else if (path->kind == GP_PATH_INVERSE) {
    add_path(p, block, to, path->left, from);
  } else if (path->kind == GP_PATH_SEQUENCE) {
    const gp_atom between = {true, gp_parser_hidden(p, "step")};
    add_path(p, block, from, path->left, between);
    add_path(p, block, between, path->right, to);
  } else {
    const gp_node node = {.kind = GP_NODE_PATH, .from = from, .to = to, .path = path};
    block->paths = gp_parser_join(p, block->paths, gp_parser_node(p, node));
  }
}

/* A template's written labels get a b before them, so that they differ from these. */
gp_atom gp_parser_template_blank(gp_parser *p) {
  char label[24];
  snprintf(label, sizeof label, "_:a%u", p->blank_count++);
  return constant_atom(p, label);
}

static gp_atom new_blank(gp_parser *p, const gp_triples_block *block) {
  return block->kind == GP_BLOCK_TEMPLATE ? gp_parser_template_blank(p)
                                          : (gp_atom){true, gp_parser_hidden(p, "blank")};
}

static gp_atom parse_blank(gp_parser *p, const gp_triples_block *block) {
  if (block->kind != GP_BLOCK_TEMPLATE)
    return (gp_atom){true, gp_parse_label(p, block)};
  p->spelling.length = 0;
  gp_buffer_add_string(&p->spelling, "_:b");
  gp_buffer_add(&p->spelling, p->lexer.token.content.bytes, p->lexer.token.content.length);
  gp_lexer_advance(&p->lexer);
  return (gp_atom){false, gp_parser_constant(p, gp_buffer_text(&p->spelling))};
}

static gp_atom parse_variable(gp_parser *p, const gp_triples_block *block) {
  const gp_mention mention = gp_parse_variable(p);
  gp_put(block->in_scope, mention.name);
  return (gp_atom){true, mention.variable};
}

bool gp_at_triples(const gp_parser *p) {
  return gp_at_kind(p, GP_TOKEN_VARIABLE) || gp_at_constant(p) ||
         gp_at_kind(p, GP_TOKEN_BLANK_NODE) || gp_at(p, "[") || gp_at(p, "(");
}

static bool at_verb(const gp_parser *p, const gp_triples_block *block) {
  return gp_at_kind(p, GP_TOKEN_VARIABLE) || gp_at_iri(p) || gp_at(p, "a") ||
         (block->kind == GP_BLOCK_PATTERN && (gp_at(p, "^") || gp_at(p, "!") || gp_at(p, "(")));
}

static verb parse_verb(gp_parser *p, const gp_triples_block *block) {
  if (gp_at_kind(p, GP_TOKEN_VARIABLE))
    return (verb){.atom = parse_variable(p, block)};
  if (block->kind == GP_BLOCK_PATTERN)
    return (verb){.path = gp_parse_path(p)};
  return (verb){.atom = {false, gp_parse_predicate(p)}};
}

static gp_atom parse_node(gp_parser *p, gp_triples_block *block, const char *expected);

static void parse_objects(gp_parser *p, gp_triples_block *block, gp_atom subject, verb predicate) {
  do {
    const gp_atom object = parse_node(p, block, "an object");
    if (predicate.path)
      add_path(p, block, subject, predicate.path, object);
    else
      add_pattern(p, block, subject, predicate.atom, object);
  } while (gp_accept(p, ","));
}

static void parse_properties(gp_parser *p, gp_triples_block *block, gp_atom subject) {
  parse_objects(p, block, subject, parse_verb(p, block));
  while (gp_accept(p, ";"))
    if (at_verb(p, block))
      parse_objects(p, block, subject, parse_verb(p, block));
}

static gp_atom parse_collection(gp_parser *p, gp_triples_block *block) {
  if (gp_accept(p, ")"))
    return constant_atom(p, GP_RDF_IRI("nil"));
  const gp_atom head = new_blank(p, block);
  const gp_atom first = constant_atom(p, GP_RDF_IRI("first"));
  const gp_atom rest = constant_atom(p, GP_RDF_IRI("rest"));
  gp_atom cell = head;
  for (bool last = false; !last && !gp_parser_failed(p);) {
    add_pattern(p, block, cell, first, parse_node(p, block, "a member of the list or ')'"));
    last = gp_accept(p, ")");
    const gp_atom next = last ? constant_atom(p, GP_RDF_IRI("nil")) : new_blank(p, block);
    add_pattern(p, block, cell, rest, next);
    cell = next;
  }
  return head;
}

static gp_atom parse_node(gp_parser *p, gp_triples_block *block, const char *expected) {
  if (gp_at_kind(p, GP_TOKEN_VARIABLE))
    return parse_variable(p, block);
  if (gp_at_kind(p, GP_TOKEN_BLANK_NODE))
    return parse_blank(p, block);
  if (gp_accept(p, "("))
    return parse_collection(p, block);
  if (gp_accept(p, "[")) {
    const gp_atom blank = new_blank(p, block);
    if (!gp_at(p, "]"))
      parse_properties(p, block, blank);
    gp_expect(p, "]", "',', ';' or ']'");
    return blank;
  }
  if (!gp_at_constant(p))
    gp_lexer_expected(&p->lexer, expected);
  return (gp_atom){false, gp_parse_constant(p)};
}

void gp_parse_triples(gp_parser *p, gp_triples_block *block) {
  const uint32_t before = p->pattern_count;
  const gp_atom subject = parse_node(p, block, "a subject");
  /* A subject that holds triples itself may stand alone. */
  if (p->pattern_count == before || at_verb(p, block))
    parse_properties(p, block, subject);
}
