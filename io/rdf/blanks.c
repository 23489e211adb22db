#include "io/rdf/blanks.h"

#include "host/model/memberships.h"
#include "host/model/ranks.h"
#include "io/file/checksum.h"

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
  if (gp_most_over_ranks(ctx, blanks) == 0 || gp_checksum_graph(ctx, graph, &checksum) ||
      gp_sum_over_ranks(ctx, &checksum, 1))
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

/* A term's mask has the bits of the number of each part that stores it, and above them the bits
 * that the number lacks. So its halves overlap just if the parts are several. */
static void meet(uint64_t *masks, uint32_t term, uint32_t part) {
  if (term != GP_NONE)
    masks[term] |= (uint64_t)~part << 32 | part;
}

static void meet_part(const gp_graph *graph, const gp_triple_set *stored, uint32_t part,
                      uint64_t *masks) {
  uint32_t subject = 0;
  for (gp_runs runs = {.set = stored}; gp_runs_next(&runs);) {
    for (uint64_t t = runs.run.begin; t < runs.run.end; t++) {
      if (t >= graph->offsets[subject + 1])
        subject = gp_row_of(graph->offsets, graph->terms.count, subject, t);
      meet(masks, subject, part);
      meet(masks, graph->objects[t], part);
    }
    for (uint64_t m = gp_memberships_before(graph, runs.run.begin);
         m < graph->membership_count && graph->memberships[m].triple < runs.run.end; m++)
      meet(masks, graph->memberships[m].name, part);
  }
}

void gp_warn_of_split_blanks(gpart_context *ctx, const gp_graph *graph,
                             const gp_placement *placement) {
  if (placement->part_count < 2 || gp_most_over_ranks(ctx, count_blanks(&graph->terms)) == 0)
    return;
  uint64_t *masks = gp_alloc_zeroed(ctx, graph->terms.count, sizeof *masks);
  if (!masks)
    return;
  for (uint32_t part = 0; part < placement->part_count; part++)
    meet_part(graph, &placement->parts[part].stored, part, masks);
  if (gp_is_slice(graph))
    ctx->ranks->unite(ctx, graph, masks);
  uint64_t split = 0;
  for (uint32_t term = 0; term < graph->terms.count; term++)
    split += (masks[term] >> 32 & masks[term]) && is_blank(&graph->terms, term) &&
             gp_is_at_home(graph, term);
  gp_free(ctx, masks);
  if (!gp_sum_over_ranks(ctx, &split, 1) && split > 0)
    gp_warn(ctx,
            "%" PRIu64 " blank %s in more than one shard, and other stores will read each copy as "
            "a different node; --skolemize writes them as IRIs",
            split, split == 1 ? "node is" : "nodes are");
}
