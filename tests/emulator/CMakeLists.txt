# The CUDA module's own source, built by the host compiler against an emulator of the runtime.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

file(GLOB kernels CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/cuda/*.cu)
set_source_files_properties(${kernels} planted.cu PROPERTIES LANGUAGE CXX)
include_directories(BEFORE include ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
# GCC cannot see that a short row's registers are read only as far as they were written.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-maybe-uninitialized>)

add_library(emulator OBJECT fiber.cpp grid.cpp memory.cpp runtime.cpp)
# A shadow stack would not follow the switch between fibers.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(emulator PRIVATE -fcf-protection=none)
endif()

add_library(gpart-cuda-emulated MODULE ${kernels})
add_executable(planted planted.cu)
foreach(target gpart-cuda-emulated planted)
  target_link_libraries(${target} PRIVATE emulator Threads::Threads)
endforeach()

# The thread sanitizer's hooks, without its run-time library. They exclude the other sanitizers.
add_library(race_hooks OBJECT races.cpp)
target_compile_definitions(race_hooks PUBLIC EMULATOR_HUNTS_RACES)
target_compile_options(race_hooks PUBLIC -fno-sanitize=all INTERFACE -fsanitize=thread -O1)

add_library(gpart-cuda-races MODULE ${kernels})
# A sanitizer build would only repeat the plain one's hunt, slowly.
if(GPART_SANITIZE)
  set_target_properties(gpart-cuda-races PROPERTIES EXCLUDE_FROM_ALL ON)
  set_source_files_properties(../unit/emulated.c DIRECTORY .. PROPERTIES COMPILE_DEFINITIONS
                              GPART_NO_RACE_HUNT)
endif()
add_executable(planted-races planted.cu)
foreach(target gpart-cuda-races planted-races)
  target_link_libraries(${target} PRIVATE emulator race_hooks Threads::Threads)
endforeach()

add_library(gpart-other-version MODULE other_version.c)

if(GPART_NVTX_INCLUDE)
  add_library(nvtx-recorder MODULE nvtx_recorder.c)
  target_include_directories(nvtx-recorder SYSTEM PRIVATE ${GPART_NVTX_INCLUDE})
endif()
