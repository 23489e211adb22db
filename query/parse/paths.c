/* Property paths. */
#include "query/parse/parser.h"

static uint32_t depth_of(const gp_property_path *path) {
  return path ? ((const gp_parsed_path *)path)->depth : 0;
}

static const gp_property_path *make(gp_parser *p, gp_property_path path) {
  const uint32_t left = depth_of(path.left), right = depth_of(path.right);
  gp_parsed_path *made = gp_parse_alloc(&p->arena, sizeof *made);
  if (!made)
    made = &p->spare_path;
  *made = (gp_parsed_path){path, 1 + (left > right ? left : right)};
  if (made->depth > GP_MOST_NESTING)
    gp_lexer_fail(&p->lexer, p->lexer.token.start, "the path is more than %d operators deep",
                  GP_MOST_NESTING);
  return &made->path;
}

static const gp_property_path *over(gp_parser *p, gp_path_kind kind, gp_parse_list predicates) {
  return make(p, (gp_property_path){.kind = kind,
                                    .predicate_count = predicates.count,
                                    .predicates = predicates.items});
}

static const gp_property_path *combine(gp_parser *p, gp_path_kind kind,
                                       const gp_property_path *left,
                                       const gp_property_path *right) {
  return make(p, (gp_property_path){.kind = kind, .left = left, .right = right});
}

/* Section 18.2.2.3: !(a|^b) is !a | ^!b. */
static const gp_property_path *parse_negated(gp_parser *p) {
  gp_parse_list forward = {0}, backward = {0};
  const bool several = gp_accept(p, "(");
  if (!several || !gp_at(p, ")"))
    do {
      gp_parse_list *list = gp_accept(p, "^") ? &backward : &forward;
      gp_append_number(p, list, gp_parse_predicate(p));
    } while (several && gp_accept(p, "|"));
  if (several)
    gp_expect(p, ")", "'|' or ')'");
  if (backward.count == 0)
    return over(p, GP_PATH_NEGATED, forward);
  const gp_property_path *inverse =
      combine(p, GP_PATH_INVERSE, over(p, GP_PATH_NEGATED, backward), NULL);
  return forward.count ? combine(p, GP_PATH_ALTERNATIVE, over(p, GP_PATH_NEGATED, forward), inverse)
                       : inverse;
}

static const gp_property_path *parse_primary(gp_parser *p) {
  if (gp_accept(p, "!"))
    return parse_negated(p);
  if (gp_accept(p, "(")) {
    const gp_property_path *path = gp_parse_path(p);
    gp_expect(p, ")", "'/', '|' or ')'");
    return path;
  }
  gp_parse_list predicate = {0};
  gp_append_number(p, &predicate, gp_parse_predicate(p));
  return over(p, GP_PATH_LINK, predicate);
}

static const gp_property_path *parse_step(gp_parser *p) {
  const bool inverse = gp_accept(p, "^");
  const gp_property_path *path = parse_primary(p);
  if (gp_accept(p, "?"))
    path = combine(p, GP_PATH_ZERO_OR_ONE, path, NULL);
  else if (gp_accept(p, "*"))
    path = combine(p, GP_PATH_ZERO_OR_MORE, path, NULL);
  else if (gp_accept(p, "+"))
    path = combine(p, GP_PATH_ONE_OR_MORE, path, NULL);
  return inverse ? combine(p, GP_PATH_INVERSE, path, NULL) : path;
}

static const gp_property_path *parse_sequence(gp_parser *p) {
  const gp_property_path *path = parse_step(p);
  while (gp_accept(p, "/"))
    path = combine(p, GP_PATH_SEQUENCE, path, parse_step(p));
  return path;
}

const gp_property_path *gp_parse_path(gp_parser *p) {
  const gp_property_path *path = parse_sequence(p);
  while (gp_accept(p, "|"))
    path = combine(p, GP_PATH_ALTERNATIVE, path, parse_sequence(p));
  return path;
}
