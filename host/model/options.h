/* What the user asked for. api/options.c holds the table of names, defaults and help. */
#ifndef GPART_HOST_MODEL_OPTIONS_H
#define GPART_HOST_MODEL_OPTIONS_H

#include "host/model/links.h"

enum { GP_DEVICE_AUTO = -1, GP_DEVICE_CPU = -2 };
enum { GP_HIERARCHY_AUTO = -1, GP_HIERARCHY_OFF = 0, GP_MAX_HIERARCHY = 16 };

typedef enum { GP_BALANCE_TRIPLES, GP_BALANCE_VERTICES, GP_BALANCE_STORED } gp_balance;
typedef enum { GP_EFFORT_FAST, GP_EFFORT_DEFAULT, GP_EFFORT_STRONG } gp_effort;
typedef enum { GP_COMPRESS_NONE, GP_COMPRESS_GZIP, GP_COMPRESS_ZSTD } gp_compression;

typedef struct {
  const char *base;        /* NULL: each file's own address */
  const char *syntax;      /* NULL: told from the input */
  const char *encoding;    /* NULL: UTF-8, unless the text shows another */
  bool keep_blank_labels;  /* verbatim, and so shared among the files: for reading shards back */
  bool shared_blank_nodes; /* a label names the same node in every file */
  bool strict, skip_invalid, skolemize;
} gp_read_options;

typedef struct {
  double decay;        /* the paper's delta; 0 lets it vary with the degree */
  double least_energy; /* the paper's epsilon */
  bool no_refine;
  gp_effort effort;
} gp_brgp_options;

typedef struct {
  double damping;         /* the paper's alpha */
  uint32_t merge_classes; /* 0: all, and then what is left vertex by vertex */
  bool partial_classes;
} gp_path_options;

typedef struct {
  double jaccard;            /* the paper's epsilon */
  uint32_t least_population; /* 0: by the number of subjects */
  uint32_t segment_size;     /* in triples; 0: by the size of a part */
} gp_schema_options;

typedef struct {
  const char *algo;
  uint32_t parts;
  int device; /* a CUDA ordinal, GP_DEVICE_AUTO or GP_DEVICE_CPU */
  double imbalance;
  gp_balance balance;
  bool balance_given; /* if not, --split-hubs and auto may choose it */
  bool split_hubs;
  double tolerated;         /* the stored imbalance above which to warn; 0 for the usual */
  unsigned attach;          /* GP_ATTACH_ bits */
  uint32_t hops;            /* 0: one for each direction if several are given, else the method's */
  uint32_t direction_count; /* 0: the method's own; 1: the same for every hop */
  uint8_t directions[GP_MAX_HOPS];
  uint64_t seed;
  const char *workload_path;          /* or NULL */
  const struct gp_workload *workload; /* read from there before the job begins */
  double max_replication;             /* 0: not given */
  gp_brgp_options brgp;
  gp_path_options path;
  int hierarchy; /* a level, GP_HIERARCHY_AUTO or GP_HIERARCHY_OFF */
  gp_schema_options schema;
} gp_partition_options;

typedef struct {
  const char *output;
  bool force;
  bool no_shards;
  gp_compression compression;
} gp_write_options;

/* The default is a table on a terminal; elsewhere TSV, or N-Triples for a graph. */
typedef enum {
  GP_RESULTS_DEFAULT,
  GP_RESULTS_TABLE,
  GP_RESULTS_CSV,
  GP_RESULTS_TSV,
  GP_RESULTS_JSON,
  GP_RESULTS_XML,
  GP_RESULTS_NTRIPLES
} gp_result_format;

typedef struct {
  gp_result_format format;
  bool explain, analyse;
  double timeout;      /* seconds; 0 for none */
  uint64_t max_memory; /* bytes; 0 for the default */
} gp_query_options;

#endif
