# cmake -DFOLDER=BUILD -P LintDatabase.cmake
#
# Writes BUILD/once/compile_commands.json with one command for each source. clang-tidy would
# otherwise check a source again for every target that compiles it.
cmake_minimum_required(VERSION 3.22)

file(READ ${FOLDER}/compile_commands.json commands)
string(JSON count LENGTH "${commands}")
math(EXPR last "${count} - 1")
set(seen "")
set(kept "")
set(comma "")
foreach(index RANGE ${last})
  string(JSON entry GET "${commands}" ${index})
  string(JSON source GET "${entry}" file)
  if(NOT source IN_LIST seen)
    list(APPEND seen "${source}")
    string(APPEND kept "${comma}${entry}")
    set(comma ",\n")
  endif()
endforeach()
file(WRITE ${FOLDER}/once/compile_commands.json "[${kept}]\n")
