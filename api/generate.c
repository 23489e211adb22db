#include "api/call.h"
#include "api/destination.h"
#include "tools/generate/lubm.h"

#include <string.h>

gpart_status gpart_generate(gpart_context *context, const char *benchmark, uint64_t size,
                            const gpart_options *options, FILE *stream) {
  const gp_call call = gp_call_begin(context, options);
  gp_destination destination = {0};
  if (strcmp(benchmark, "lubm") != 0)
    gp_fail(context, GPART_BAD_USAGE, "cannot generate '%s'; the one benchmark is lubm", benchmark);
  else if (size < 1 || size > GP_LUBM_MOST_UNIVERSITIES)
    gp_fail(context, GPART_BAD_USAGE, "lubm takes from 1 to %d universities",
            GP_LUBM_MOST_UNIVERSITIES);
  else if (gp_destination_open(context, options->settings.file, stream, &destination) == GPART_OK)
    gp_generate_lubm(context, (uint32_t)size, options->settings.partition.seed, destination.stream);
  gp_destination_close(context, &destination);
  return gp_call_end(call);
}
