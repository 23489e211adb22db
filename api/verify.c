#include "tools/verify/verify.h"

#include "api/graph.h"

#include <unistd.h>

static json_t *describe(const gp_verified *verified, bool with_input) {
  return json_pack("{sIsIsIsbsb}", "k", (json_int_t)verified->parts, "triples",
                   (json_int_t)verified->triples, "stored", (json_int_t)verified->stored, "shards",
                   verified->shards, "input", with_input);
}

gpart_status gpart_verify(gpart_context *context, const char *folder, const char *const *inputs,
                          size_t input_count, const gpart_options *options, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  gp_graph input = {0};
  gp_verified verified = {0};
  /* A mistyped folder should not cost the time of reading the input. */
  if (access(folder, F_OK) != 0)
    gp_fail_errno(context, "cannot open %s", folder);
  else if (input_count > 0)
    gp_read_inputs(context, inputs, input_count, &options->settings.read, &input);
  if (gp_status(context) == GPART_OK)
    gp_verify(context, folder, input_count > 0 ? &input : NULL, &verified);
  gp_graph_free(context, &input);
  gp_call_report(call, describe(&verified, input_count > 0), report);
  return gp_call_end(call);
}
