# The target gpart_libraries: all that the library needs from outside.

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET serd-0 libzstd zlib libxxhash)

add_library(gpart_libraries INTERFACE)
target_link_libraries(gpart_libraries INTERFACE OpenMP::OpenMP_C Threads::Threads PkgConfig::LIBS
                                                PkgConfig::JANSSON m ${CMAKE_DL_LIBS})

# gpart_load_at_run_time(NAME MODULE [REQUIRED])
#
# For a library that is too slow to load in every run. If pkg-config knows MODULE, its headers
# become visible, and GPART_<NAME>_SONAME is the string to hand to dlopen().
function(gpart_load_at_run_time name module)
  pkg_check_modules(${name} ${ARGN} ${module})
  if(${name}_FOUND)
    gpart_load_found(${name} ${module})
  endif()
endfunction()

# The same, given <NAME>_LINK_LIBRARIES and <NAME>_INCLUDE_DIRS.
function(gpart_load_found name module)
  list(GET ${name}_LINK_LIBRARIES 0 library)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers)
  if(NOT headers MATCHES "SONAME +([^\n]+)")
    message(FATAL_ERROR "${library} has no soname; gpart needs ${module} as a shared library")
  endif()
  target_compile_definitions(gpart_libraries INTERFACE GPART_${name}_SONAME="${CMAKE_MATCH_1}")
  set_property(GLOBAL APPEND PROPERTY GPART_LOADED_SONAMES ${CMAKE_MATCH_1})
  target_include_directories(gpart_libraries SYSTEM INTERFACE ${${name}_INCLUDE_DIRS})
  # A library from an environment module or a private prefix is not on the loader's own path.
  get_filename_component(folder ${library} DIRECTORY)
  if(NOT folder MATCHES "^(/usr)?/lib")
    target_link_options(gpart_libraries INTERFACE LINKER:-rpath,${folder})
  endif()
endfunction()

gpart_load_at_run_time(HDF5 hdf5 REQUIRED)
gpart_load_at_run_time(PCRE2 libpcre2-8 REQUIRED)
gpart_load_at_run_time(UTF8PROC libutf8proc REQUIRED)
gpart_load_at_run_time(MD libmd REQUIRED)
gpart_load_at_run_time(LZMA liblzma REQUIRED)
gpart_load_at_run_time(ARCHIVE libarchive REQUIRED)
if(GPART_EXPAT AND GPART_RAPTOR)
  # 2.4 is the first that bounds the expansion of entities.
  gpart_load_at_run_time(EXPAT expat>=2.4)
endif()
if(GPART_ISAL)
  gpart_load_at_run_time(ISAL libisal)
endif()
# bzip2 has no pkg-config file.
find_library(BZIP2_LINK_LIBRARIES bz2 REQUIRED)
find_path(BZIP2_INCLUDE_DIRS bzlib.h REQUIRED)
gpart_load_found(BZIP2 bzip2)

if(GPART_METIS)
  find_path(METIS_INCLUDE_DIR metis.h)
  find_library(METIS_LIBRARY metis)
  if(METIS_INCLUDE_DIR AND METIS_LIBRARY)
    target_compile_definitions(gpart_libraries INTERFACE GPART_HAVE_METIS=1)
    target_include_directories(gpart_libraries SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
    target_link_libraries(gpart_libraries INTERFACE ${METIS_LIBRARY})
  endif()
endif()
