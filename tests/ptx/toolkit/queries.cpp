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

extern "C" {

cudaError_t __real_cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int ordinal)
    __attribute__((weak));

/* The attributes that only CUB asks for. */
cudaError_t __wrap_cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int ordinal) {
  cudaDeviceProp properties;
  const cudaError_t status = cudaGetDeviceProperties(&properties, ordinal);
  if (attribute == cudaDevAttrMultiProcessorCount)
    *value = properties.multiProcessorCount;
  else if (attribute == cudaDevAttrMaxGridDimX)
    *value = INT32_MAX;
  else if (attribute == cudaDevAttrUnifiedAddressing)
    *value = 1;
  else if (__real_cudaDeviceGetAttribute)
    return __real_cudaDeviceGetAttribute(value, attribute, ordinal);
  else
    emulator::fault("the device has no attribute %d", attribute);
  return status;
}

/* The real cuSPARSE would hand emulated memory to a real GPU. The module has its own kernel. */
void *__wrap_dlopen(const char *, int) {
  return nullptr;
}

} // extern "C"
