#include "io/rdf/rdfxml/triples.h"

static void add_to_batch(gp_batch *batch, const gp_text texts[3]) {
  gp_quad quad = {.graph = GP_NONE};
  quad.subject = gp_term_set_add(&batch->terms, texts[0]);
  quad.predicate = gp_term_set_add(&batch->terms, texts[1]);
  quad.object = gp_term_set_add(&batch->terms, texts[2]);
  gp_batch_add(batch, quad);
}

static void reject(const gp_xml_report *report, const gp_text texts[3], const char *flaw) {
  gp_problem problem = {.line = report->line};
  snprintf(problem.cause, sizeof problem.cause, "%s", flaw);
  gp_buffer line = {.ctx = report->reader->ctx};
  for (int i = 0; i < 3; i++) {
    gp_buffer_add(&line, texts[i].bytes, texts[i].length);
    gp_buffer_add_string(&line, i < 2 ? " " : " .");
  }
  gp_xml_reject(report->reader, &problem, gp_buffer_text(&line));
  gp_buffer_free(&line);
}

void gp_xml_add_triple(gp_xml_triples *triples, gp_xml_term subject, gp_xml_term predicate,
                       gp_xml_term object) {
  const gp_xml_terms *terms = triples->terms;
  const gp_xml_report *report = terms->report;
  if (gp_xml_faulty(report))
    return;
  const gp_text texts[3] = {gp_xml_text(terms, subject), gp_xml_text(terms, predicate),
                            gp_xml_text(terms, object)};
  const char *flaw = subject.flaw ? subject.flaw : predicate.flaw;
  if (flaw || object.flaw)
    reject(report, texts, flaw ? flaw : object.flaw);
  else if (!report->reader->skip_invalid)
    add_to_batch(report->reader->batches, texts);
  else
    for (int i = 0; i < 3; i++)
      gp_xml_put_string(&triples->held, texts[i]);
}

void gp_xml_release_triples(gp_xml_triples *triples) {
  gp_reader *reader = triples->terms->report->reader;
  for (gp_text rest = gp_buffer_text(&triples->held); rest.length > 0 && !gp_status(reader->ctx);) {
    gp_text texts[3];
    for (int i = 0; i < 3; i++)
      texts[i] = gp_xml_take_string(&rest);
    add_to_batch(reader->batches, texts);
  }
  triples->held.length = 0;
}
