#include "io/hdf5/symbols.h"

#ifndef GPART_HDF5_SONAME
#define GPART_HDF5_SONAME "libhdf5_serial.so.103"
#endif

#define REQUIRED(name) GP_SYMBOL(gp_hdf5, name),
static const gp_symbol symbols[] = {GP_OPTIONAL_SYMBOL(gp_hdf5, H5Pset_file_locking),
                                    GP_HDF5_SYMBOLS(REQUIRED)};

static const gp_library library = {GPART_HDF5_SONAME, "for HDF5 files", symbols,
                                   sizeof symbols / sizeof *symbols};

/* HDF5's state belongs to the process, and most builds of it have no lock of their own. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

gpart_status gp_hdf5_enter(gpart_context *ctx, gp_hdf5 *h5) {
  *h5 = (gp_hdf5){0};
  if (gp_library_load(ctx, &library, h5))
    return gp_status(ctx);
  pthread_mutex_lock(&lock);
  /* After a failed write or a damaged file, HDF5's exit handler can print or crash. This has no
   * effect if the program has already started HDF5. */
  h5->H5dont_atexit();
  if (h5->H5open() < 0) {
    pthread_mutex_unlock(&lock);
    return gp_fail(ctx, GPART_NO_RESOURCE, "cannot start %s", library.soname);
  }
  h5->H5Eget_auto2(H5E_DEFAULT, &h5->error_printer, &h5->error_data);
  h5->H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return GPART_OK;
}

void gp_hdf5_leave(const gp_hdf5 *h5) {
  h5->H5Eset_auto2(H5E_DEFAULT, h5->error_printer, h5->error_data);
  pthread_mutex_unlock(&lock);
}
