/* Joining and leaving the job's ranks. */
#include <gpart/cluster.h>

#include "mpi/collective.h"
#include "mpi/partition/unite.h"
#include "mpi/query/joins.h"

#include <mpi.h>
#include <stdlib.h>
#include <unistd.h>

/* Ranks on one machine that may all use the same CPUs share them out. */
static void share_the_machine(gpart_context *ctx) {
  MPI_Comm node = MPI_COMM_NULL;
  int rank = 0, count = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &count);
  MPI_Comm_rank(node, &rank);
  MPI_Comm_free(&node);
  ctx->ranks->node_rank = (uint32_t)rank;
  const int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / count;
  if (!getenv("OMP_NUM_THREADS") && share < ctx->threads)
    ctx->threads = share > 0 ? share : 1;
}

int gpart_cluster_join(gpart_context *context, int *argc, char ***argv) {
  int provided = 0, rank = 0, count = 1;
  /* A query's threads take turns to send. */
  MPI_Init_thread(argc, argv, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &count);
  gp_communicator *communicator =
      context && count > 1 ? gp_alloc(context, 1, sizeof *communicator) : NULL;
  if (!context || (count > 1 && (!communicator || provided < MPI_THREAD_SERIALIZED)))
    return -1;
  context->launched = true;
  if (communicator) {
    static const gp_query_ranks query = {gp_share_table, gp_run_plan_on_ranks};
    *communicator =
        (gp_communicator){.ranks = {(uint32_t)rank, (uint32_t)count, .sum = gp_sum, .most = gp_most,
                                    .broadcast = gp_broadcast, .concatenate = gp_concatenate,
                                    .unite = gp_unite, .query = &query}};
    context->ranks = &communicator->ranks;
    share_the_machine(context);
  }
  return rank;
}

uint32_t gpart_cluster_size(const gpart_context *context) {
  return context->ranks ? context->ranks->count : 1;
}

gpart_status gpart_cluster_leave(gpart_context *context, gpart_status status, const char *message) {
  if (context->ranks) {
    if (status != GPART_OK)
      gp_fail(context, status, "%s", message);
    status = gp_agree(context);
    gp_free(context, context->ranks);
    context->ranks = NULL;
  }
  MPI_Finalize();
  return status;
}
