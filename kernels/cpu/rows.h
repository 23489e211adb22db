/* Splitting the rows of a CSR among threads. */
#ifndef GPART_KERNELS_CPU_ROWS_H
#define GPART_KERNELS_CPU_ROWS_H

#include "host/runtime/threads.h"
#include "kernels/cpu/tally.h"
#include "kernels/device.h"

typedef struct {
  uint32_t begin, end;
} gp_row_range;

/* Range `index` of `ranges`, each with about the same number of rows and entries together. */
gp_row_range gp_row_range_of(const uint64_t *offsets, uint32_t rows, uint64_t index,
                             uint64_t ranges);

/* Adds the arcs of one row of a new graph to the tally, keyed by their targets. */
typedef void (*gp_row_source)(const void *source, uint32_t row, gp_tally *tally);

/* Fills a graph's offsets, targets, edge weights and arc count, merging parallel arcs and dropping
 * loops. On entry its offsets bound the additions for each row, and its two arc arrays are as long
 * as that; a source may read its row from there. */
void gp_merge_rows(gpart_context *ctx, gp_csr *graph, gp_row_source add_row, const void *source);

#endif
