/* The names and constants of the output folder that its writer and its reader share
 * (docs/formats.md). A released format only gains things. */
#ifndef GPART_IO_FOLDER_FORMAT_H
#define GPART_IO_FOLDER_FORMAT_H

#include "host/model/options.h"
#include "io/hdf5/layout.h"

#define GP_MANIFEST_NAME "manifest.json"
#define GP_OUTPUT_FORMAT "gpart-output"
/* The first word of a part file's `layout`: "gpartlay" in bytes. */
#define GP_LAYOUT_MAGIC 0x79616C7472617067ULL

/* A folder with hubs has a version of its own, since a reader that ignored them would lose answers.
 */
enum { GP_FORMAT_VERSION = 1, GP_FORMAT_WITH_HUBS = 2, GP_NAME_BYTES = 32 };

/* The datasets of a part file, in the order of its `layout`. A new one goes just before that. */
enum {
  GP_SUBJECTS,
  GP_PREDICATES,
  GP_OBJECTS,
  GP_TRIPLE_FLAGS,
  GP_TERM_IDS,
  GP_TERM_FLAGS,
  GP_TERM_OFFSETS,
  GP_TERM_TEXT,
  GP_MEMBERSHIP_TRIPLES,
  GP_MEMBERSHIP_GRAPHS,
  GP_TERM_SEGMENTS,
  GP_LAYOUT,
  GP_PART_ARRAYS
};

enum { GP_TRIPLE_PRIMARY = 1 };
enum { GP_TERM_OWNED = 1, GP_TERM_MERGED = 2, GP_TERM_HUB = 4 };

/* The dataset `layout`. It lets a reader map a part without loading the HDF5 library. */
typedef struct {
  uint64_t magic, part, array_count;
  struct {
    uint64_t offset, count;
  } arrays[GP_LAYOUT];
} gp_part_layout;

typedef struct {
  gp_array arrays[GP_PART_ARRAYS];
  gp_attribute part;
} gp_part_datasets;

/* Names the arrays of an empty datasets, and returns a layout that points into it. */
gp_layout gp_part_datasets_init(gp_part_datasets *datasets);

typedef struct {
  bool present, quads;
  gp_compression compression;
} gp_shard_format;

typedef struct {
  char text[GP_NAME_BYTES];
} gp_name;

gp_name gp_part_file_name(uint32_t part);
gp_name gp_shard_name(gp_shard_format format, uint32_t part);

/* The index that queries keep for the parts whose number modulo `stride` is `first`, and the
 * hidden name under which one is written. */
gp_name gp_index_name(uint32_t first, uint32_t stride);
gp_name gp_index_draft_name(uint64_t unique);
bool gp_is_index_name(const char *name);
bool gp_is_index_draft_name(const char *name);

/* The manifest's words for each gp_balance and gp_compression, and then NULL. */
extern const char *const gp_manifest_balances[];
extern const char *const gp_manifest_compressions[];
/* The index of `word`, which may be NULL, in such a list, or -1. */
int gp_word_index(const char *const *words, const char *word);

#endif
