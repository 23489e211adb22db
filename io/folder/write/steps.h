/* The steps of gp_output_write(), in their order, for a job whose parts several processes write. */
#ifndef GPART_IO_FOLDER_WRITE_STEPS_H
#define GPART_IO_FOLDER_WRITE_STEPS_H

#include "io/file/draft.h"
#include "io/folder/write/output.h"
#include "io/folder/write/plan.h"

/* Call gp_plan_free() even if this fails. */
gpart_status gp_output_measure(gpart_context *ctx, const gp_outcome *outcome,
                               const gp_write_options *options, gp_plan *plan, uint64_t *checksum);
/* Makes the draft's folder, unless `bytes` will not fit. */
gpart_status gp_output_begin(gpart_context *ctx, const gp_write_options *options, uint64_t bytes,
                             gp_draft *draft);
void gp_output_write_skipped(const gp_plan *plan, uint64_t offset);
/* Adds the manifest and puts the draft in place, or after a failure removes it. */
gpart_status gp_output_finish(const gp_outcome *outcome, const gp_plan *plan, uint64_t checksum,
                              gp_draft *draft, json_t **manifest);

#endif
