/* Builds manifest.json (docs/formats.md). */
#ifndef GPART_IO_FOLDER_WRITE_MANIFEST_H
#define GPART_IO_FOLDER_WRITE_MANIFEST_H

#include "io/folder/write/output.h"
#include "io/folder/write/plan.h"

/* Call it once the parts are written and the phases have ended. Returns NULL on failure. */
json_t *gp_manifest_build(const gp_outcome *outcome, const gp_plan *plan, uint64_t checksum);

#endif
