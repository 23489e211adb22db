/* Cuts a zip file into segments: runs of whole members, each of which streams as a zip of its own.
 *
 * The central directory only says where to cut. Names, sizes and checksums still come from the
 * members' own headers, and a cut that falls within a member makes that one truncated. */
#ifndef GPART_IO_RDF_SOURCE_ZIP_H
#define GPART_IO_RDF_SOURCE_ZIP_H

#include "io/rdf/source/source.h"

typedef struct {
  uint64_t offset; /* of its header */
  bool wanted;
} gp_zip_member;

/* The members in their stored order, for the caller to free. NULL if the file is no zip, or its
 * directory cannot be read. `wants` is asked about each name. */
gp_zip_member *gp_zip_members(gp_source *file, bool (*wants)(const char *name), size_t *count);
/* Whether a member's header starts there. */
bool gp_zip_can_cut(const gp_source *file, uint64_t offset);
/* Adds a layer that reads as a zip of these bytes of an unread file, and returns the top layer,
 * after a failure too. */
gp_source *gp_zip_segment_open(gp_source *file, uint64_t begin, uint64_t end);

#endif
