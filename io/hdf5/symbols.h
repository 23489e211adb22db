/* The part of libhdf5 that gpart calls. It is loaded on first use, so the header's
 * macros that call the library or read its variables, such as H5T_STD_U8LE, must not be used. */
#ifndef GPART_IO_HDF5_SYMBOLS_H
#define GPART_IO_HDF5_SYMBOLS_H

#include "host/runtime/library.h"

#include <hdf5.h>

_Static_assert(H5_VERSION_GE(1, 10, 2), "H5F_LIBVER_V18 needs HDF5 1.10.2");

/* clang-format off */
#define GP_HDF5_SYMBOLS(X) \
  X(H5open) X(H5dont_atexit) X(H5Eauto_is_v2) X(H5Eget_auto2) X(H5Eset_auto2) X(H5Idec_ref) \
  X(H5Fcreate) X(H5Fopen) X(H5Fclose) \
  X(H5Pcreate) X(H5Pset_libver_bounds) X(H5Pset_alignment) X(H5Pset_obj_track_times) \
  X(H5Pset_fapl_sec2) X(H5Pset_alloc_time) X(H5Pset_fill_time) \
  X(H5Screate) X(H5Screate_simple) X(H5Sget_simple_extent_npoints) \
  X(H5Tcopy) X(H5Tset_size) X(H5Tequal) \
  X(H5Acreate2) X(H5Aopen) X(H5Aget_space) X(H5Aread) X(H5Awrite) \
  X(H5Dcreate2) X(H5Dopen2) X(H5Dget_offset) X(H5Dget_space) X(H5Dget_type) \
  X(H5P_CLS_FILE_ACCESS_ID_g) X(H5P_CLS_FILE_CREATE_ID_g) X(H5P_CLS_DATASET_CREATE_ID_g) \
  X(H5T_STD_U8LE_g) X(H5T_STD_U32LE_g) X(H5T_STD_U64LE_g) X(H5T_C_S1_g)
/* clang-format on */

typedef herr_t (*gp_hdf5_old_printer)(void *);

typedef struct {
#define GP_HDF5_MEMBER(name) GP_SYMBOL_MEMBER(name);
  GP_HDF5_SYMBOLS(GP_HDF5_MEMBER)
#undef GP_HDF5_MEMBER
  herr_t (*H5Pset_file_locking)(hid_t, hbool_t, hbool_t); /* NULL before 1.10.7 and in 1.12.0 */
  herr_t (*H5Pset_vol)(hid_t, hid_t, const void *);       /* these two are NULL before 1.12 */
  hid_t (*H5VLget_connector_id_by_value)(int);
  herr_t (*H5Eget_auto1)(gp_hdf5_old_printer *, void **); /* a build may leave these two out */
  herr_t (*H5Eset_auto1)(gp_hdf5_old_printer, void *);

  /* How a program that uses HDF5 itself prints its errors: by either interface. */
  bool prints_the_old_way;
  gp_hdf5_old_printer old_printer;
  H5E_auto2_t printer;
  void *printer_data;
} gp_hdf5;

/* Between these two, no other thread of gpart is in HDF5, and HDF5 prints no errors.
 * Leave only if entering succeeded. */
gpart_status gp_hdf5_enter(gpart_context *ctx, gp_hdf5 *h5);
void gp_hdf5_leave(const gp_hdf5 *h5);

#endif
