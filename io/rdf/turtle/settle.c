#include "io/rdf/turtle/settle.h"

bool gp_stretch_follows(const gp_stretch *stretch, const gp_turtle_state *state) {
  return gp_text_equal(gp_buffer_text(&stretch->directives), gp_buffer_text(&state->directives)) &&
         stretch->starts != (state->in_block ? GP_OUTSIDE_BLOCK : GP_INSIDE_BLOCK);
}

static uint64_t number_of(gp_text unnumbered) {
  uint64_t number = 0;
  for (size_t i = strlen(GP_UNNUMBERED); i < unnumbered.length; i++)
    number = number * 10 + (uint64_t)(unnumbered.bytes[i] - '0');
  return number;
}

static void spell_anonymous(gp_buffer *out, const gp_document *document, uint64_t number) {
  char digits[24], *start = digits + sizeof digits;
  for (; number > 0; number /= 10)
    *--start = (char)('0' + number % 10);
  out->length = 0;
  gp_buffer_add_string(out, document->anonymous_prefix);
  gp_buffer_add(out, start, (size_t)(digits + sizeof digits - start));
}

static void replace(gp_buffer *buffer, gp_text text) {
  buffer->length = 0;
  if (text.length > 0)
    gp_buffer_add(buffer, text.bytes, text.length);
}

void gp_pass_stretch(const gp_document *document, const gp_stretch *stretch, gp_turtle_state *state,
                     gp_inheritance *inheritance) {
  inheritance->anonymous_before = state->anonymous_count;
  replace(&inheritance->graph, gp_buffer_text(&state->graph));
  const gp_text graph = gp_buffer_text(&stretch->graph);
  if (!gp_text_starts_with(graph, GP_INHERITED_GRAPH)) {
    const bool anonymous = gp_text_starts_with(graph, GP_UNNUMBERED);
    state->anonymous_graph = anonymous ? state->anonymous_count + number_of(graph) : 0;
    replace(&state->graph, graph);
    if (anonymous)
      spell_anonymous(&state->graph, document, state->anonymous_graph);
  }
  if (stretch->ends != GP_BLOCK_UNKNOWN)
    state->in_block = stretch->ends == GP_INSIDE_BLOCK;
  if (stretch->redeclared)
    replace(&state->directives, gp_buffer_text(&stretch->final_directives));
  state->anonymous_count += stretch->anonymous_count;
  state->lines += stretch->batch->lines;
}

/* The term is spelt as the batch's first, and so adds nothing to the dictionary. */
static void move_to_default_graph(gp_batch *batch, uint32_t graph, gp_buffer *scratch) {
  replace(scratch, gp_term_set_text(&batch->terms, 0));
  gp_term_set_respell(&batch->terms, graph, gp_buffer_text(scratch));
  batch->has_graphs = false;
  for (gp_quad *quad = batch->quads; quad < batch->quads + batch->count; quad++) {
    quad->graph = quad->graph == graph ? GP_NONE : quad->graph;
    batch->has_graphs |= quad->graph != GP_NONE;
  }
}

void gp_settle_batch(const gp_document *document, gp_batch *batch,
                     const gp_inheritance *inheritance) {
  gp_buffer spelt = {.ctx = batch->terms.text.ctx};
  for (uint32_t term = 0; term < batch->terms.count; term++) {
    const gp_text text = gp_term_set_text(&batch->terms, term);
    if (gp_text_starts_with(text, GP_UNNUMBERED)) {
      spell_anonymous(&spelt, document, inheritance->anonymous_before + number_of(text));
      gp_term_set_respell(&batch->terms, term, gp_buffer_text(&spelt));
    } else if (gp_text_starts_with(text, GP_INHERITED_GRAPH) && inheritance->graph.length > 0) {
      gp_term_set_respell(&batch->terms, term, gp_buffer_text(&inheritance->graph));
    } else if (gp_text_starts_with(text, GP_INHERITED_GRAPH)) {
      move_to_default_graph(batch, term, &spelt);
    }
  }
  gp_buffer_free(&spelt);
}
