/* What host and device code both start from. Valid as C and as CUDA C++. */
#ifndef GPART_HOST_RUNTIME_BASICS_H
#define GPART_HOST_RUNTIME_BASICS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __CUDACC__
#define GP_RULE static inline __host__ __device__
#else
#define GP_RULE static inline
#endif

/* No term, vertex, predicate, label or part. */
#define GP_NONE UINT32_MAX

/* States an invariant that the code relies on. It is checked unless NDEBUG is set, as it is in a
 * release, where the condition is compiled but never evaluated. Input is never checked this way:
 * what comes from outside gets gp_fail(). */
#ifdef NDEBUG
#define GP_ASSERT(condition) ((void)sizeof(!(condition)))
#else
#include <assert.h>
#define GP_ASSERT(condition) assert(condition)
#endif

#endif
