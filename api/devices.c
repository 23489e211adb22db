/* Listing the devices, and testing them. */
#include "api/call.h"
#include "host/runtime/memory.h"
#include "kernels/open.h"
#include "kernels/selftest.h"

enum { MOST_GPUS = 64 };

/* A cause can hold a path, which need not be UTF-8 as JSON must. */
static json_t *describe_cause(gp_cause cause) {
  json_t *text = json_string(cause.text);
  if (text)
    return text;
  for (char *at = cause.text; *at; at++)
    if ((unsigned char)*at >= 0x80)
      *at = '?';
  return json_string(cause.text);
}

static json_t *describe_gpu(const gp_device_info *gpu) {
  return json_pack("{sisssIsIsbso}", "ordinal", gpu->ordinal, "name", gpu->name, "free_bytes",
                   (json_int_t)gpu->free_bytes, "total_bytes", (json_int_t)gpu->total_bytes,
                   "usable", gpu->usable, "cause",
                   gpu->usable ? json_null() : describe_cause(gpu->cause));
}

static void append(gpart_context *ctx, json_t *array, json_t *item) {
  if (json_array_append_new(array, item) != 0)
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory");
}

gpart_status gpart_devices(gpart_context *context, const gpart_options *options,
                           gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  gp_device_info *gpus = gp_alloc(context, MOST_GPUS, sizeof *gpus);
  gp_cause cause = {{0}};
  const int count = gpus ? gp_device_list(context, gpus, MOST_GPUS, &cause) : 0;
  json_t *list = json_array();
  for (int i = 0; i < count; i++)
    append(context, list, describe_gpu(&gpus[i]));
  gp_free(context, gpus);
  gp_call_report(call,
                 json_pack("{s{si}soso}", "cpu", "threads", context->threads, "gpus", list, "cause",
                           count ? json_null() : describe_cause(cause)),
                 report);
  return gp_call_end(call);
}

static void test_device(gpart_context *ctx, int choice, json_t *results) {
  gp_device device = {0};
  uint64_t comparisons = 0;
  if (gp_device_open(ctx, choice, &device) == GPART_OK &&
      gp_selftest(ctx, &device, &comparisons) == GPART_OK)
    append(ctx, results,
           json_pack("{sosssI}", "ordinal", choice < 0 ? json_null() : json_integer(choice), "name",
                     choice < 0 ? "cpu" : device.name, "comparisons", (json_int_t)comparisons));
  gp_device_close(&device);
}

/* Without a GPU nothing would be tested, which must not look like a pass. */
static void test_gpus(gpart_context *ctx, json_t *results) {
  gp_device_info *gpus = gp_alloc(ctx, MOST_GPUS, sizeof *gpus);
  gp_cause cause = {{0}};
  const int count = gpus ? gp_device_list(ctx, gpus, MOST_GPUS, &cause) : 0;
  for (int i = 0; i < count && gp_status(ctx) == GPART_OK; i++)
    if (gpus[i].usable)
      test_device(ctx, i, results);
    else
      gp_warn(ctx, "GPU %d is not tested: %s", i, gpus[i].cause.text);
  if (json_array_size(results) == 0)
    gp_fail(ctx, GPART_NO_RESOURCE, "there is no GPU to test: %s",
            count ? "none is usable" : cause.text);
  gp_free(ctx, gpus);
}

gpart_status gpart_selftest(gpart_context *context, const gpart_options *options,
                            gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  json_t *results = json_array();
  if (options->settings.partition.device == GP_DEVICE_AUTO)
    test_gpus(context, results);
  else
    test_device(context, options->settings.partition.device, results);
  gp_call_report(call, json_pack("{so}", "tested", results), report);
  return gp_call_end(call);
}
