# The libFuzzer targets: a project of its own, for clang, with only the sources that they need.
cmake_minimum_required(VERSION 3.22)
project(gpart_fuzz LANGUAGES C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(PARSERS REQUIRED IMPORTED_TARGET serd-0 libxxhash)
get_filename_component(root ../.. ABSOLUTE)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-std=c11 -O1 -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined -fopenmp)
include_directories(${root} ${root}/include)
link_libraries(PkgConfig::PARSERS m)

file(GLOB common CONFIGURE_DEPENDS ${root}/host/runtime/*.c ${root}/host/containers/*.c)
list(APPEND common ${root}/host/model/iri.c ${root}/host/model/spelling.c ${root}/host/model/utf8.c)
add_library(common STATIC ${common})

set(reading ntriples/fast_line serd/feed serd/parser source/text statements/marks)
list(TRANSFORM reading REPLACE ".+" "${root}/io/rdf/\\0.c")
add_executable(lines lines.c ${reading})
target_link_libraries(lines common)

file(GLOB decoding CONFIGURE_DEPENDS ${root}/io/rdf/codecs/bzip2*.c)
add_executable(bzip2 bzip2.c ../unit/bzip2_peer.c ${decoding} ${root}/io/rdf/codecs/codec.c)
find_library(BZIP2_LIBRARY bz2 REQUIRED)
target_compile_definitions(bzip2 PRIVATE GPART_BZIP2_SONAME="${BZIP2_LIBRARY}" MAX_TEXT_BYTES=32768)
target_link_libraries(bzip2 common)

file(GLOB parsing CONFIGURE_DEPENDS ${root}/query/parse/*.c)
add_executable(sparql sparql.c ${parsing} ${root}/io/file/quote.c)
target_link_libraries(sparql common)

set(GPART_EXPAT ON)
set(GPART_RAPTOR ON)
include(${root}/cmake/Libraries.cmake)
file(GLOB_RECURSE reading CONFIGURE_DEPENDS ${root}/io/rdf/source/*.c ${root}/io/rdf/statements/*.c
     ${root}/io/rdf/codecs/*.c ${root}/io/rdf/rdfxml/*.c ${root}/io/rdf/serd/*.c
     ${root}/io/rdf/turtle/*.c)
add_library(reading STATIC ${reading} ${root}/io/file/checksum.c ${root}/host/model/dictionary.c
            ${root}/host/model/graph.c)
target_link_libraries(reading common gpart_libraries)
add_executable(turtle turtle.c)
target_link_libraries(turtle reading)
add_executable(rdfxml rdfxml.c)
target_link_libraries(rdfxml reading)
