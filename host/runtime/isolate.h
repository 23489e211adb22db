/* Calls into libraries that change the state of the whole process, such as its signal handlers or
 * the seed of rand(). The call is made in a child process, which a cancellation kills. */
#ifndef GPART_HOST_RUNTIME_ISOLATE_H
#define GPART_HOST_RUNTIME_ISOLATE_H

#include "host/runtime/context.h"

/* Runs `call`, which reads the caller's memory but writes only to `result`, and copies the `bytes`
 * of that back. It must not use threads, devices or the context. What it prints is dropped. `name`
 * stands for it in messages. */
gpart_status gp_call_isolated(gpart_context *ctx, const char *name,
                              void (*call)(const void *input, void *result), const void *input,
                              void *result, size_t bytes);

#endif
