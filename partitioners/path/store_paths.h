/* From the parts of the paths to stored triples. */
#ifndef GPART_PARTITIONERS_PATH_STORE_PATHS_H
#define GPART_PARTITIONERS_PATH_STORE_PATHS_H

#include "partitioners/path/paths.h"

/* A part stores the links along its paths and within their components, and the attributes of their
 * vertices. The lowest part that stores a triple has its primary copy. */
gpart_status gp_store_paths(gp_job *job, const gp_digraph *graph, const gp_lists *paths,
                            const uint32_t *path_parts);

#endif
