#include "partitioners/job.h"
#include "partitioners/partition.h"

#include <string.h>

static const gp_method methods[] = {
    {"brgp", "the fewest links cut, by multilevel label propagation", 1, GP_BOTH, gp_brgp},
};

enum { METHOD_COUNT = sizeof methods / sizeof *methods };

const char *gp_method_name(size_t index) {
  return index < METHOD_COUNT ? methods[index].name : NULL;
}

const char *gp_method_summary(size_t index) {
  return index < METHOD_COUNT ? methods[index].summary : NULL;
}

const gp_method *gp_find_method(const char *name) {
  for (size_t i = 0; i < METHOD_COUNT; i++)
    if (strcmp(methods[i].name, name) == 0)
      return &methods[i];
  return NULL;
}
