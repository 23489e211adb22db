# The objects that nvcc made for the CUDA module, linked with the emulator's runtime and an
# interpreter of their PTX.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_STANDARD 17)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)

# It needs no toolkit, and so is known to clang-tidy.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ptx_interpreter OBJECT EXCLUDE_FROM_ALL ${sources})
# The lanes of a warp are the lanes of the host's vectors. The result is never installed.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(ptx_interpreter PRIVATE -march=native -mprefer-vector-width=512)
endif()

if(NOT TARGET gpart-cuda OR NOT "${CMAKE_CUDA_ARCHITECTURES}" MATCHES "(^|;)80(-real)?(;|$)")
  return()
endif()

add_library(ptx_runtime OBJECT toolkit/launch.cpp toolkit/queries.cpp ../emulator/memory.cpp
                               ../emulator/runtime.cpp)
target_include_directories(ptx_runtime PRIVATE toolkit)
target_include_directories(ptx_runtime SYSTEM PRIVATE ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})

function(add_interpreted name objects)
  add_library(${name} MODULE ${objects})
  add_dependencies(${name} gpart-cuda)
  target_link_libraries(${name} PRIVATE ptx_interpreter ptx_runtime Threads::Threads)
  target_link_options(${name} PRIVATE LINKER:-z,defs,-Bsymbolic,--wrap=dlopen)
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX CUDA_RUNTIME_LIBRARY None)
endfunction()

# The module, with toolkit/planted_FAULT.cu in place of one of its sources.
function(add_planted fault replaced)
  set(name gpart-cuda-ptx-planted-${fault})
  add_interpreted(${name} "$<FILTER:$<TARGET_OBJECTS:gpart-cuda>,EXCLUDE,/${replaced}\\.cu>")
  target_sources(${name} PRIVATE toolkit/planted_${fault}.cu)
  target_compile_options(${name} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:--extended-lambda;-lineinfo>")
  set_target_properties(${name} PROPERTIES CUDA_ARCHITECTURES 80-real)
endfunction()

add_interpreted(gpart-cuda-ptx $<TARGET_OBJECTS:gpart-cuda>)
add_planted(kernel count_links)
add_planted(cub primitives)
