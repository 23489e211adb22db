/* Options by name. option_table.c lists them, and option_types.c reads their values. */
#ifndef GPART_API_OPTIONS_H
#define GPART_API_OPTIONS_H

#include "host/model/options.h"
#include "host/runtime/context.h"
#include "tools/export/export.h"

#include <jansson.h>

/* The parsed values. Their strings belong to the gpart_options, or are constants. */
typedef struct {
  gp_read_options read;
  gp_partition_options partition;
  gp_write_options write;
  gp_query_options query;
  const char *query_text; /* read by the command line */
  bool dry_run;           /* likewise */
  gp_export_format export_format;
  const char *file; /* the output of a command that writes one file */
  uint32_t threads; /* 0: the context's */
} gp_settings;

struct gpart_options {
  gpart_context *ctx;
  const char *command;
  gp_settings settings;
  char *texts[]; /* for each row of the table, its value as it was set, or NULL */
};

typedef struct gp_option_row gp_option_row;

typedef struct {
  /* Stores a valid value in `field`; otherwise fails with what was expected. `text` outlives it. */
  bool (*parse)(gpart_context *ctx, const gp_option_row *row, const char *text, void *field);
  /* The value for the manifest, or NULL when out of memory. */
  json_t *(*describe)(const gp_option_row *row, const void *field);
  const char *examples; /* for completion; or NULL */
} gp_option_type;

struct gp_option_row {
  gpart_option option;        /* first, so that its address is the row's */
  const char *commands;       /* with spaces between them; NULL for every command */
  const gp_option_type *type; /* NULL for a switch that is only read by gpart_options_get() */
  size_t offset;              /* of its field in gp_settings */
  double least, most;         /* for numbers */
  const char *(*choice)(size_t index); /* for words */
  bool recorded;                       /* it affects the result, so the manifest has it */
};

extern const gp_option_row gp_option_rows[];
extern const size_t gp_option_row_count;

/* Each type's comment gives its field. */
extern const gp_option_type gp_option_switch;     /* bool */
extern const gp_option_type gp_option_count;      /* uint32_t, from `least` to `most` */
extern const gp_option_type gp_option_seed;       /* uint64_t */
extern const gp_option_type gp_option_number;     /* double, from `least` to `most` */
extern const gp_option_type gp_option_size;       /* uint64_t: bytes, above 0 */
extern const gp_option_type gp_option_text;       /* const char *, not empty */
extern const gp_option_type gp_option_iri;        /* const char * */
extern const gp_option_type gp_option_syntax;     /* const char * */
extern const gp_option_type gp_option_word;       /* const char *: one of the choices */
extern const gp_option_type gp_option_enum;       /* an enum: the index of the choice */
extern const gp_option_type gp_option_device;     /* int */
extern const gp_option_type gp_option_attach;     /* unsigned */
extern const gp_option_type gp_option_directions; /* gp_partition_options */
extern const gp_option_type gp_option_decay;      /* double */
extern const gp_option_type gp_option_hierarchy;  /* int */

/* Whether the option was set, even to its default. */
bool gp_option_is_set(const gpart_options *options, const char *name);
/* A new reference to the manifest's `options`, or NULL on failure. */
json_t *gp_options_describe(gpart_context *ctx, const gpart_options *options);

#endif
