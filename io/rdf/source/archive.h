/* The members of a zip or tar archive, in their stored order, without seeking. */
#ifndef GPART_IO_RDF_SOURCE_ARCHIVE_H
#define GPART_IO_RDF_SOURCE_ARCHIVE_H

#include "io/rdf/source/source.h"

bool gp_is_archive(gp_source *source);
/* A source that owns `inner` and reads as the current member. NULL on failure. */
gp_source *gp_archive_open(gp_source *inner);
/* Moves to the next member that is no folder, and returns its name. NULL at the end, where
 * gp_source_failure() tells whether the archive was whole. */
const char *gp_archive_next(gp_source *source, bool *regular);

#endif
