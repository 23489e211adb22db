# Sets GPART_HAVE_CUDA, and gives the library NVTX ranges if their headers are at hand.

# The toolkit's installer does not put nvcc on the PATH.
find_program(GPART_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDA_HOME ENV CUDA_PATH
             PATHS /usr/local/cuda PATH_SUFFIXES bin)
if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX} AND GPART_NVCC AND GPART_CUDA)
  set(CMAKE_CUDA_COMPILER ${GPART_NVCC} CACHE FILEPATH "The CUDA compiler")
endif()

set(GPART_HAVE_CUDA OFF)
if(GPART_CUDA STREQUAL "AUTO" AND NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
  message(STATUS "No nvcc: building without the CUDA module")
elseif(GPART_CUDA)
  set(GPART_HAVE_CUDA ON)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    set(choose_architectures ON)
  endif()
  enable_language(CUDA)
  find_package(CUDAToolkit REQUIRED)
  # Code for the common data-centre GPUs that this nvcc knows, and PTX for those after them.
  if(choose_architectures)
    if(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 12.8)
      set(architectures 75-real 80-real 90-real 90-virtual 100-real 120)
    elseif(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 11.8)
      set(architectures 70-real 80-real 90)
    else()
      set(architectures 70-real 80)
    endif()
    set(CMAKE_CUDA_ARCHITECTURES "${architectures}" CACHE STRING "CUDA architectures" FORCE)
  endif()
endif()

# NVTX 3 is headers alone, so the CPU back end has ranges too, even in a build without the module.
get_filename_component(nvcc_folder "${GPART_NVCC}" DIRECTORY)
find_path(GPART_NVTX_INCLUDE nvtx3/nvToolsExt.h HINTS ${CUDAToolkit_INCLUDE_DIRS}
          ${nvcc_folder}/../include)
if(GPART_NVTX_INCLUDE)
  target_compile_definitions(gpart_libraries INTERFACE GPART_HAVE_NVTX)
  target_include_directories(gpart_libraries SYSTEM INTERFACE ${GPART_NVTX_INCLUDE})
endif()
