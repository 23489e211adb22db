/* gpart: partition an RDF graph into shards.
 *
 * Every function that can fail returns a status and leaves a message for the user in its context.
 * The library never prints or exits. A context runs one call at a time; use one for each thread. */
#ifndef GPART_GPART_H
#define GPART_GPART_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define GPART_API __attribute__((visibility("default")))

/* The first four values are also the exit statuses of the command line. */
typedef enum {
  GPART_OK = 0,
  GPART_BAD_INPUT = 1,   /* bad input, or a failed check */
  GPART_BAD_USAGE = 2,   /* a wrong option or argument */
  GPART_NO_RESOURCE = 3, /* the machine: device, memory or disk */
  GPART_CANCELLED = 4
} gpart_status;

/* ---- Context ---- */

typedef struct gpart_context gpart_context;

typedef enum {
  GPART_EVENT_PROGRESS, /* `text` names the phase; `total` is 0 when it is not known */
  GPART_EVENT_WARNING,
  GPART_EVENT_NOTE,  /* a choice that was made for the user */
  GPART_EVENT_DETAIL /* of interest to someone who tunes a job */
} gpart_event_kind;

typedef struct {
  gpart_event_kind kind;
  const char *text;
  uint64_t done, total;
} gpart_event;

/* Called from any thread, one call at a time. Return nonzero to cancel the job. */
typedef int (*gpart_callback)(void *user, const gpart_event *event);

/* Returns NULL when out of memory. Free a context after every object that was made with it. */
GPART_API gpart_context *gpart_context_new(void);
GPART_API void gpart_context_free(gpart_context *context);
/* 0 means the CPUs that the process may use, which is the default. */
GPART_API void gpart_context_set_threads(gpart_context *context, unsigned threads);
GPART_API void gpart_context_set_callback(gpart_context *context, gpart_callback callback,
                                          void *user);
/* Stops the running call soon. Safe in a signal handler and from another thread. */
GPART_API void gpart_context_cancel(gpart_context *context);
/* Why the last call failed. Valid until the next call with this context. */
GPART_API const char *gpart_context_message(const gpart_context *context);

#ifdef __cplusplus
}
#endif

#endif
