/* A shard's lines are in canonical form, so each is split at its spaces and looked up as it is. */
#include "host/containers/buffer.h"
#include "tools/verify/audit.h"
#include "tools/verify/shard_reader.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_TERMS = 4 };

typedef struct {
  const gp_audit *audit;
  const gp_part_view *part;
  gp_name name;
  uint64_t line, last_row;
  bool *seen; /* for each row, and then for each membership */
} shard;

/* The space after the term at `start`, or NULL. */
static const char *term_end(const char *start, const char *end) {
  const char *at = start;
  if (*start == '"')
    for (at++; at < end && *at != '"'; at++)
      at += *at == '\\' && at + 1 < end;
  else if (*start == '<')
    at = memchr(start, '>', (size_t)(end - start));
  return at ? memchr(at, ' ', (size_t)(end - at)) : NULL;
}

/* Returns the number of terms before the final full stop, or 0 if the line has another form. */
static int split(gp_text line, gp_text terms[MOST_TERMS]) {
  const char *at = line.bytes, *end = at + line.length;
  for (int count = 0; at < end; count++) {
    if (*at == '.')
      return at + 1 == end ? count : 0;
    const char *space = term_end(at, end);
    if (!space || count == MOST_TERMS)
      return 0;
    terms[count] = (gp_text){at, (size_t)(space - at)};
    at = space + 1;
  }
  return 0;
}

/* Most lines come in the part's order, and `guess` spares them the hash table. */
static uint32_t find_term(const gp_audit *audit, gp_text text, uint32_t guess) {
  if (gp_text_equal(gp_term_text(&audit->all.graph.terms, guess), text))
    return guess;
  return gp_audit_find_term(audit, text);
}

static uint64_t find_row(shard *self, const gp_text *terms) {
  const gp_part_view *part = self->part;
  if (part->triple_count == 0)
    return GP_NO_TRIPLE;
  const uint64_t next = self->last_row + 1 < part->triple_count ? self->last_row + 1 : 0;
  const gp_spo guess = gp_part_triple(part, next);
  const gp_spo triple = {find_term(self->audit, terms[0], guess.subject),
                         find_term(self->audit, terms[1], guess.predicate),
                         find_term(self->audit, terms[2], guess.object)};
  self->last_row = gp_part_find(part, triple, next);
  return self->last_row;
}

/* The statement's mark in `seen`, or NULL if the part does not have it. */
static bool *find_statement(shard *self, const gp_text *terms, bool named) {
  const gp_part_view *part = self->part;
  const uint64_t row = find_row(self, terms);
  const uint32_t name = named ? gp_audit_find_term(self->audit, terms[3]) : GP_NONE;
  if (row == GP_NO_TRIPLE || (named && name == GP_NONE))
    return NULL;
  gp_run run = gp_part_memberships(part, row);
  if (run.begin == run.end)
    return named ? NULL : &self->seen[row];
  while (run.begin < run.end) {
    const uint64_t middle = run.begin + (run.end - run.begin) / 2;
    if (part->membership_graphs[middle] == name)
      return &self->seen[part->triple_count + middle];
    if (part->membership_graphs[middle] < name)
      run.begin = middle + 1;
    else
      run.end = middle;
  }
  return NULL;
}

static void take_line(void *user, gp_text line) {
  shard *self = user;
  self->line++;
  gp_text terms[MOST_TERMS];
  const int count = split(line, terms);
  const bool named = count == 4 && self->audit->all.folder.shards.quads;
  const char *fault = "is not a statement as gpart writes them";
  if (count == 3 || named) {
    bool *seen = find_statement(self, terms, named);
    if (seen && !*seen) {
      *seen = true;
      return;
    }
    fault = seen ? "has a repeated triple" : "has an extra or changed triple";
  }
  gp_refute(self->audit, "%s, line %" PRIu64 ", %s: %s", self->name.text, self->line, fault,
            gp_quote_text(line).text);
}

static gpart_status refute_missing(const shard *self, uint64_t row, uint32_t name) {
  const gp_terms *terms = &self->audit->all.graph.terms;
  return gp_refute(self->audit, "%s is missing a triple: %s", self->name.text,
                   gp_quote_triple(terms, gp_part_triple(self->part, row), name).text);
}

static gpart_status find_missing(const shard *self) {
  const gp_part_view *part = self->part;
  for (uint64_t m = 0; m < part->membership_count; m++) {
    if (!self->seen[part->triple_count + m])
      return refute_missing(self, part->membership_triples[m], part->membership_graphs[m]);
    self->seen[part->membership_triples[m]] = true;
  }
  for (uint64_t row = 0; row < part->triple_count; row++)
    if (!self->seen[row])
      return refute_missing(self, row, GP_NONE);
  return GPART_OK;
}

static void check_part(const gp_audit *audit, const gp_part_view *part) {
  const gp_folder *folder = &audit->all.folder;
  shard self = {
      .audit = audit,
      .part = part,
      .name = gp_shard_name(folder->shards, part->index),
      .last_row = GP_NO_TRIPLE,
      .seen =
          gp_alloc_zeroed(audit->ctx, part->triple_count + part->membership_count, sizeof(bool)),
  };
  if (self.seen && !gp_shard_read(folder, part->index, take_line, &self))
    find_missing(&self);
  gp_free(audit->ctx, self.seen);
}

gpart_status gp_audit_shards(gp_audit *audit) {
  return audit->all.folder.shards.present ? gp_audit_parts(audit, check_part) : GPART_OK;
}
