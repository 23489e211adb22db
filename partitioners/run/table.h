/* The table of methods, and the options that each accepts. */
#ifndef GPART_PARTITIONERS_RUN_TABLE_H
#define GPART_PARTITIONERS_RUN_TABLE_H

#include "partitioners/common/job.h"

typedef struct {
  const char *name, *summary;
  uint32_t hops;     /* unless --hops says otherwise; 0 for a method without owners */
  uint8_t direction; /* unless --direction does */
  /* Fills in `owners`; or, without owners, `primary_parts`. NULL for auto. */
  gpart_status (*place)(gp_job *job);
  gpart_status (*settle)(gp_job *job); /* once the owners are final; or NULL */
  gp_evening evening;
  bool contends;       /* --algo auto tries it */
  bool distributed;    /* it can place a slice of a graph, together with the other ranks */
  const char *missing; /* the library that it needs and this build lacks, or NULL */
} gp_method;

enum { GP_MOST_METHODS = 32 };

/* NULL if there is none of that name. */
const gp_method *gp_find_method(const char *name);

/* The name and one-line summary of the method with this index, or NULL past the last. */
const char *gp_method_name(size_t index);
const char *gp_method_summary(size_t index);

/* Refuses options that do not go together. It needs no graph, so a job calls it before reading. */
gpart_status gp_partition_check(gpart_context *ctx, const gp_partition_options *options);

#endif
