/* rank_allocations INPUT QUERY RANK, under mpirun: fails each allocation of that rank in turn.
 * Every time all ranks must come to the same status, free all, and leave no folder. */
#include <gpart/cluster.h>

#include "mpi/collective.h"

#include <stdlib.h>
#include <unistd.h>

#define FOLDER "out"

typedef gpart_status job(gpart_context *ctx, const gpart_options *options, const char *operand);

static gpart_status partition(gpart_context *ctx, const gpart_options *options, const char *input) {
  return gpart_cluster_run(ctx, &input, 1, options, NULL);
}

static gpart_status query(gpart_context *ctx, const gpart_options *options, const char *text) {
  FILE *nowhere = fopen("/dev/null", "we");
  const gpart_status status =
      gpart_query(ctx, FOLDER, text, strlen(text), NULL, options, nowhere, NULL);
  fclose(nowhere);
  return status;
}

static void require(gpart_context *ctx, bool holds, const char *what, size_t nth) {
  if (holds)
    return;
  fprintf(stderr, "rank %u, allocation %zu: %s (%s)\n", ctx->ranks->rank, nth, what, ctx->message);
  _Exit(1);
}

/* Returns how many allocations failed before the job had no more. */
static size_t fail_each(gpart_context *ctx, job *run, const gpart_options *options,
                        const char *operand, uint32_t victim) {
  for (size_t nth = 1;; nth++) {
    const size_t bytes = ctx->bytes, fatal = ctx->allocations + nth;
    ctx->failing_allocation = ctx->ranks->rank == victim ? fatal : 0;
    run(ctx, options, operand);
    const bool struck = ctx->ranks->rank == victim && ctx->allocations >= fatal;
    const gpart_status status = gp_agree(ctx);
    require(ctx, !status || strstr(ctx->message, "out of memory"), "another message", nth);
    require(ctx, ctx->bytes == bytes, "a leak", nth);
    ctx->failing_allocation = 0;
    ((gp_communicator *)ctx->ranks)->failed = false;
    gp_context_reset(ctx);
    require(ctx, status == (gp_most(ctx, struck) ? GPART_NO_RESOURCE : GPART_OK), "another status",
            nth);
    if (status == GPART_OK)
      return nth - 1;
    require(ctx, run == query || access(FOLDER, F_OK) != 0, "a folder", nth);
  }
}

static gpart_options *options_of(gpart_context *ctx, const char *command,
                                 const char *const *settings) {
  gpart_options *options = NULL;
  gpart_status status = gpart_options_new(ctx, command, &options);
  for (; *settings && !status; settings += 2)
    status = gpart_options_set(options, settings[0], settings[1]);
  require(ctx, !status, "an option", 0);
  return options;
}

int main(int argc, char **argv) {
  gpart_context *ctx = gpart_context_new();
  const int rank = gpart_cluster_join(ctx, &argc, &argv);
  if (rank < 0 || argc != 4 || !ctx->ranks)
    return GPART_BAD_USAGE;
  const uint32_t victim = (uint32_t)strtoul(argv[3], NULL, 10);
  gpart_context_set_threads(ctx, 1);
  gpart_options *cutting =
      options_of(ctx, "partition",
                 (const char *[]){"algo", "shape", "parts", "3", "device", "cpu", "output", FOLDER,
                                  "skip-invalid", "true", NULL});
  gpart_options *asking = options_of(ctx, "query", (const char *[]){NULL});
  const size_t in_partition = fail_each(ctx, partition, cutting, argv[1], victim);
  const size_t in_query = fail_each(ctx, query, asking, argv[2], victim);
  if (rank == 0)
    printf("%zu %zu\n", in_partition, in_query);
  gpart_options_free(cutting);
  gpart_options_free(asking);
  const gpart_status status = gpart_cluster_leave(ctx, GPART_OK, "");
  gpart_context_free(ctx);
  return (int)status;
}
