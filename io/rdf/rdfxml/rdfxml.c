/* RDF/XML, block by block. While one thread parses the XML of a block, another makes the triples of
 * the block before.
 *
 *   source -> series of documents -> parser -> events -> walk -> grammar -> batch */
#include "io/rdf/rdfxml/rdfxml.h"

#ifdef GPART_EXPAT_SONAME

#include "io/rdf/rdfxml/series.h"
#include "io/rdf/rdfxml/walk.h"

#include <omp.h>

typedef struct {
  gp_reader *reader;
  gp_xml_series series;
  gp_xml_walk *walk;
  char *block;
  gp_xml_events events[2];
} job;

static bool add_triples(job *j, const gp_xml_events *events) {
  gp_batch_clear(j->reader->batches);
  return gp_xml_walk_through(j->walk, events) && !gp_reader_add(j->reader, j->reader->batches);
}

/* The blocks are read in the same order whatever the threads, so that ranks agree on who keeps
 * which. A source that fails has no end: the failure, not the open elements, is the error. */
static void read_blocks(job *j) {
  gp_reader *r = j->reader;
  const gp_xml_events *ready = NULL;
  bool goes_on = true;
  for (bool more = true; more && goes_on;) {
    gp_xml_events *next = &j->events[ready == j->events];
    const gp_text block = {j->block, gp_source_read(r->source, j->block, r->tuning.chunk_bytes)};
    more = block.length == r->tuning.chunk_bytes;
    const bool last = !more && !gp_source_failure(r->source);
#pragma omp parallel num_threads(ready && r->ctx->threads > 1 ? 2 : 1)
    {
      if (ready && omp_get_thread_num() == 0)
        goes_on = add_triples(j, ready);
      if (omp_get_thread_num() == omp_get_num_threads() - 1)
        gp_xml_series_parse(&j->series, block, last, next);
    }
    ready = next;
    more &= !ready->problem.cause[0];
  }
  if (goes_on)
    add_triples(j, ready);
}

gpart_status gp_read_xml(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  job j = {.reader = reader,
           .walk = gp_xml_walk_open(reader),
           .block = gp_alloc(ctx, reader->tuning.chunk_bytes, 1),
           .events = {{.records.ctx = ctx}, {.records.ctx = ctx}}};
  if (gp_xml_series_open(ctx, reader->strict, &j.series) == GPART_OK)
    read_blocks(&j);
  gp_xml_series_close(&j.series);
  gp_xml_walk_close(j.walk);
  gp_buffer_free(&j.events[0].records);
  gp_buffer_free(&j.events[1].records);
  gp_free(ctx, j.block);
  return gp_status(ctx);
}

#else

gpart_status gp_read_xml(gp_reader *reader) {
  return gp_fail(reader->ctx, GPART_BAD_INPUT,
                 "%s: this is RDF/XML, and gpart was built without expat; build it with "
                 "-DGPART_EXPAT=ON, or convert the file with rapper -o ntriples",
                 reader->document.name);
}

#endif
