#include "io/folder/format.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *const gp_manifest_balances[] = {"triples", "vertices", "stored", NULL};
const char *const gp_manifest_compressions[] = {"none", "gzip", "zstd", NULL};

int gp_word_index(const char *const *words, const char *word) {
  for (int i = 0; word && words[i]; i++)
    if (strcmp(words[i], word) == 0)
      return i;
  return -1;
}

gp_layout gp_part_datasets_init(gp_part_datasets *datasets) {
  *datasets = (gp_part_datasets){
      .arrays = {[GP_SUBJECTS] = {.name = "subjects", .width = 4},
                 [GP_PREDICATES] = {.name = "predicates", .width = 4},
                 [GP_OBJECTS] = {.name = "objects", .width = 4},
                 [GP_TRIPLE_FLAGS] = {.name = "triple_flags", .width = 1},
                 [GP_TERM_IDS] = {.name = "term_ids", .width = 4},
                 [GP_TERM_FLAGS] = {.name = "term_flags", .width = 1},
                 [GP_TERM_OFFSETS] = {.name = "term_offsets", .width = 8},
                 [GP_TERM_TEXT] = {.name = "term_text", .width = 1},
                 [GP_MEMBERSHIP_TRIPLES] = {.name = "membership_triples", .width = 8},
                 [GP_MEMBERSHIP_GRAPHS] = {.name = "membership_graphs", .width = 4},
                 [GP_TERM_SEGMENTS] = {.name = "term_segments", .width = 4},
                 [GP_LAYOUT] = {.name = "layout", .width = 8}},
      .part = {.name = "part"},
  };
  return (gp_layout){"gpart-part",     GP_FORMAT_VERSION, "a part file", &datasets->part, 1,
                     datasets->arrays, GP_PART_ARRAYS};
}

gp_name gp_part_file_name(uint32_t part) {
  gp_name name;
  snprintf(name.text, sizeof name.text, "part-%04u.h5", part);
  return name;
}

gp_name gp_shard_name(gp_shard_format format, uint32_t part) {
  static const char *const suffixes[] = {"", ".gz", ".zst"};
  gp_name name;
  snprintf(name.text, sizeof name.text, "part-%04u.%s%s", part, format.quads ? "nq" : "nt",
           suffixes[format.compression]);
  return name;
}

#define INDEX_PREFIX "index-"
#define INDEX_DRAFT_PREFIX ".index-draft-"

gp_name gp_index_name(uint32_t first, uint32_t stride) {
  gp_name name = {"index.bin"};
  if (stride > 1)
    snprintf(name.text, sizeof name.text, INDEX_PREFIX "%04u-%04u.bin", first, stride);
  return name;
}

gp_name gp_index_draft_name(uint64_t unique) {
  gp_name name;
  snprintf(name.text, sizeof name.text, INDEX_DRAFT_PREFIX "%016" PRIx64, unique);
  return name;
}

bool gp_is_index_name(const char *name) {
  uint32_t first = 0, stride = 1;
  if (strncmp(name, INDEX_PREFIX, strlen(INDEX_PREFIX)) == 0) {
    char *end = NULL;
    first = (uint32_t)strtoul(name + strlen(INDEX_PREFIX), &end, 10);
    stride = *end ? (uint32_t)strtoul(end + 1, NULL, 10) : 0;
  }
  return first < stride && strcmp(name, gp_index_name(first, stride).text) == 0;
}

bool gp_is_index_draft_name(const char *name) {
  const size_t prefix = strlen(INDEX_DRAFT_PREFIX);
  return strncmp(name, INDEX_DRAFT_PREFIX, prefix) == 0 &&
         strcmp(name, gp_index_draft_name(strtoull(name + prefix, NULL, 16)).text) == 0;
}
