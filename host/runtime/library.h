/* Shared libraries that are loaded on first use. A heavy library that is linked costs every start
 * of the program milliseconds, whether the command needs it or not. */
#ifndef GPART_HOST_RUNTIME_LIBRARY_H
#define GPART_HOST_RUNTIME_LIBRARY_H

#include "host/runtime/context.h"

typedef struct {
  const char *name;
  size_t offset; /* of the pointer in the caller's table */
  bool optional; /* the pointer is NULL if the library lacks it */
} gp_symbol;

/* For a table whose members are named after the symbols, and take their types from the header. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a declaration */
#define GP_SYMBOL_MEMBER(name) __typeof__(name) *(name)
#define GP_SYMBOL(table, name) \
  { #name, offsetof(table, name), false }
#define GP_OPTIONAL_SYMBOL(table, name) \
  { #name, offsetof(table, name), true }

typedef struct {
  const char *soname;
  const char *purpose; /* completes "which is needed ..." */
  const gp_symbol *symbols;
  size_t symbol_count;
} gp_library;

/* Fills `table` with the addresses of the symbols. The library stays loaded until the process ends,
 * so there is nothing to close, and loading it again is cheap. */
gpart_status gp_library_load(gpart_context *ctx, const gp_library *library, void *table);

/* Whether it can be loaded, for a caller that can do without it. */
bool gp_library_is_installed(const gp_library *library);
/* Whether the process has the library already. */
bool gp_library_is_loaded(const gp_library *library);

#endif
