/* Sparse products through cuSPARSE. The library is hundreds of megabytes, and only the path methods
 * need it, so it is loaded here and not with the module. */
#include "kernels/cuda/atomics.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/rules/product.h"

#include <cstdio>
#include <cusparse.h>
#include <dlfcn.h>
#include <initializer_list>
#include <new>

// clang-format off
#define GP_SPARSE_FUNCTIONS(X)                                                                    \
  X(cusparseCreate) X(cusparseDestroy) X(cusparseSetStream) X(cusparseGetErrorString)             \
  X(cusparseCreateCsr) X(cusparseDestroySpMat) X(cusparseCreateDnVec) X(cusparseDestroyDnVec)     \
  X(cusparseSpMV_bufferSize) X(cusparseSpMV)
// clang-format on

struct gp_product {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name being declared */
#define GP_POINTER(name) decltype(&::name) name = nullptr;
  GP_SPARSE_FUNCTIONS(GP_POINTER)
  gp::Scope arrays;
  uint32_t count;
  double *x, *y = nullptr;
  void *buffer = nullptr;
  cusparseHandle_t handle = nullptr;
  cusparseSpMatDescr_t matrix = nullptr;
  cusparseDnVecDescr_t from = nullptr, to = nullptr;

  gp_product(gp::Gpu &gpu, uint32_t vertices, double *vector)
      : arrays(gpu), count(vertices), x(vector) {}
};

namespace gp {

static const char *const doing = "multiplying with cuSPARSE";
static const double one = 1, zero = 0;

/* The library stays loaded for the life of the process, as NVIDIA's libraries expect. */
static bool load(Gpu &gpu, gp_product &p) {
#ifdef __CUDACC__
  char name[32];
  snprintf(name, sizeof name, "libcusparse.so.%d", CUSPARSE_VER_MAJOR);
  void *library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
#define GP_FIND(name)                                                                  \
  if (!gpu.failed && !(library && (p.name = (decltype(p.name))dlsym(library, #name)))) \
    fail(gpu, "loading cuSPARSE", dlerror());
#else
#define GP_FIND(name) p.name = name;
#endif
  GP_SPARSE_FUNCTIONS(GP_FIND)
  return !gpu.failed;
}

static bool succeeds(Gpu &gpu, const gp_product &p, cusparseStatus_t status) {
  if (status != CUSPARSE_STATUS_SUCCESS)
    fail(gpu, doing, p.cusparseGetErrorString(status));
  return !gpu.failed;
}

template <class To, class From>
To *converted(Gpu &gpu, Scope &scope, const From *from, uint64_t count) {
  To *to = scope.array<To>(count);
  for_each(gpu, count, [=] __device__(uint64_t i) { to[i] = static_cast<To>(from[i]); });
  return to;
}

static void fill(Gpu &gpu, double *values, uint64_t count, double value) {
  for_each(gpu, count, [=] __device__(uint64_t i) { values[i] = value; });
}

/* cuSPARSE takes offsets and columns of one width, and wants an array of values. */
static bool describe(Gpu &gpu, gp_product &p, const gp_arcs &arcs) {
  const bool narrow = arcs.arc_count <= INT32_MAX && arcs.vertex_count < INT32_MAX;
  void *offsets = const_cast<uint64_t *>(arcs.offsets),
       *columns = const_cast<uint32_t *>(arcs.targets);
  if (narrow)
    offsets = converted<int32_t>(gpu, p.arrays, arcs.offsets, uint64_t{p.count} + 1);
  else
    columns = converted<int64_t>(gpu, p.arrays, arcs.targets, arcs.arc_count);
  double *values = p.arrays.array<double>(arcs.arc_count);
  fill(gpu, values, arcs.arc_count, 1);
  const cusparseIndexType_t width = narrow ? CUSPARSE_INDEX_32I : CUSPARSE_INDEX_64I;
  return !gpu.failed &&
         succeeds(gpu, p,
                  p.cusparseCreateCsr(
                      &p.matrix, p.count, p.count, static_cast<int64_t>(arcs.arc_count), offsets,
                      columns, values, width, width, CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F)) &&
         succeeds(gpu, p, p.cusparseCreateDnVec(&p.from, p.count, p.x, CUDA_R_64F)) &&
         succeeds(gpu, p, p.cusparseCreateDnVec(&p.to, p.count, p.y, CUDA_R_64F));
}

gp_product *ops::product_begin(gp_device *device, const gp_arcs *matrix, double start, double *x) {
  Gpu &gpu = enter(device);
  gp_product *p =
      gpu.failed ? nullptr : new (std::nothrow) gp_product(gpu, matrix->vertex_count, x);
  if (!p) {
    fail(gpu, doing, "out of host memory");
    return nullptr;
  }
  p->y = p->arrays.filled<double>(p->count, 0);
  fill(gpu, x, p->count, start);
  size_t bytes = 0;
  if (matrix->arc_count > 0 && load(gpu, *p) && succeeds(gpu, *p, p->cusparseCreate(&p->handle)) &&
      succeeds(gpu, *p, p->cusparseSetStream(p->handle, gpu.stream)) &&
      describe(gpu, *p, *matrix) &&
      succeeds(gpu, *p,
               p->cusparseSpMV_bufferSize(p->handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &one,
                                          p->matrix, p->from, &zero, p->to, CUDA_R_64F,
                                          CUSPARSE_SPMV_ALG_DEFAULT, &bytes)))
    p->buffer = p->arrays.array<char>(bytes);
  return p;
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
  if (gpu.failed || !p->matrix)
    return;
  succeeds(gpu, *p,
           p->cusparseSpMV(p->handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &one, p->matrix, p->from,
                           &zero, p->to, CUDA_R_64F, CUSPARSE_SPMV_ALG_DEFAULT, p->buffer));
  launch<Thread>(gpu, p->count, squares_kernel, p->y, p->count, zeroed_scalars(gpu));
  const Scalars sums = read_scalars(gpu);
  *squares_of_y = {{sums.at[0], sums.at[1], sums.at[2], sums.at[3]}};
}

void ops::rescale(gp_device *device, gp_product *p, double factor, double base) {
  Gpu &gpu = enter(device);
  if (gpu.failed)
    return;
  double *x = p->x;
  const double *y = p->y;
  for_each(gpu, p->count, [=] __device__(uint64_t v) { x[v] = gp_rescaled(y[v], factor, base); });
}

void ops::product_end(gp_device *device, gp_product *p) {
  Gpu &gpu = enter(device);
  if (!p)
    return;
  for (cusparseDnVecDescr_t vector : {p->from, p->to})
    if (vector)
      succeeds(gpu, *p, p->cusparseDestroyDnVec(vector));
  if (p->matrix)
    succeeds(gpu, *p, p->cusparseDestroySpMat(p->matrix));
  if (p->handle)
    succeeds(gpu, *p, p->cusparseDestroy(p->handle));
  delete p;
}

} // namespace gp
