#include "tools/export/export.h"

#include "io/file/quote.h"
#include "io/folder/gather.h"
#include "io/staged/staged.h"
#include "tools/export/metis.h"

#include <sys/stat.h>

static void print_owners(const gp_gathered *all, FILE *stream) {
  const gp_vertices *vertices = &all->vertices;
  gpart_context *ctx = all->folder.ctx;
  const gp_terms *terms = &all->graph.terms;
  for (uint32_t v = 0; v < vertices->count && !gp_status(ctx); v++)
    if (all->owners[vertices->terms[v]] == GP_NONE)
      gp_fail(ctx, GPART_BAD_INPUT, "%s: the vertex %s has no owner", all->folder.path,
              gp_quote_term(terms, vertices->terms[v]).text);
  for (uint32_t v = 0; v < vertices->count && !ferror(stream) && !gp_status(ctx); v++) {
    const gp_text text = gp_term_text(terms, vertices->terms[v]);
    fwrite(text.bytes, 1, text.length, stream);
    fprintf(stream, "\t%u\n", all->owners[vertices->terms[v]]);
  }
}

static void export_folder(gpart_context *ctx, const char *path, gp_export_format format,
                          FILE *stream) {
  gp_gathered all;
  if (!gp_gather_checked(ctx, path, &all)) {
    if (format == GP_EXPORT_METIS)
      gp_export_metis(ctx, &all.graph, &all.vertices, all.folder.balance, stream);
    else if (all.folder.guarantee.has_owners)
      print_owners(&all, stream);
    else
      gp_fail(ctx, GPART_BAD_INPUT,
              "%s has no owners to export: its method places triples, not vertices", path);
  }
  gp_gathered_free(ctx, &all);
}

static void export_staged(gpart_context *ctx, const char *path, const gp_export_options *options,
                          FILE *stream) {
  gp_graph graph;
  gp_vertices vertices = {0};
  if (!gp_stage_load(ctx, path, &graph) &&
      !gp_vertices_find(ctx, &graph, options->attach, &vertices))
    gp_export_metis(ctx, &graph, &vertices, options->balance, stream);
  gp_vertices_free(ctx, &vertices);
  gp_graph_free(ctx, &graph);
}

gpart_status gp_export(gpart_context *ctx, const char *source, const gp_export_options *options,
                       FILE *stream) {
  struct stat info;
  if (stat(source, &info) != 0)
    return gp_fail_errno(ctx, "cannot read %s", source);
  if (S_ISDIR(info.st_mode))
    export_folder(ctx, source, options->format, stream);
  else if (!gp_is_staged(source))
    gp_fail(ctx, GPART_BAD_INPUT,
            "%s is neither an output folder nor a staged graph; for RDF, run gpart stage first",
            source);
  else if (options->format == GP_EXPORT_OWNERS)
    gp_fail(ctx, GPART_BAD_USAGE,
            "%s is a staged graph, which has no owners; partition it, and export the folder",
            source);
  else
    export_staged(ctx, source, options, stream);
  if (fflush(stream) != 0 || ferror(stream))
    gp_fail_errno(ctx, "cannot write the export");
  return gp_status(ctx);
}
