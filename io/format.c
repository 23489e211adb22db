#include "io/format.h"

#include <string.h>

const char *const gp_manifest_balances[] = {"triples", "vertices", "stored", NULL};
const char *const gp_manifest_compressions[] = {"none", "gzip", "zstd", NULL};

int gp_word_index(const char *const *words, const char *word) {
  for (int i = 0; word && words[i]; i++)
    if (strcmp(words[i], word) == 0)
      return i;
  return -1;
}

gp_layout gp_part_schema_init(gp_part_schema *schema) {
  *schema = (gp_part_schema){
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
  return (gp_layout){"gpart-part",   GP_FORMAT_VERSION, "a part file", &schema->part, 1,
                     schema->arrays, GP_PART_ARRAYS};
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
