#include "host/runtime/library.h"

#include <dlfcn.h>
#include <string.h>

gpart_status gp_library_load(gpart_context *ctx, const gp_library *library, void *table) {
  void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
  if (!handle)
    return gp_fail(ctx, GPART_NO_RESOURCE,
                   "cannot load %s, which is needed %s (%s); install it, or add its folder to "
                   "LD_LIBRARY_PATH",
                   library->soname, library->purpose, dlerror());
  for (size_t i = 0; i < library->symbol_count; i++) {
    const gp_symbol *symbol = &library->symbols[i];
    void *address = dlsym(handle, symbol->name);
    if (!address && !symbol->optional)
      gp_fail(ctx, GPART_NO_RESOURCE, "%s has no %s; install the version that gpart was built with",
              library->soname, symbol->name);
    memcpy((char *)table + symbol->offset, (const void *)&address, sizeof address);
  }
  dlclose(handle);
  return gp_status(ctx);
}

bool gp_library_is_installed(const gp_library *library) {
  void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
  if (handle)
    dlclose(handle);
  return handle != NULL;
}

bool gp_library_is_loaded(const gp_library *library) {
  void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_NOLOAD);
  if (handle)
    dlclose(handle);
  return handle != NULL;
}
