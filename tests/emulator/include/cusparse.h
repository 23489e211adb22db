/* A stand-in for cuSPARSE's SpMV on doubles, which checks its arguments as NVIDIA documents. */
#ifndef GPART_TESTS_EMULATOR_CUSPARSE_H
#define GPART_TESTS_EMULATOR_CUSPARSE_H

#include <cub/stand_in.cuh>

#include <utility>
#include <vector>

enum cusparseStatus_t {
  CUSPARSE_STATUS_SUCCESS = 0,
  CUSPARSE_STATUS_NOT_INITIALIZED = 1,
  CUSPARSE_STATUS_INVALID_VALUE = 3,
  CUSPARSE_STATUS_NOT_SUPPORTED = 10
};
enum cusparseIndexType_t { CUSPARSE_INDEX_32I = 2, CUSPARSE_INDEX_64I = 3 };
enum {
  CUSPARSE_INDEX_BASE_ZERO,
  CUSPARSE_OPERATION_NON_TRANSPOSE = 0,
  CUSPARSE_SPMV_ALG_DEFAULT = 0
};
enum { CUDA_R_64F = 1 };

using cusparseHandle_t = struct SparseHandle *;
using cusparseSpMatDescr_t = struct SparseMatrix *;
using cusparseDnVecDescr_t = struct DenseVector *;

struct SparseHandle {
  cudaStream_t stream;
};

struct SparseMatrix {
  int64_t rows, columns, entries;
  const void *offsets, *indexes;
  const double *values;
  cusparseIndexType_t width;

  int64_t at(const void *array, int64_t i) const {
    return width == CUSPARSE_INDEX_32I ? static_cast<const int32_t *>(array)[i]
                                       : static_cast<const int64_t *>(array)[i];
  }
};

struct DenseVector {
  int64_t size;
  double *values;
};

inline const char *cusparseGetErrorString(cusparseStatus_t status) {
  return status == CUSPARSE_STATUS_NOT_SUPPORTED ? "operation not supported" : "invalid value";
}

inline cusparseStatus_t cusparseCreate(cusparseHandle_t *handle) {
  if (!emulator::setting("GPART_EMULATOR_CUSPARSE", 1))
    return CUSPARSE_STATUS_NOT_INITIALIZED;
  *handle = new SparseHandle{};
  return CUSPARSE_STATUS_SUCCESS;
}

inline cusparseStatus_t cusparseSetStream(cusparseHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return CUSPARSE_STATUS_SUCCESS;
}

template <class Object> cusparseStatus_t destroy_sparse(Object *object) {
  delete object;
  return object ? CUSPARSE_STATUS_SUCCESS : CUSPARSE_STATUS_INVALID_VALUE;
}

inline constexpr auto &cusparseDestroy = destroy_sparse<SparseHandle>;
inline constexpr auto &cusparseDestroySpMat = destroy_sparse<SparseMatrix>;
inline constexpr auto &cusparseDestroyDnVec = destroy_sparse<DenseVector>;

inline cusparseStatus_t cusparseCreateCsr(cusparseSpMatDescr_t *matrix, int64_t rows,
                                          int64_t columns, int64_t entries, void *offsets,
                                          void *indexes, void *values,
                                          cusparseIndexType_t offset_width,
                                          cusparseIndexType_t index_width, int base, int type) {
  if (offset_width != index_width || base != CUSPARSE_INDEX_BASE_ZERO || type != CUDA_R_64F)
    return CUSPARSE_STATUS_NOT_SUPPORTED;
  if (rows <= 0 || columns <= 0 || entries < 0 ||
      static_cast<double>(entries) > static_cast<double>(rows) * static_cast<double>(columns))
    return CUSPARSE_STATUS_INVALID_VALUE;
  const size_t bytes = index_width == CUSPARSE_INDEX_32I ? 4 : 8;
  emulator::require_device(offsets, (rows + 1) * bytes, "cuSPARSE's row offsets");
  emulator::require_device(indexes, entries * bytes, "cuSPARSE's columns");
  emulator::require_device(values, entries * sizeof(double), "cuSPARSE's values");
  *matrix = new SparseMatrix{
      rows, columns, entries, offsets, indexes, static_cast<double *>(values), index_width};
  return CUSPARSE_STATUS_SUCCESS;
}

inline cusparseStatus_t cusparseCreateDnVec(cusparseDnVecDescr_t *vector, int64_t size,
                                            void *values, int type) {
  if (type != CUDA_R_64F || size <= 0)
    return CUSPARSE_STATUS_INVALID_VALUE;
  emulator::require_device(values, size * sizeof(double), "a vector of cuSPARSE");
  *vector = new DenseVector{size, static_cast<double *>(values)};
  return CUSPARSE_STATUS_SUCCESS;
}

inline cusparseStatus_t cusparseSpMV_bufferSize(cusparseHandle_t handle, int operation,
                                                const void *, cusparseSpMatDescr_t matrix,
                                                cusparseDnVecDescr_t x, const void *,
                                                cusparseDnVecDescr_t y, int type, int,
                                                size_t *bytes) {
  if (!handle || operation != CUSPARSE_OPERATION_NON_TRANSPOSE || type != CUDA_R_64F ||
      x->size != matrix->columns || y->size != matrix->rows)
    return CUSPARSE_STATUS_INVALID_VALUE;
  *bytes = 256 + matrix->entries / 64;
  return CUSPARSE_STATUS_SUCCESS;
}

/* It sums each row backwards, so that a result that depends on the order shows. A row may be in any
 * order, but may not name a column twice. */
inline void multiply_sparse(const SparseMatrix &a, const double *x, double *y, double alpha,
                            double beta) {
  std::vector<int64_t> last_row(a.columns, -1);
  for (int64_t row = 0; row < a.rows; row++) {
    double sum = 0;
    for (int64_t i = a.at(a.offsets, row + 1); i-- > a.at(a.offsets, row);) {
      if (std::exchange(last_row.at(a.at(a.indexes, i)), row) == row)
        emulator::fault("a row given to cuSPARSE has a column twice");
      sum += a.values[i] * x[a.at(a.indexes, i)];
    }
    y[row] = alpha * sum + (beta == 0 ? 0 : beta * y[row]);
  }
}

inline cusparseStatus_t cusparseSpMV(cusparseHandle_t handle, int operation, const void *alpha,
                                     cusparseSpMatDescr_t matrix, cusparseDnVecDescr_t x,
                                     const void *beta, cusparseDnVecDescr_t y, int type,
                                     int algorithm, void *buffer) {
  using namespace cub::stand_in;
  if (emulator::setting("GPART_EMULATOR_CUSPARSE", 1) == 2)
    return CUSPARSE_STATUS_NOT_INITIALIZED;
  size_t bytes = 0;
  if (const cusparseStatus_t status = cusparseSpMV_bufferSize(handle, operation, alpha, matrix, x,
                                                              beta, y, type, algorithm, &bytes))
    return status;
  emulator::require_device(buffer, bytes, "cuSPARSE's buffer");
  require_apart(device_range(x->values, x->size), device_range(y->values, y->size));
  emulator::count_launch(handle->stream);
  emulator::submit(handle->stream,
                   emulator::make_work([a = *matrix, from = x->values, to = y->values,
                                        times = *static_cast<const double *>(alpha),
                                        kept = *static_cast<const double *>(beta)] {
                     multiply_sparse(a, from, to, times, kept);
                   }));
  return CUSPARSE_STATUS_SUCCESS;
}

#endif
