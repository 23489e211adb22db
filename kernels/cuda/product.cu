/* Sparse products through cuSPARSE. The library is hundreds of megabytes, and only the path methods
 * need it, so it is loaded here and not with the module. A node may have the driver alone, not
 * every version takes 2^31 entries, and a call may fail; in those cases a kernel of our own makes
 * the same exact sums. */
#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/rules/product.h"

#include <cstdio>
#include <cusparse.h>
#include <dlfcn.h>
#include <initializer_list>

// clang-format off
#define GP_SPARSE_FUNCTIONS(X)                                                                    \
  X(cusparseCreate) X(cusparseDestroy) X(cusparseSetStream)             \
  X(cusparseCreateCsr) X(cusparseDestroySpMat) X(cusparseCreateDnVec) X(cusparseDestroyDnVec)     \
  X(cusparseSpMV_bufferSize) X(cusparseSpMV)
// clang-format on

struct gp_product {
  gp::Scope scope;
  gp_arcs arcs = {};
  double *x = nullptr, *y = nullptr;
  uint64_t *sums = nullptr; /* only without cuSPARSE */

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name being declared */
#define GP_POINTER(name) decltype(&::name) name = nullptr;
  GP_SPARSE_FUNCTIONS(GP_POINTER)
  void *buffer = nullptr;
  cusparseHandle_t handle = nullptr;
  cusparseSpMatDescr_t matrix = nullptr;
  cusparseDnVecDescr_t from = nullptr, to = nullptr;
};

