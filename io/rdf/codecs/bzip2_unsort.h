/* The inverse of the Burrows-Wheeler transform of a bzip2 block. */
#ifndef GPART_IO_RDF_CODECS_BZIP2_UNSORT_H
#define GPART_IO_RDF_CODECS_BZIP2_UNSORT_H

#include "io/rdf/codecs/bzip2_runs.h"

/* The 32-bit words of scratch space that a block of this length needs. */
size_t gp_bzip2_unsort_words(uint32_t length);
/* Writes the `block->length` bytes of the text. */
void gp_bzip2_unsort(const gp_bzip2_block *block, uint32_t *scratch, uint8_t *text);

#endif
