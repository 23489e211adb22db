pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "No cmocka: building without the tests")
  return()
endif()

enable_language(CXX)
add_subdirectory(emulator)
add_subdirectory(ptx)

# Each unit/test_*.c is a program; the other sources in unit/ are shared among them.
file(GLOB programs CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB helpers CONFIGURE_DEPENDS unit/*.c)
list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")

add_library(gpart_testing INTERFACE)
target_link_libraries(gpart_testing INTERFACE gpart_core PkgConfig::CMOCKA)
if(helpers)
  add_library(gpart_test_helpers STATIC ${helpers})
  target_link_libraries(gpart_test_helpers PRIVATE gpart_core PkgConfig::CMOCKA)
  target_link_libraries(gpart_testing INTERFACE gpart_test_helpers)
endif()

foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE gpart_testing)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT OMP_WAIT_POLICY=passive)
endforeach()

foreach(name test_read_rdfxml test_read_turtle)
  target_compile_definitions(${name} PRIVATE SHARED_FOLDER="${PROJECT_SOURCE_DIR}/../shared")
endforeach()

# The end-to-end tests start it under mpirun.
if(TARGET gpart_mpi)
  add_executable(rank_allocations ranks/allocations.c)
  target_link_libraries(rank_allocations PRIVATE gpart_mpi gpart_core)
endif()

# Preloaded by the tests of batch jobs. It defines both pwrite() and pwrite64().
add_library(gpart-faults MODULE shim/faults.c)
set_target_properties(gpart-faults PROPERTIES C_VISIBILITY_PRESET default)
target_compile_options(gpart-faults PRIVATE -U_FILE_OFFSET_BITS -fno-sanitize=all)

# ./dev fuzz builds these with libFuzzer. Here they are only compiled, and so known to clang-tidy.
add_library(gpart_fuzz_targets OBJECT fuzz/bzip2.c fuzz/lines.c fuzz/rdfxml.c fuzz/sparql.c
                                      fuzz/turtle.c)
target_link_libraries(gpart_fuzz_targets PRIVATE gpart_core)

# Likewise. The end-to-end tests build it against the installed library.
add_library(gpart_example OBJECT ../examples/library/owners.c)
target_include_directories(gpart_example PRIVATE ../include)
