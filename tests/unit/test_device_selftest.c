/* The CUDA source, on the emulator, against the CPU back end. */
#include "kernels/selftest.h"
#include "kernels/selftest/trial.h"
#include "tests/unit/emulated.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void assert_selftest_passes(void) {
  gpart_context ctx;
  gp_device device;
  uint64_t comparisons = 0;
  gp_context_init(&ctx);
  if (gp_device_open(&ctx, 0, &device) || gp_selftest(&ctx, &device, &comparisons))
    fail_msg("%s", ctx.message);
  assert_string_equal(device.name, "emulated");
  assert_true(comparisons > 2000);
  gp_device_close(&device);
  assert_int_equal(ctx.bytes, 0);
  gp_context_destroy(&ctx);
}

static void every_operation_gives_the_bits_of_the_cpu(void **state) {
  (void)state;
  use_emulator(EMULATED_MODULE);
  assert_selftest_passes();
}

static void the_bits_do_not_depend_on_thread_order_or_grid_size(void **state) {
  (void)state;
  use_emulator(EMULATED_MODULE);
  setenv("GPART_EMULATOR_SEED", "77", 1);
  setenv("GPART_EMULATOR_PROCESSORS", "5", 1);
  assert_selftest_passes();
}

static void no_kernel_races_or_leaves_its_arrays(void **state) {
  (void)state;
  const gp_emulator_counters *counters = use_emulator(RACE_HUNTING_MODULE);
  setenv("GPART_EMULATOR_CUSPARSE", "0", 1); /* so that the products run in kernels too */
  assert_selftest_passes();
  assert_true(counters->busiest_thread > 0);
}

static void skip_rebalancing(gp_device *device, gp_refinement *refinement,
                             gp_partition_state *state) {
  device->ops->refine(device, refinement, 0, state);
}

static void a_wrong_operation_is_named(void **state) {
  (void)state;
  use_emulator(EMULATED_MODULE);
  gpart_context ctx;
  gp_device device;
  uint64_t comparisons = 0;
  gp_context_init(&ctx);
  assert_int_equal(gp_device_open(&ctx, 0, &device), GPART_OK);
  gp_device_ops wrong = *device.ops;
  wrong.rebalance = skip_rebalancing;
  device.ops = &wrong;
  assert_int_equal(gp_selftest(&ctx, &device, &comparisons), GPART_BAD_INPUT);
  assert_non_null(strstr(ctx.message, "differ in rebalance"));
  gp_device_close(&device);
  gp_context_destroy(&ctx);
}

static void a_real_gpu_gets_large_graphs_and_an_emulator_only_if_asked(void **state) {
  (void)state;
  const gp_device gpu = {.name = "NVIDIA A100"};
  const gp_device interpreter = {.name = "emulated PTX"};
  const gp_device cpu = {.name = "cpu", .ordinal = -1};
  assert_true(gp_selftest_takes_large_graphs(&gpu));
  assert_false(gp_selftest_takes_large_graphs(&interpreter));
  assert_false(gp_selftest_takes_large_graphs(&cpu));
  setenv("GPART_SELFTEST_GRAPHS", "all", 1);
  assert_true(gp_selftest_takes_large_graphs(&interpreter));
  unsetenv("GPART_SELFTEST_GRAPHS");
}

/* The emulator ends the process if a closed device still holds memory. */
static gpart_status run_script(gpart_context *ctx, const gp_sample *sample) {
  gp_device device;
  gp_trial trial = {.ctx = ctx, .name = "", .seed = 1, .device = &device, .scope = {.ctx = ctx}};
  if (!gp_device_open(ctx, 0, &device)) {
    gp_trial_run(&trial, sample, 4, false);
    gp_trial_release(&trial);
  }
  gp_device_close(&device);
  gp_free(ctx, trial.record);
  return gp_status(ctx);
}

static void each_failed_device_allocation_is_reported_and_leaks_nothing(void **state) {
  (void)state;
  gp_emulator_counters *counters = use_emulator(EMULATED_MODULE);
  gpart_context ctx;
  gp_context_init(&ctx);
  gp_scope scope = {.ctx = &ctx};
  gp_sample sample;
  assert_int_equal(gp_sample_make(&scope, GP_TOPOLOGY_CHAIN, 12, 1, &sample), GPART_OK);
  assert_int_equal(run_script(&ctx, &sample), GPART_OK);
  const uint64_t allocations = counters->allocations;
  assert_true(allocations > 100);
  for (uint64_t failing = 1; failing <= allocations; failing++) {
    *counters = (gp_emulator_counters){.failing_allocation = failing, .failing_retries = 1};
    gp_context_reset(&ctx);
    assert_int_equal(run_script(&ctx, &sample), GPART_NO_RESOURCE);
    assert_non_null(strstr(ctx.message, "out of memory"));
    assert_int_equal(counters->live_bytes, 0);
  }
  gp_scope_close(&scope);
  gp_context_destroy(&ctx);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_operation_gives_the_bits_of_the_cpu),
      cmocka_unit_test(the_bits_do_not_depend_on_thread_order_or_grid_size),
      cmocka_unit_test(no_kernel_races_or_leaves_its_arrays),
      cmocka_unit_test(a_wrong_operation_is_named),
      cmocka_unit_test(a_real_gpu_gets_large_graphs_and_an_emulator_only_if_asked),
      cmocka_unit_test(each_failed_device_allocation_is_reported_and_leaks_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