namespace gp {

static const double one = 1, zero = 0;
/* Well within cuSPARSE's signed 32-bit indexes. */
constexpr uint64_t most_indexes = 1 << 30;

/* The library stays loaded for the life of the process, as NVIDIA's libraries expect. */
static bool load(gp_product &p) {
  bool found = true;
#ifdef __CUDACC__
  char name[32];
  snprintf(name, sizeof name, "libcusparse.so.%d", CUSPARSE_VER_MAJOR);
  void *library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
#define GP_FIND(name) \
  found = found && library && (p.name = (decltype(p.name))dlsym(library, #name));
#else
#define GP_FIND(name) p.name = name;
#endif
  GP_SPARSE_FUNCTIONS(GP_FIND)
  return found;
}

/* Whether cuSPARSE is there, and will take this matrix. */
static bool open_cusparse(gp_product &p) {
  cusparseHandle_t handle = nullptr;
  if (p.arcs.arc_count > 0 && p.arcs.arc_count <= most_indexes &&
      p.arcs.vertex_count <= most_indexes && load(p) &&
      p.cusparseCreate(&handle) == CUSPARSE_STATUS_SUCCESS)
    p.handle = handle;
  return p.handle != nullptr;
}

/* CUDA 12 and 13 give cuSPARSE one soname, so the library that loads may not suit the driver. */
static bool succeeds(cusparseStatus_t status) {
  if (status != CUSPARSE_STATUS_SUCCESS)
    (void)cudaGetLastError();
  return status == CUSPARSE_STATUS_SUCCESS;
}

static void fill(Gpu &gpu, double *values, uint64_t count, double value) {
  for_each(gpu, count, [=] __device__(uint64_t i) { values[i] = value; });
}

/* cuSPARSE takes offsets and columns of one width, and wants an array of values. A row's columns
 * may be in any order, but none may repeat. */
static bool describe(Gpu &gpu, gp_product &p) {
  const gp_arcs arcs = p.arcs;
  const uint32_t n = arcs.vertex_count;
  int32_t *offsets = p.scope.array<int32_t>(uint64_t{n} + 1);
  for_each(gpu, uint64_t{n} + 1,
           [=] __device__(uint64_t v) { offsets[v] = static_cast<int32_t>(arcs.offsets[v]); });
  double *values = p.scope.array<double>(arcs.arc_count);
  fill(gpu, values, arcs.arc_count, 1);
  return !gpu.failed &&
         succeeds(p.cusparseCreateCsr(&p.matrix, n, n, static_cast<int64_t>(arcs.arc_count),
                                      offsets, const_cast<uint32_t *>(arcs.targets), values,
                                      CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I,
                                      CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F)) &&
         succeeds(p.cusparseCreateDnVec(&p.from, n, p.x, CUDA_R_64F)) &&
         succeeds(p.cusparseCreateDnVec(&p.to, n, p.y, CUDA_R_64F));
}

gp_product *ops::product_begin(gp_device *device, const gp_arcs *matrix, double start, double *x) {
  Gpu &gpu = enter(device);
  auto *p = new_state<gp_product>(gpu);
  if (!p)
    return nullptr;
  p->arcs = *matrix;
  p->x = x;
  p->y = p->scope.filled<double>(matrix->vertex_count, 0);
  fill(gpu, x, matrix->vertex_count, start);
  size_t bytes = 0;
  if (!gpu.failed && open_cusparse(*p) && succeeds(p->cusparseSetStream(p->handle, gpu.stream)) &&
      describe(gpu, *p) &&
      succeeds(p->cusparseSpMV_bufferSize(p->handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &one,
                                          p->matrix, p->from, &zero, p->to, CUDA_R_64F,
                                          CUSPARSE_SPMV_ALG_DEFAULT, &bytes)))
    p->buffer = p->scope.array<char>(bytes);
  else
    p->sums = p->scope.array<uint64_t>(matrix->vertex_count);
  return p;
}

static void multiply_without_cusparse(Gpu &gpu, const gp_arcs &arcs, const double *x,
                                      uint64_t *sums, double *y) {
  fill_bytes(gpu, sums, 0, arcs.vertex_count * sizeof *sums);
  tally_arcs(gpu, {arcs.offsets, arcs.vertex_count, arcs.arc_count}, nullptr,
             [=] __device__(uint32_t row, uint64_t arc, Tally & tally) {
               tally.add(&sums[row], static_cast<uint64_t>(x[arcs.targets[arc]]));
               return 0;
             });
  for_each(gpu, arcs.vertex_count,
           [=] __device__(uint64_t v) { y[v] = static_cast<double>(sums[v]); });
}

static GP_KERNEL void squares_kernel(const double *values, uint32_t count, uint64_t *limbs) {
  gp_squares squares = {};
  for (uint64_t i = Thread::first(); i < count; i += Thread::stride())
    gp_add_square(&squares, values[i]);
  GP_UNROLL
  for (int limb = 0; limb < 4; limb++) {
    const uint64_t sum = warp_sum(squares.limbs[limb]);
    if (Warp::rank() == 0 && sum != 0)
      atomic_add(&limbs[limb], sum);
  }
}

void ops::multiply(gp_device *device, gp_product *p, gp_squares *squares_of_y) {
  Gpu &gpu = enter(device);
  *squares_of_y = {};
  if (gpu.failed)
    return;
  if (!p->sums && !succeeds(p->cusparseSpMV(p->handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &one,
                                            p->matrix, p->from, &zero, p->to, CUDA_R_64F,
                                            CUSPARSE_SPMV_ALG_DEFAULT, p->buffer)))
    p->sums = p->scope.array<uint64_t>(p->arcs.vertex_count);
  if (p->sums)
    multiply_without_cusparse(gpu, p->arcs, p->x, p->sums, p->y);
  launch<Thread>(gpu, p->arcs.vertex_count, squares_kernel, p->y, p->arcs.vertex_count,
                 zeroed_scalars(gpu));
  const Scalars sums = read_scalars(gpu);
  *squares_of_y = {{sums.at[0], sums.at[1], sums.at[2], sums.at[3]}};
}

void ops::rescale(gp_device *device, gp_product *p, double factor, double base) {
  Gpu &gpu = enter(device);
  if (gpu.failed)
    return;
  double *x = p->x;
  const double *y = p->y;
  for_each(gpu, p->arcs.vertex_count,
           [=] __device__(uint64_t v) { x[v] = gp_rescaled(y[v], factor, base); });
}

void ops::product_end(gp_device *device, gp_product *p) {
  enter(device);
  if (!p)
    return;
  for (cusparseDnVecDescr_t vector : {p->from, p->to})
    if (vector)
      succeeds(p->cusparseDestroyDnVec(vector));
  if (p->matrix)
    succeeds(p->cusparseDestroySpMat(p->matrix));
  if (p->handle)
    succeeds(p->cusparseDestroy(p->handle));
  delete p;
}

} // namespace gp
