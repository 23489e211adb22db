/* The graph of "LUBM: A Benchmark for OWL Knowledge Base Systems" (Guo, Pan, Heflin). */
#ifndef GPART_TOOLS_GENERATE_LUBM_H
#define GPART_TOOLS_GENERATE_LUBM_H

#include "host/runtime/context.h"

enum { GP_LUBM_MOST_UNIVERSITIES = 1000000 };

/* Runs the phase `generate`: writes N-Triples in constant memory, and flushes the stream. The graph
 * has the benchmark's profile, vocabulary and names, but not its generator's random choices. As
 * there, a university's type is stated again each time that it is mentioned. */
gpart_status gp_generate_lubm(gpart_context *ctx, uint32_t universities, uint64_t seed,
                              FILE *stream);

#endif
