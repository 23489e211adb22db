/* Which items of the input are read side by side, and which alone on all threads. */
#ifndef GPART_IO_RDF_SCHEDULE_H
#define GPART_IO_RDF_SCHEDULE_H

#include "io/rdf/window.h"

/* Adds the inputs to the reader's statements, and returns the number of documents. No result or
 * message depends on the schedule. */
uint64_t gp_read_scheduled(gp_reader *reader, const char *const *inputs, size_t input_count,
                           gp_item_reader read, const void *user);

#endif
