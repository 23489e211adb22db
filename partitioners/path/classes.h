/* Vertices by their rdf:type (section VI-C). */
#ifndef GPART_PARTITIONERS_PATH_CLASSES_H
#define GPART_PARTITIONERS_PATH_CLASSES_H

#include "partitioners/path/merger.h"

/* Merges class by class, in the order of their vertices' mean path count. */
gpart_status gp_merge_classes(const gp_job *job, gp_merger *merger, const double *path_counts);

/* Lists in the placement the classes whose instances are all merged. */
gpart_status gp_list_merged_classes(const gp_job *job);

#endif
