/* Owning device arrays, and bringing a graph back to the host. */
#ifndef GPART_KERNELS_ARRAYS_H
#define GPART_KERNELS_ARRAYS_H

#include "host/runtime/memory.h"
#include "kernels/device.h"

enum { GP_ARRAYS_PER_SCOPE = 24 };

/* Device arrays that are released together. Start one with `{.device = device}`. */
typedef struct {
  gp_device *device;
  int count;
  const void *arrays[GP_ARRAYS_PER_SCOPE];
  bool shared[GP_ARRAYS_PER_SCOPE];
} gp_device_scope;

void *gp_device_alloc(gp_device_scope *scope, uint64_t count, size_t size);
/* A read-only view of a host array, which must outlive the scope. */
const void *gp_device_share(gp_device_scope *scope, const void *host, uint64_t count, size_t size);
/* Releases the arrays, and returns gp_status(). */
gpart_status gp_device_scope_close(gp_device_scope *scope);

/* A graph, and the device whose memory it is in. */
typedef struct {
  gp_device *device;
  gp_csr csr;
} gp_held_csr;

/* These move what was allocated between a GPU and the CPU. An array may be NULL; the old one
 * is released even after a failure. */
void *gp_array_move(gp_device *from, gp_device *to, void *array, uint64_t bytes);
void gp_csr_move(gp_held_csr *graph, gp_device *to);

void gp_csr_release(gp_device *device, gp_csr *graph);
/* Copies a graph into the scope, with each row in rising order of target: the same on any
 * device. */
gpart_status gp_csr_download(gp_device *device, const gp_csr *graph, gp_scope *scope, gp_csr *host);
/* Allocates a host graph's arrays in the scope. */
gp_csr gp_csr_new(gp_scope *scope, uint32_t vertex_count, uint64_t arc_count);

#endif
