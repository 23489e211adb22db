/* Host memory. It is counted in the context, and large blocks lie on huge pages and grow in place.
 * A failed allocation returns NULL and is recorded in the context. All of it is thread-safe, but a
 * scope belongs to one thread. */
#ifndef GPART_HOST_RUNTIME_MEMORY_H
#define GPART_HOST_RUNTIME_MEMORY_H

#include "host/runtime/context.h"

/* A count of 0 gives a valid pointer. */
void *gp_alloc(gpart_context *ctx, size_t count, size_t size);
void *gp_alloc_zeroed(gpart_context *ctx, size_t count, size_t size);
/* Leaves `block`, which may be NULL, as it was on failure. */
void *gp_resize(gpart_context *ctx, void *block, size_t count, size_t size);
void gp_free(gpart_context *ctx, const void *block);
char *gp_format(gpart_context *ctx, const char *format, ...) GP_PRINTF(2, 3);

/* Makes room for `needed` items in the array whose pointer is at `array`, growing geometrically.
 * Returns false on failure. */
bool gp_reserve(gpart_context *ctx, void *array, size_t *capacity, size_t needed, size_t size);

/* Allocations that are freed together. Start one with `gp_scope scope = {.ctx = ctx}`.
 * Its blocks must not be resized or freed one by one. */
typedef struct {
  gpart_context *ctx;
  void *newest;
} gp_scope;

void *gp_scope_alloc(gp_scope *scope, size_t count, size_t size);
void *gp_scope_zeroed(gp_scope *scope, size_t count, size_t size);
/* Gives the scope a block from gp_alloc() and its kin, or NULL, and returns it. */
void *gp_scope_keep(gp_scope *scope, void *block);
/* Frees the blocks, and returns gp_status(). The scope can be used again. */
gpart_status gp_scope_close(gp_scope *scope);

/* Gives the system what many small blocks have left behind. */
void gp_trim_heap(void);

/* The memory of the machine, or the limit of the control group if that is lower. */
uint64_t gp_usable_memory(void);

/* The most memory that this process has had resident. */
uint64_t gp_peak_resident_bytes(void);

#endif
