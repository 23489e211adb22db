#include "io/blanks.h"

#include "host/buffer.h"
#include "io/checksum.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_blank(const gp_terms *terms, uint32_t term) {
  return terms->text[terms->offsets[term]] == '_';
}

static uint64_t count_blanks(const gp_terms *terms) {
  uint64_t count = 0;
  for (uint32_t term = 0; term < terms->count; term++)
    count += is_blank(terms, term);
  return count;
}

gpart_status gp_skolemize(gpart_context *ctx, gp_graph *graph) {
  gp_terms *terms = &graph->terms;
  const uint64_t blanks = count_blanks(terms);
  uint64_t checksum = 0;
  if (blanks == 0 || gp_checksum_graph(ctx, graph, &checksum))
    return gp_status(ctx);
  char start[80];
  snprintf(start, sizeof start, "<https://gpart.invalid/.well-known/genid/%016" PRIx64 "/",
           checksum);
  gp_buffer text = {.ctx = ctx};
  if (!gp_buffer_reserve(&text, terms->offsets[terms->count] + blanks * strlen(start)))
    return gp_status(ctx);
  for (uint32_t term = 0; term < terms->count; term++) {
    const gp_text old = gp_term_text(terms, term);
    terms->offsets[term] = text.length;
    if (old.bytes[0] == '_') {
      gp_buffer_add_string(&text, start);
      gp_buffer_add(&text, old.bytes + 2, old.length - 2);
      gp_buffer_add_string(&text, ">");
    } else {
      gp_buffer_add(&text, old.bytes, old.length);
    }
  }
  terms->offsets[terms->count] = text.length;
  gp_free(ctx, terms->text);
  terms->text = text.bytes;
  return gp_status(ctx);
}

/* What is known of a term: one of these, or the one part that stores it. */
enum { SETTLED = UINT16_MAX, UNSEEN = UINT16_MAX - 1 };

/* Returns whether this is the second part of a blank node. */
static bool meet(uint16_t *homes, uint32_t term, uint32_t part) {
  if (term == GP_NONE || homes[term] == SETTLED || homes[term] == part)
    return false;
  homes[term] = homes[term] == UNSEEN ? (uint16_t)part : SETTLED;
  return homes[term] == SETTLED;
}

static uint64_t first_membership(const gp_graph *graph, uint64_t triple) {
  uint64_t low = 0;
  for (uint64_t high = graph->membership_count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (graph->memberships[middle].triple < triple)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static uint64_t meet_part(const gp_graph *graph, const gp_triple_set *stored, uint32_t part,
                          uint16_t *homes) {
  uint64_t split = 0;
  uint32_t subject = 0;
  for (gp_runs runs = {.set = stored}; gp_runs_next(&runs);) {
    for (uint64_t t = runs.run.begin; t < runs.run.end; t++) {
      if (t >= graph->offsets[subject + 1])
        subject = gp_row_of(graph->offsets, graph->terms.count, subject, t);
      split += meet(homes, subject, part);
      split += meet(homes, graph->objects[t], part);
    }
    for (uint64_t m = first_membership(graph, runs.run.begin);
         m < graph->membership_count && graph->memberships[m].triple < runs.run.end; m++)
      split += meet(homes, graph->memberships[m].name, part);
  }
  return split;
}

void gp_warn_of_split_blanks(gpart_context *ctx, const gp_graph *graph,
                             const gp_placement *placement) {
  if (placement->part_count < 2 || count_blanks(&graph->terms) == 0)
    return;
  uint16_t *homes = gp_alloc(ctx, graph->terms.count, sizeof *homes);
  if (!homes)
    return;
  for (uint32_t term = 0; term < graph->terms.count; term++)
    homes[term] = is_blank(&graph->terms, term) ? UNSEEN : SETTLED;
  uint64_t split = 0;
  for (uint32_t part = 0; part < placement->part_count; part++)
    split += meet_part(graph, &placement->parts[part].stored, part, homes);
  gp_free(ctx, homes);
  if (split > 0)
    gp_warn(ctx,
            "%" PRIu64 " blank %s in more than one shard, and other stores will read each copy as "
            "a different node; --skolemize writes them as IRIs",
            split, split == 1 ? "node is" : "nodes are");
}
