#include "host/model/schema_index.h"

#include "host/runtime/memory.h"

void gp_schema_index_free(gpart_context *ctx, gp_schema_index *index) {
  gp_free(ctx, index->segment_of);
  gp_free(ctx, index->segments);
  gp_free(ctx, index->list_offsets);
  gp_free(ctx, index->lists);
  *index = (gp_schema_index){0};
}
