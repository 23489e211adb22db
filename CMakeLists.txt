cmake_minimum_required(VERSION 3.22)

find_program(GPART_CCACHE ccache)
if(GPART_CCACHE)
  foreach(language C CXX CUDA)
    set(CMAKE_${language}_COMPILER_LAUNCHER ${GPART_CCACHE} CACHE STRING "")
  endforeach()
endif()

project(gpart VERSION 0.1.0 LANGUAGES C)

set(GPART_CUDA AUTO CACHE STRING "Build the CUDA module: ON, OFF, or AUTO (if nvcc is found)")
set(GPART_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(GPART_METIS "Build the baselines that need METIS, if it is found" ON)
option(GPART_RAPTOR "Read RDF/XML with raptor2, if it is found" ON)
option(GPART_MPI "Build gpart-mpi, if MPI is found" ON)
option(GPART_WERROR "Treat warnings as errors" OFF)
option(GPART_TESTS "Build the tests and the emulated CUDA module" ON)

include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)
include(cmake/Cuda.cmake)

# The layers, each of which includes only from those before it. The program links them statically,
# so that it starts at once.
add_library(gpart_core STATIC)
foreach(layer host kernels io query partitioners api)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
  list(FILTER sources EXCLUDE REGEX "/kernels/cuda/[^/]*$")
  target_sources(gpart_core PRIVATE ${sources})
endforeach()
target_include_directories(gpart_core PUBLIC . include)
target_compile_definitions(gpart_core PRIVATE GPART_VERSION="${PROJECT_VERSION}")
target_link_libraries(gpart_core PUBLIC gpart_libraries)

if(GPART_HAVE_CUDA)
  add_subdirectory(kernels/cuda)
endif()
if(TARGET gpart-cuda)
  set_source_files_properties(api/version.c PROPERTIES COMPILE_DEFINITIONS GPART_HAVE_CUDA)
endif()

# The command line sees the public header and nothing else of the library.
add_library(gpart_api INTERFACE)
target_include_directories(gpart_api INTERFACE include)
target_link_libraries(gpart_api INTERFACE $<LINK_ONLY:gpart_core>)

file(GLOB sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER sources EXCLUDE REGEX "/alone.c$")
add_library(gpart_commands OBJECT ${sources})
target_link_libraries(gpart_commands PUBLIC gpart_api PkgConfig::JANSSON)
add_executable(gpart cli/alone.c)
target_link_libraries(gpart PRIVATE gpart_commands)

# A second program, so that gpart itself starts without MPI's libraries.
if(GPART_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(MPI_C_FOUND)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS cluster/*.c)
  add_library(gpart_cluster STATIC ${sources})
  target_link_libraries(gpart_cluster PRIVATE gpart_core MPI::MPI_C)
  add_executable(gpart-mpi cli/mpi/ranks.c)
  target_link_libraries(gpart-mpi PRIVATE gpart_commands gpart_cluster)
  target_compile_definitions(gpart_core PRIVATE GPART_HAVE_MPI=1)
endif()

if(GPART_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
