cmake_minimum_required(VERSION 3.22)

find_program(GPART_CCACHE ccache)
if(GPART_CCACHE)
  foreach(language C CXX CUDA)
    set(CMAKE_${language}_COMPILER_LAUNCHER ${GPART_CCACHE} CACHE STRING "")
  endforeach()
endif()

project(gpart VERSION 0.1.0 LANGUAGES C DESCRIPTION "GPU-accelerated RDF graph partitioner")

set(GPART_CUDA AUTO CACHE STRING "Build the CUDA module: ON, OFF, or AUTO (if nvcc is found)")
set(GPART_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(GPART_METIS "Build the baselines that need METIS, if it is found" ON)
option(GPART_ISAL "Read gzip with ISA-L, if it is found" ON)
option(GPART_EXPAT "Read RDF/XML with expat, if it is found" ON)
option(GPART_RAPTOR "Another name for GPART_EXPAT: either leaves RDF/XML out when OFF" ON)
option(GPART_MPI "Build gpart-mpi, if MPI is found" ON)
option(GPART_WERROR "Treat warnings as errors" OFF)
option(GPART_TESTS "Build the tests and the emulated CUDA module, if cmocka is found" ON)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)
include(cmake/Cuda.cmake)

if(GPART_HAVE_CUDA)
  add_subdirectory(kernels/cuda)
endif()
if(GPART_MPI)
  find_package(MPI COMPONENTS C)
endif()

# The layers, each of which includes only from those before it.
add_library(gpart_core STATIC)
foreach(layer host kernels io query partitioners tools api)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
  list(FILTER sources EXCLUDE REGEX "/kernels/cuda/[^/]*$")
  target_sources(gpart_core PRIVATE ${sources})
endforeach()
target_include_directories(gpart_core PUBLIC . include)
target_link_libraries(gpart_core PUBLIC gpart_libraries)

set_property(SOURCE api/version.c PROPERTY COMPILE_DEFINITIONS GPART_VERSION="${PROJECT_VERSION}"
             GPART_HAVE_CUDA=$<TARGET_EXISTS:gpart-cuda> GPART_HAVE_MPI=$<BOOL:${MPI_C_FOUND}>)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/gpart)
set_property(SOURCE kernels/open.c PROPERTY COMPILE_DEFINITIONS GPART_MODULE_FOLDER="${module_folder}")

# libgpart. Its interface only gains things, so the soname stays.
add_library(gpart_shared SHARED $<TARGET_OBJECTS:gpart_core>)
target_link_libraries(gpart_shared PRIVATE gpart_libraries)
target_link_options(gpart_shared PRIVATE LINKER:--version-script,${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(gpart_shared PROPERTIES OUTPUT_NAME gpart EXPORT_NAME gpart
                                              VERSION ${PROJECT_VERSION} SOVERSION 0)

if(MPI_C_FOUND)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS mpi/*.c)
  add_library(gpart_mpi STATIC ${sources})
  target_link_libraries(gpart_mpi PRIVATE gpart_core MPI::MPI_C)
endif()

add_subdirectory(cli)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(GPART_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
