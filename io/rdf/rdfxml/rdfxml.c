/* RDF/XML, block by block. A block takes three rounds, and each round works on three blocks at
 * once:
 *
 *   1. pieces of it are parsed ahead, each by any thread;
 *   2. the file's own parser goes through it, and takes the events of the pieces that fit;
 *   3. the walk hands the events to the grammar, which makes the triples. */
#include "io/rdf/rdfxml/rdfxml.h"

#ifdef GPART_EXPAT_SONAME

#include "io/rdf/rdfxml/series.h"
#include "io/rdf/rdfxml/walk.h"

enum { CHUNKS_PER_BLOCK = 4 };

typedef struct {
  gp_reader *reader;
  gp_xml_series series;
  gp_xml_walk *walk;
  gp_xml_parser *helpers[GP_XML_PIECES];
  char *storage[2];
  gp_xml_block blocks[2];
  gp_xml_events events[2];
  bool ended; /* the source */
} job;

/* What each step has to work on, or NULL. */
typedef struct {
  gp_xml_block *fresh;
  const gp_xml_block *due;
  gp_xml_events *parsed; /* of the block that is due */
  const gp_xml_events *ready;
} stages;

/* The size of a block does not depend on the threads, so that ranks agree on who keeps which. */
static gp_xml_block *read_block(job *j, size_t turn) {
  gp_reader *r = j->reader;
  const size_t room = CHUNKS_PER_BLOCK * r->tuning.chunk_bytes;
  if (!j->ended && !j->storage[turn])
    j->storage[turn] = gp_alloc(r->ctx, room, 1);
  if (j->ended || !j->storage[turn])
    return NULL;
  gp_xml_block *block = &j->blocks[turn];
  block->text = (gp_text){j->storage[turn], gp_source_read(r->source, j->storage[turn], room)};
  j->ended = block->text.length < room;
  block->last = j->ended && !gp_source_failure(r->source);
  block->piece_count = 0;
  if (r->ctx->threads > 1 && gp_xml_parser_takes_pieces(j->series.parser))
    gp_xml_cut(block);
  for (int i = 0; i < block->piece_count; i++) {
    block->pieces[i].events.records.ctx = r->ctx;
    if (!j->helpers[i])
      j->helpers[i] = gp_xml_parser_open(r->ctx);
  }
  return gp_status(r->ctx) ? NULL : block;
}

/* Returns whether the reading goes on. */
static bool run_round(job *j, stages s) {
  gp_reader *r = j->reader;
  const int pieces = s.fresh ? s.fresh->piece_count : 0;
  const int tasks = pieces + (s.due && s.ready ? 2 : 1);
  bool goes_on = true;
#pragma omp parallel num_threads(tasks < r->ctx->threads ? tasks : r->ctx->threads)
  {
#pragma omp master
    if (s.ready) {
      gp_batch_clear(r->batches);
      goes_on = gp_xml_walk_through(j->walk, s.ready) && !gp_reader_add(r, r->batches);
    }
#pragma omp single nowait
    if (s.due)
      gp_xml_series_parse(&j->series, s.due, s.parsed);
#pragma omp for schedule(dynamic) nowait
    for (int i = 0; i < pieces; i++)
      gp_xml_parse_piece(j->helpers[i], j->series.parser, &s.fresh->pieces[i]);
  }
  return goes_on && !gp_status(r->ctx);
}

static void read_blocks(job *j) {
  stages s = {0};
  for (size_t turn = 0;; turn ^= 1) {
    s.ready = s.due ? s.parsed : NULL;
    const bool broken = s.ready && s.ready->problem.cause[0];
    s.due = broken ? NULL : s.fresh;
    s.fresh = broken ? NULL : read_block(j, turn);
    s.parsed = &j->events[turn];
    if ((!s.fresh && !s.due && !s.ready) || !run_round(j, s))
      return;
  }
}

static void free_job(job *j) {
  gp_xml_series_close(&j->series);
  gp_xml_walk_close(j->walk);
  for (int i = 0; i < GP_XML_PIECES; i++)
    gp_xml_parser_close(j->helpers[i]);
  for (int turn = 0; turn < 2; turn++) {
    for (int i = 0; i < GP_XML_PIECES; i++)
      gp_free(j->reader->ctx, j->blocks[turn].pieces[i].events.records.bytes);
    gp_buffer_free(&j->events[turn].records);
    gp_free(j->reader->ctx, j->storage[turn]);
  }
}

gpart_status gp_read_xml(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  job j = {.reader = reader,
           .walk = gp_xml_walk_open(reader),
           .events = {{.records.ctx = ctx}, {.records.ctx = ctx}}};
  if (gp_xml_series_open(ctx, reader->strict, &j.series) == GPART_OK)
    read_blocks(&j);
  free_job(&j);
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
