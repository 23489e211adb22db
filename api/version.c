/* What this build of the library has. */
#include "partitioners/partition.h"

#ifndef GPART_HAVE_NVTX
#define GPART_HAVE_NVTX 0
#endif
#ifndef GPART_HAVE_METIS
#define GPART_HAVE_METIS 0
#endif
#ifdef GPART_EXPAT_SONAME
#define GPART_HAVE_EXPAT 1
#else
#define GPART_HAVE_EXPAT 0
#endif
#ifdef GPART_ISAL_SONAME
#define GPART_HAVE_ISAL 1
#else
#define GPART_HAVE_ISAL 0
#endif

static const gpart_feature features[] = {
    {"cuda", "the GPU back end", GPART_HAVE_CUDA},
    {"nvtx", "a range for each phase in Nsight", GPART_HAVE_NVTX},
    {"mpi", "the program gpart-mpi, for a cluster", GPART_HAVE_MPI},
    {"metis", "the baselines metis and mlp", GPART_HAVE_METIS},
    {"raptor2", "RDF/XML input", GPART_HAVE_EXPAT}, /* the name that scripts look for */
    {"expat", "the XML parser that reads RDF/XML", GPART_HAVE_EXPAT},
    {"isa-l", "faster gzip input", GPART_HAVE_ISAL},
};

const char *gpart_version(void) {
  return GPART_VERSION;
}

const gpart_feature *gpart_feature_at(size_t index) {
  return index < sizeof features / sizeof *features ? &features[index] : NULL;
}

const char *gpart_method_name(size_t index) {
  return gp_method_name(index);
}

const char *gpart_method_summary(size_t index) {
  return gp_method_summary(index);
}
