/* Warnings and notes that are held back, so that work done out of order can report in order.
 * Start one with `gp_buffer log = {.ctx = ctx}`. Each event is its kind, its text and a NUL. */
#ifndef GPART_HOST_CONTAINERS_EVENT_LOG_H
#define GPART_HOST_CONTAINERS_EVENT_LOG_H

#include "host/containers/buffer.h"

/* A callback holds its context's lock, so the log must belong to another context. */
void gp_event_log_add(gp_buffer *log, const gpart_event *event);
/* Gives the log's context the events that were added between two of its lengths. */
void gp_event_log_replay(const gp_buffer *log, size_t begin, size_t end);

#endif
