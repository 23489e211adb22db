/* What trails would cost. Every root of every shape is priced, so a step reads only its predicate's
 * triples and stores nothing, where the device's `walk` is a pass over them all. With more than 64
 * parts several share a bit, so a cost may be too low, but no part is overlooked. */
#ifndef GPART_PARTITIONERS_WORKLOAD_LEDGER_H
#define GPART_PARTITIONERS_WORKLOAD_LEDGER_H

#include "partitioners/common/job.h"

typedef struct {
  uint32_t ends[2]; /* subject and object */
  uint64_t parts;   /* those that store it */
} gp_ledger_triple;

typedef struct {
  uint32_t predicate_count, term_count;
  uint64_t *offsets; /* by predicate, and one more with no triples */
  gp_ledger_triple *triples;
  /* By depth and term. The first has the owners; the others are zero between uses. */
  uint64_t *masks[GP_MAX_TRAIL_DEPTH + 1];
  gp_scope *scope;
  uint64_t work; /* the triples read so far */
} gp_ledger;

/* From the placement as it is stored now. It belongs to the scope. */
gpart_status gp_ledger_open(gp_scope *scope, const gp_job *job, gp_ledger *ledger);

/* The replicas that these steps would add, or some number above `enough` once that is sure. A
 * triple that two steps reach counts twice, unless `book` notes each as stored. */
double gp_ledger_cost(gp_ledger *ledger, const gp_trail_step *steps, uint32_t count, double enough,
                      bool book);

#endif
