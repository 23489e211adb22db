/* gpart devices */
#include "cli.h"

#include <inttypes.h>
#include <string.h>

static void list_devices(const cli_job *job, const json_t *report) {
  (void)job;
  const uint64_t threads = cli_integer(json_object_get(report, "cpu"), "threads");
  printf("cpu  %s\n", cli_counted(threads, "thread", "threads").text);
  const json_t *gpus = json_object_get(report, "gpus");
  for (size_t i = 0; i < json_array_size(gpus); i++) {
    const json_t *gpu = json_array_get(gpus, i);
    printf("%-4" PRIu64 " ", cli_integer(gpu, "ordinal"));
    if (json_is_true(json_object_get(gpu, "usable")))
      printf("%s, %s free of %s\n", cli_string(gpu, "name"),
             cli_bytes(cli_integer(gpu, "free_bytes")).text,
             cli_bytes(cli_integer(gpu, "total_bytes")).text);
    else
      printf("not usable: %s\n", cli_string(gpu, "cause"));
  }
  if (json_array_size(gpus) == 0)
    printf("No GPU: %s\n", cli_string(report, "cause"));
}

static void list_tests(const cli_job *job, const json_t *report) {
  (void)job;
  const json_t *tested = json_object_get(report, "tested");
  for (size_t i = 0; i < json_array_size(tested); i++) {
    const json_t *device = json_array_get(tested, i);
    if (json_is_integer(json_object_get(device, "ordinal")))
      printf("%-4" PRIu64 " ", cli_integer(device, "ordinal"));
    printf("%s passed: %s results equal the CPU back end's, bit for bit\n",
           cli_string(device, "name"), cli_count(cli_integer(device, "comparisons")).text);
  }
}

static gpart_status run(cli_job *job) {
  gpart_report *report = NULL;
  if (cli_has(job, "selftest")) {
    const gpart_status status = gpart_selftest(job->context, job->options, &report);
    return cli_print_report(job, status, report, job->console.quiet ? NULL : list_tests);
  }
  if (strcmp(gpart_options_get(job->options, "device"), "auto") != 0)
    return cli_complain(job, GPART_BAD_USAGE, "--device chooses what --selftest tests");
  const gpart_status status = gpart_devices(job->context, job->options, &report);
  return cli_print_report(job, status, report, list_devices);
}

const cli_command cli_devices = {
    .name = "devices",
    .synopsis = "[--selftest]",
    .summary = "List the devices, or test the GPUs against the CPU",
    .run = run,
};
