/* What CUB asks about the device before it launches, and the answer to a search for cuSPARSE. */
#include <cuda_runtime.h>

cudaError_t cudaPeekAtLastError() {
  return cudaGetLastError();
}

/* CUB chooses its tiles by this, and must choose those that were compiled. */
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *attributes, const void *) {
  *attributes = {};
  attributes->ptxVersion = attributes->binaryVersion = 80;
  return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int *blocks, const void *, int,
                                                                   size_t, unsigned) {
  *blocks = 4;
  return cudaSuccess;
}

/* The real cuSPARSE would hand emulated memory to a real GPU. The module has its own kernel. */
extern "C" void *__wrap_dlopen(const char *, int) {
  return nullptr;
}
