/* Only the first rank has a listener. A relay brings it the warnings of all. */
#ifndef GPART_MPI_PARTITION_RELAY_H
#define GPART_MPI_PARTITION_RELAY_H

#include "host/containers/term_set.h"

typedef struct {
  gpart_context *ctx;
  gpart_callback callback;
  void *user;
  gpart_context own; /* a callback runs under the job's lock, which a failed allocation takes */
  gp_term_set causes;
  gp_buffer warnings; /* each ends with a NUL */
} gp_relay;

void gp_relay_begin(gpart_context *ctx, gp_relay *relay);
/* Every rank calls it. Of warnings that differ only in their place, the first is given. */
gpart_status gp_relay_end(gp_relay *relay);

#endif
