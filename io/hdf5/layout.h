/* HDF5 files of contiguous arrays. HDF5 only decides, or tells, where each array lies; the caller
 * moves the bytes itself, from any number of threads. */
#ifndef GPART_IO_HDF5_LAYOUT_H
#define GPART_IO_HDF5_LAYOUT_H

#include "host/runtime/context.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "arrays are stored as they are in memory");

/* A bound on what a file takes besides its arrays. */
enum { GP_HDF5_OVERHEAD_BYTES = 12288 };

/* A dataset of unsigned integers. */
typedef struct {
  const char *name;
  unsigned width; /* 1, 4 or 8 bytes */
  uint64_t count;
  uint64_t offset; /* in the file; 0 if the array is empty */
} gp_array;

/* An attribute of the root group. */
typedef struct {
  const char *name;
  uint64_t value;
} gp_attribute;

typedef struct {
  const char *format;      /* the attribute `format` */
  uint64_t version;        /* the attribute `format_version`: the newest that is understood */
  const char *description; /* for messages, as in "a staged graph" */
  gp_attribute *attributes;
  size_t attribute_count;
  gp_array *arrays;
  size_t array_count;
} gp_layout;

/* Creates the file, with room for the arrays, and sets their offsets. `name` is for messages. */
gpart_status gp_layout_create(gpart_context *ctx, const char *path, const char *name,
                              gp_layout *layout);

/* Sets the attributes' values and the arrays' counts and offsets, which lie inside the file. */
gpart_status gp_layout_read(gpart_context *ctx, const char *path, gp_layout *layout);

/* Whether the array lies in a file of this size. */
static inline bool gp_array_fits(const gp_array *array, uint64_t file_bytes) {
  return array->offset <= file_bytes && array->count <= (file_bytes - array->offset) / array->width;
}

#endif
