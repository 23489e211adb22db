#include "io/staged/layout.h"

enum { FORMAT_VERSION = 1 };

const gp_staged gp_staged_empty = {
    .arrays = {{.name = "term_offsets", .width = 8},
               {.name = "term_text", .width = 1},
               {.name = "predicate_terms", .width = 4},
               {.name = "subject_offsets", .width = 8},
               {.name = "predicate_indexes", .width = 4},
               {.name = "objects", .width = 4},
               {.name = "membership_triples", .width = 8},
               {.name = "membership_graphs", .width = 4},
               {.name = "skipped_text", .width = 1}},
    .attributes = {{.name = "duplicates"}, {.name = "skipped"}, {.name = "checksum"}},
};

gp_layout gp_staged_layout(gp_staged *staged) {
  const bool skipped = staged->attributes[GP_STAGED_SKIPPED].value > 0;
  return (gp_layout){.format = "gpart-graph",
                     .version = FORMAT_VERSION,
                     .description = "a staged graph",
                     .attributes = staged->attributes,
                     .attribute_count = GP_STAGED_ATTRIBUTES,
                     .arrays = staged->arrays,
                     .array_count = skipped ? GP_STAGED_ARRAYS : GP_STAGED_SKIPPED_TEXT};
}
