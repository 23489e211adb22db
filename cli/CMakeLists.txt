# The commands see the public header and nothing else of the library. The programs link it
# statically, so that each is one file that starts at once.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/(main|alone).c$")
add_library(gpart_commands OBJECT ${sources})
target_include_directories(gpart_commands PUBLIC ../include)
target_link_libraries(gpart_commands PUBLIC PkgConfig::JANSSON)

# gpart_add_program(NAME LIBRARY SOURCE...)
function(gpart_add_program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE gpart_commands $<LINK_ONLY:${library}>)
endfunction()

gpart_add_program(gpart gpart_core main.c alone.c)
set_target_properties(gpart PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# A second program, so that gpart itself starts without MPI's libraries.
if(TARGET gpart_mpi)
  gpart_add_program(gpart-mpi gpart_mpi main.c mpi/ranks.c)
  set_target_properties(gpart-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

# This has every command and links the shared library, so a use of anything private fails the build.
gpart_add_program(gpart-manual gpart_shared manual/main.c manual/man_page.c manual/completion.c alone.c)
add_custom_command(OUTPUT gpart.1 gpart.bash COMMAND gpart-manual gpart.1 gpart.bash
                   DEPENDS gpart-manual COMMENT "Making the man page and the bash completion")
add_custom_target(manual ALL DEPENDS gpart.1 gpart.bash)
