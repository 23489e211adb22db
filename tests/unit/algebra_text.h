/* A query's algebra as text, for tests to compare. */
#ifndef GPART_TESTS_ALGEBRA_TEXT_H
#define GPART_TESTS_ALGEBRA_TEXT_H

#include "host/containers/buffer.h"
#include "query/algebra.h"

/* Appends a terminated s-expression. A variable has a ' for each earlier one of its name, a hidden
 * one is _ and its rank among them, and <x:name> is :name. */
void write_algebra(gp_buffer *out, const gp_query *query);

#endif
