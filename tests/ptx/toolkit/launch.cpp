/* What nvcc's host code calls to register kernels and to launch them. */
#include "tests/ptx/kernel.hpp"

#include <cuda_runtime.h>

#include <cstring>
#include <map>
#include <optional>

namespace {

constexpr size_t most_shared_bytes = 48 << 10;

struct Wrapper {
  int magic, version;
  const void *fatbin;
};

/* A kernel is parsed when it is first launched. */
struct Entry {
  const Wrapper *wrapper;
  std::string name;
  std::optional<ptx::Kernel> kernel;
};

struct Configuration {
  dim3 grid, block;
  size_t shared_bytes;
  cudaStream_t stream;
};

thread_local Configuration configuration;

/* By the address of the host's stub. They are registered while the module is being loaded. */
std::map<const void *, Entry> &entries() {
  static std::map<const void *, Entry> all;
  return all;
}

const ptx::Kernel &kernel_of(const void *stub) {
  static std::map<const Wrapper *, std::string> texts;
  Entry &entry = entries().at(stub);
  if (!texts.contains(entry.wrapper))
    texts[entry.wrapper] = ptx::ptx_of(entry.wrapper->fatbin);
  if (!entry.kernel)
    entry.kernel = ptx::parse_kernel(texts[entry.wrapper], entry.name);
  return *entry.kernel;
}

void check_launch(const ptx::Kernel &kernel, dim3 grid, dim3 block, size_t shared_bytes) {
  if (grid.y * grid.z * block.y * block.z != 1 || shared_bytes != 0)
    emulator::fault("%s: only one dimension and static shared memory are interpreted",
                    kernel.name.c_str());
  if (grid.x == 0 || grid.x > INT32_MAX || block.x == 0 || block.x > kernel.most_threads ||
      kernel.shared_bytes > most_shared_bytes)
    emulator::fault("a launch of %u blocks of %u threads and %zu shared bytes, of %s", grid.x,
                    block.x, kernel.shared_bytes, kernel.name.c_str());
}

} // namespace

cudaError_t cudaLaunchKernel(const void *stub, dim3 grid, dim3 block, void **arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  const auto held = emulator::lock();
  const ptx::Kernel &kernel = kernel_of(stub);
  check_launch(kernel, grid, block, shared_bytes);
  std::vector<char> parameters(kernel.parameter_bytes);
  for (const ptx::Parameter &parameter : kernel.parameters)
    memcpy(&parameters[parameter.offset], *arguments++, parameter.bytes);
  emulator::count_launch(stream);
  emulator::submit(stream, emulator::make_work([=, &kernel]() mutable {
                     ptx::run_grid(kernel, grid.x, block.x, parameters.data(),
                                   ptx::counts_of(kernel.name));
                   }));
  return cudaSuccess;
}

extern "C" {

void **__cudaRegisterFatBinary(void *wrapper) {
  return static_cast<void **>(wrapper);
}

void __cudaRegisterFatBinaryEnd(void **) {}
void __cudaUnregisterFatBinary(void **) {}
/* CUB's headers define variables that no kernel uses. The parser refuses a kernel that does. */
void __cudaRegisterVar() {}

void __cudaRegisterFunction(void **wrapper, const char *stub, char *name) {
  const Entry entry = {reinterpret_cast<const Wrapper *>(wrapper), name, {}};
  if (entries().emplace(stub, entry).first->second.name != name)
    emulator::fault("%s shares its stub with another kernel", name);
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared_bytes,
                                     cudaStream_t stream) {
  configuration = {grid, block, shared_bytes, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3 *grid, dim3 *block, size_t *shared_bytes,
                                       cudaStream_t *stream) {
  *grid = configuration.grid;
  *block = configuration.block;
  *shared_bytes = configuration.shared_bytes;
  *stream = configuration.stream;
  return cudaSuccess;
}

/* CUDA 13 launches through a handle, for which the stub serves. */
cudaError_t __cudaGetKernel(const void **handle, const void *stub) {
  *handle = stub;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void *handle, dim3 grid, dim3 block, void **arguments,
                               size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(handle, grid, block, arguments, shared_bytes, stream);
}

} // extern "C"
