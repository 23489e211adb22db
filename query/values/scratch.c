#include "query/values/scratch.h"

enum { BLOCK_BYTES = 16 << 10 };

struct gp_scratch_block {
  gp_scratch_block *older;
  size_t size;
  char bytes[];
};

static bool add_block(gp_scratch *scratch, size_t bytes) {
  gp_scratch_block *block = scratch->spare;
  if (block && block->size >= bytes) {
    scratch->spare = NULL;
  } else {
    const size_t size = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
    block = gp_alloc(scratch->ctx, sizeof *block + size, 1);
    if (!block)
      return false;
    block->size = size;
  }
  block->older = scratch->top.block;
  scratch->top = (gp_scratch_mark){block, 0};
  return true;
}

char *gp_scratch_alloc(gp_scratch *scratch, size_t bytes) {
  gp_scratch_mark *top = &scratch->top;
  if ((!top->block || top->block->size - top->used < bytes) && !add_block(scratch, bytes))
    return NULL;
  top->used += bytes;
  return top->block->bytes + top->used - bytes;
}

gp_text gp_scratch_copy(gp_scratch *scratch, gp_text text) {
  char *bytes = gp_scratch_alloc(scratch, text.length + 1);
  if (!bytes)
    return (gp_text){0};
  memcpy(bytes, text.bytes, text.length);
  bytes[text.length] = '\0';
  return (gp_text){bytes, text.length};
}

void gp_scratch_release(gp_scratch *scratch, gp_scratch_mark mark) {
  while (scratch->top.block != mark.block) {
    gp_free(scratch->ctx, scratch->spare);
    scratch->spare = scratch->top.block;
    scratch->top.block = scratch->spare->older;
  }
  scratch->top = mark;
}

void gp_scratch_free(gp_scratch *scratch) {
  gp_scratch_release(scratch, (gp_scratch_mark){0});
  gp_free(scratch->ctx, scratch->spare);
  scratch->spare = NULL;
}
