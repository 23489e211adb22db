/* With this in place of the emulator's header, its runtime defines the toolkit's own functions. */
#ifndef GPART_TESTS_PTX_TOOLKIT_CUDA_RUNTIME_H
#define GPART_TESTS_PTX_TOOLKIT_CUDA_RUNTIME_H

#include <cuda_runtime_api.h>

#define EmulatedStream CUstream_st
#define EmulatedEvent CUevent_st
#define EmulatedPool CUmemPoolHandle_st

#include "tests/emulator/stream.hpp"

#endif
