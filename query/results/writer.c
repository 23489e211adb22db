#include "query/results/writer.h"

#include "query/results/format.h"

#include <errno.h>
#include <unistd.h>

enum { BLOCK_BYTES = 128 << 10, BATCH_CELLS = 128 };

struct gp_writer {
  gpart_context *ctx;
  const gp_query_terms *terms;
  const gp_results_format *format;
  FILE *stream;
  bool is_terminal, is_ask;
  gp_result_document document;
  uint32_t batch_rows;
  gp_text *batch;
};

static const gp_results_format *format_for(gp_result_format format, bool graph, bool terminal) {
  switch (format) {
  case GP_RESULTS_TABLE:
    return &gp_results_table;
  case GP_RESULTS_CSV:
    return graph ? NULL : &gp_results_csv;
  case GP_RESULTS_TSV:
    return graph ? NULL : &gp_results_tsv;
  case GP_RESULTS_JSON:
    return graph ? NULL : &gp_results_json;
  case GP_RESULTS_XML:
    return graph ? NULL : &gp_results_xml;
  case GP_RESULTS_NTRIPLES:
    return graph ? &gp_results_ntriples : NULL;
  default:
    if (terminal)
      return &gp_results_table;
    return graph ? &gp_results_ntriples : &gp_results_tsv;
  }
}

static void name_columns(gp_result_document *document, const gp_query *query) {
  static const char *const positions[] = {"subject", "predicate", "object"};
  const uint32_t width = document->is_graph ? 3 : query->root->variable_count;
  gp_text *names = gp_scope_alloc(&document->scope, width, sizeof *names);
  for (uint32_t c = 0; names && c < width; c++)
    names[c] = gp_text_of(document->is_graph ? positions[c]
                                             : query->variables[query->root->variables[c]].name);
  document->width = width;
  document->names = names;
}

gpart_status gp_writer_new(gpart_context *ctx, const gp_query *query, const gp_query_terms *terms,
                           gp_result_format format, FILE *stream, gp_writer **writer) {
  const bool graph = query->form == GP_CONSTRUCT || query->form == GP_DESCRIBE;
  const bool terminal = !ctx->launched && isatty(fileno(stream));
  const gp_results_format *chosen = format_for(format, graph, terminal);
  *writer = NULL;
  if (!chosen)
    return gp_fail(
        ctx, GPART_BAD_USAGE, "%s",
        graph ? "CONSTRUCT and DESCRIBE give a graph, so --format must be ntriples or table"
              : "SELECT and ASK give no graph, so --format must be table, csv, tsv, json or xml");
  gp_writer *w = gp_alloc(ctx, 1, sizeof *w);
  if (!w)
    return gp_status(ctx);
  *w = (gp_writer){
      ctx,
      terms,
      chosen,
      stream,
      terminal,
      query->form == GP_ASK,
      .document = {.out = {{.ctx = ctx}, terminal}, .is_graph = graph, .scope.ctx = ctx}};
  gp_result_document *document = &w->document;
  name_columns(document, query);
  w->batch_rows = BATCH_CELLS / (document->width + 1) + 1;
  w->batch =
      gp_scope_alloc(&document->scope, (size_t)w->batch_rows * document->width, sizeof(gp_text));
  if (!gp_status(ctx) && !w->is_ask && chosen->begin)
    chosen->begin(document);
  if (gp_status(ctx))
    return gp_writer_finish(w);
  *writer = w;
  return GPART_OK;
}

/* The buffer holds whole rows. After a failure they may be wrong, so they are dropped. */
static bool flush(gp_writer *w) {
  const gp_text text = gp_buffer_text(&w->document.out.buffer);
  if (gp_status(w->ctx))
    return false;
  w->document.out.buffer.length = 0;
  if (fwrite(text.bytes, 1, text.length, w->stream) == text.length && fflush(w->stream) == 0)
    return true;
  char cause[128];
  gp_fail(w->ctx, GPART_NO_RESOURCE, "cannot write the results: %s",
          strerror_r(errno, cause, sizeof cause));
  return false;
}

bool gp_writer_take(gp_writer *writer, const gp_table *rows) {
  gp_result_document *document = &writer->document;
  if (writer->is_ask) {
    document->rows += rows->count;
    return !gp_status(writer->ctx);
  }
  const size_t width = document->width;
  for (uint64_t first = 0; first < rows->count; first += writer->batch_rows) {
    const uint64_t left = rows->count - first;
    const uint64_t count = left < writer->batch_rows ? left : writer->batch_rows;
    if (width > 0)
      gp_query_texts(writer->terms, gp_table_row(rows, first), count * width, writer->batch);
    for (uint64_t row = 0; row < count; row++, document->rows++) {
      writer->format->row(document, writer->batch + row * width);
      if (document->out.buffer.length >= BLOCK_BYTES && !flush(writer))
        return false;
    }
  }
  return writer->is_terminal ? flush(writer) : !gp_status(writer->ctx);
}

static void end_document(gp_writer *w) {
  gp_result_document *document = &w->document;
  if (w->is_ask && w->format->boolean)
    w->format->boolean(document, document->rows > 0);
  else if (w->is_ask)
    gp_put_string(&document->out, document->rows > 0 ? "true\n" : "false\n");
  else if (w->format->end)
    w->format->end(document);
  flush(w);
}

gpart_status gp_writer_finish(gp_writer *writer) {
  if (!writer)
    return GPART_OK;
  gpart_context *ctx = writer->ctx;
  if (!gp_status(ctx))
    end_document(writer);
  gp_buffer_free(&writer->document.out.buffer);
  gp_scope_close(&writer->document.scope);
  gp_free(ctx, writer);
  return gp_status(ctx);
}
