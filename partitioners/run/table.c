#include "partitioners/run/table.h"

#include "partitioners/common/methods.h"

#include <string.h>

#ifdef GPART_HAVE_METIS
#define WITH_METIS(function) .place = (function), .evening = GP_EVENS_AND_REFINES
#else
#define WITH_METIS(function) .missing = "METIS (libmetis-dev)"
#endif

static const gp_method methods[] = {
    {"brgp", "the fewest links cut, by multilevel label propagation", 1, GP_BOTH, .place = gp_brgp,
     .evening = GP_EVENS_AND_REFINES, .contends = true},
    {"mpc", "the fewest properties with a cut link", 1, GP_BOTH, .place = gp_mpc,
     .evening = GP_EVENS_AND_REFINES, .contends = true},
    {"path", "all that a vertex reaches, with classes merged", 1, GP_FORWARD, .place = gp_path,
     .settle = gp_find_merged, .evening = GP_EVENS_ITSELF, .contends = true},
    {"mpc-exact", "mpc by exhaustive search, for few properties", 1, GP_BOTH, .place = gp_mpc_exact,
     .evening = GP_EVENS_AND_REFINES},
    {"path-bm", "path, merging vertex by vertex", 1, GP_FORWARD, .place = gp_path_bm,
     .settle = gp_find_merged, .evening = GP_EVENS_ITSELF},
    {"path-ax", "path over enumerated paths, for small graphs", .place = gp_path_ax},
    {"path-hash", "path, with no merging", 1, GP_FORWARD, .place = gp_path_hash,
     .settle = gp_find_merged},
    {"shape", "semantic hash: by URI prefix, with hops replicated", 2, GP_FORWARD,
     .place = gp_semantic_hash, .evening = GP_EVENS_BY_MOVES, .contends = true,
     .distributed = true},
    {"schema", "subjects clustered by their predicates", 1, GP_FORWARD, .place = gp_schema,
     .settle = gp_mend_segments, .evening = GP_EVENS_BY_MOVES, .contends = true},
    {"auto", "the best of brgp, mpc, path, shape and schema", .hops = 1},
    {"hash", "baseline: each vertex by the hash of its name", 1, GP_FORWARD, .place = gp_by_hash,
     .distributed = true},
    {"property", "baseline: all triples of a property together", .place = gp_by_property},
    {"random", "baseline: each triple anywhere", .place = gp_at_random},
    {"metis", "baseline: METIS", 1, GP_BOTH, WITH_METIS(gp_metis)},
    {"mlp", "baseline: plain label propagation, then METIS", 1, GP_BOTH, WITH_METIS(gp_mlp)},
};

enum { METHOD_COUNT = sizeof methods / sizeof *methods };
_Static_assert((int)METHOD_COUNT <= (int)GP_MOST_METHODS, "raise GP_MOST_METHODS");

const char *gp_method_name(size_t index) {
  return index < METHOD_COUNT ? methods[index].name : NULL;
}

const char *gp_method_summary(size_t index) {
  return index < METHOD_COUNT ? methods[index].summary : NULL;
}

const gp_method *gp_find_method(const char *name) {
  for (size_t i = 0; i < METHOD_COUNT; i++)
    if (strcmp(methods[i].name, name) == 0)
      return &methods[i];
  return NULL;
}

gpart_status gp_partition_check(gpart_context *ctx, const gp_partition_options *options) {
  const gp_method *method = gp_find_method(options->algo);
  if (!method)
    return gp_fail(ctx, GPART_BAD_USAGE, "there is no method '%s'", options->algo);
  if (ctx->ranks && !method->distributed)
    return gp_fail(
        ctx, GPART_BAD_USAGE,
        "--algo %s is not distributed; use hash or shape, or run it with gpart, on one node",
        method->name);
  if (ctx->ranks && options->workload_path)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--workload is not distributed; run it with gpart, on one node");
  if (ctx->ranks && options->split_hubs)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--split-hubs is not distributed; run it with gpart, on one node");
  if (method->missing)
    return gp_fail(ctx, GPART_BAD_USAGE, "--algo %s needs %s, which this gpart was built without",
                   method->name, method->missing);
  if (method->hops == 0 && (options->hops || options->direction_count))
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--algo %s gives vertices no owners, so --hops and --direction do not apply",
                   method->name);
  if (method->hops == 0 && options->workload_path)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--algo %s gives vertices no owners, so it can take no --workload",
                   method->name);
  if (method->hops == 0 && options->split_hubs)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--algo %s gives vertices no owners, so it has no hubs to split", method->name);
  if (options->max_replication > 0 && !options->workload_path && method->place)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--max-replication is a budget for --workload or --algo auto");
  if (options->direction_count > 1 && options->hops && options->hops != options->direction_count)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "--direction lists %u hops, but --hops is %u; give one direction, or one for "
                   "each hop",
                   options->direction_count, options->hops);
  return GPART_OK;
}
