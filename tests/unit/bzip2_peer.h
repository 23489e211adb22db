/* Holds the bzip2 decoder against libbz2, for the unit tests and the fuzzer. */
#ifndef GPART_TESTS_UNIT_BZIP2_PEER_H
#define GPART_TESTS_UNIT_BZIP2_PEER_H

#include "host/containers/buffer.h"

typedef enum { BZIP2_BOTH_READ, BZIP2_BOTH_REFUSE, BZIP2_TOO_LONG, BZIP2_DISAGREE } bzip2_verdict;

/* Appends one stream, made by libbz2. */
void append_bzip2(gp_buffer *out, gp_text text, int level);
/* Decodes with both. gpart's decoder gets its input `step` bytes at a time. */
bzip2_verdict compare_bzip2(gpart_context *ctx, gp_text packed, size_t step);
/* Sets the checksums of a stream of one block to that of what libbz2 makes of the block, so that a
 * mutation is not refused for them alone. */
void mend_bzip2_checksums(gp_buffer *packed);

#endif
