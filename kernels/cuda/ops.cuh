/* The operations of gp_device_ops, each declared with the type of its member of that table. */
#ifndef GPART_KERNELS_CUDA_OPS_CUH
#define GPART_KERNELS_CUDA_OPS_CUH

#include "kernels/device.h"

#include <type_traits>

// clang-format off
#define GP_OPERATIONS(X)                                                                    \
  X(close) X(alloc) X(release) X(share) X(unshare) X(upload) X(download) X(copy) X(gather)  \
  X(scatter) X(build_csr) X(contract)                                                       \
  X(clustering_begin) X(prune) X(propagate) X(group) X(count_clusters) X(clustering_end)    \
  X(refinement_begin) X(refine) X(rebalance) X(restore) X(refinement_end)                   \
  X(components) X(product_begin) X(multiply) X(rescale) X(product_end)                      \
  X(count_links) X(seed_masks) X(hop) X(close_forward) X(join_masks) X(mark_stored) X(walk)
// clang-format on

namespace gp::ops {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name being declared */
#define GP_DECLARE(name) std::remove_pointer_t<decltype(gp_device_ops::name)> name;
GP_OPERATIONS(GP_DECLARE)
#undef GP_DECLARE
} // namespace gp::ops

#endif
