/* Finding, choosing and listing devices. */
#include "host/model/options.h"
#include "kernels/arrays.h"
#include "kernels/choice.h"
#include "tests/unit/emulated.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

typedef struct {
  gpart_context ctx;
  gp_device device;
  char note[GP_MESSAGE_BYTES];
} fixture;

static int keep_note(void *user, const gpart_event *event) {
  fixture *f = user;
  if (event->kind == GPART_EVENT_NOTE)
    (void)snprintf(f->note, sizeof f->note, "%s", event->text);
  return 0;
}

static int set_up(void **state) {
  fixture *f = test_calloc(1, sizeof *f);
  gp_context_init(&f->ctx);
  f->ctx.callback = keep_note;
  f->ctx.user = f;
  use_emulator(EMULATED_MODULE);
  *state = f;
  return 0;
}

static int tear_down(void **state) {
  fixture *f = *state;
  gp_device_close(&f->device);
  gp_context_destroy(&f->ctx);
  test_free(f);
  return 0;
}

static void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part))
    fail_msg("\"%s\" lacks \"%s\"", text, part);
}

static void assert_no_gpu(fixture *f, const char *cause) {
  assert_int_equal(gp_device_open(&f->ctx, 0, &f->device), GPART_NO_RESOURCE);
  assert_contains(f->ctx.message, cause);
  assert_contains(f->ctx.message, "--device cpu");
  assert_null(f->device.ops);
  gp_context_reset(&f->ctx);
  assert_int_equal(gp_device_open(&f->ctx, GP_DEVICE_AUTO, &f->device), GPART_OK);
  assert_int_equal(f->device.ordinal, -1);
  assert_contains(f->note, "running on the CPU");
  assert_contains(f->note, cause);
  gp_device_close(&f->device);
}

static void without_a_gpu_an_ordinal_fails_and_auto_says_why(void **state) {
  setenv("GPART_EMULATOR_DEVICES", "0", 1);
  assert_no_gpu(*state, "offers no GPU");
  setenv("GPART_CUDA_MODULE", "/no/such/module.so", 1);
  assert_no_gpu(*state, "/no/such/module.so");
  setenv("GPART_CUDA_MODULE", "/dev/null", 1);
  assert_no_gpu(*state, "cannot be loaded");
}

static void a_module_of_another_version_is_refused(void **state) {
  char path[4096];
  const char *emulated = getenv("GPART_CUDA_MODULE");
  assert_non_null(emulated);
  (void)snprintf(path, sizeof path, "%.*slibgpart-other-version.so",
                 (int)(strlen(emulated) - strlen(EMULATED_MODULE)), emulated);
  setenv("GPART_CUDA_MODULE", path, 1);
  assert_no_gpu(*state, "another version");
}

static void an_ordinal_past_the_last_gpu_fails(void **state) {
  fixture *f = *state;
  setenv("GPART_EMULATOR_DEVICES", "2", 1);
  assert_int_equal(gp_device_open(&f->ctx, 1, &f->device), GPART_OK);
  assert_int_equal(f->device.ordinal, 1);
  gp_device_close(&f->device);
  assert_int_equal(gp_device_open(&f->ctx, 2, &f->device), GPART_NO_RESOURCE);
  assert_contains(f->ctx.message, "has 2 GPUs");
}

static void an_old_driver_is_told_the_version_that_is_needed(void **state) {
  setenv("GPART_EMULATOR_DRIVER", "12040", 1);
  assert_no_gpu(*state, "supports CUDA 12.4");
  assert_no_gpu(*state, "needs driver 580 or later");
}

static void a_step_runs_on_the_gpu_if_it_fits_beside_what_is_there(void **state) {
  fixture *f = *state;
  gp_device *gpu = &f->device;
  setenv("GPART_EMULATOR_MEMORY", "100000000", 1);
  assert_int_equal(gp_device_open(&f->ctx, 0, gpu), GPART_OK);
  assert_ptr_equal(gp_device_for(gpu, GP_STEP_BUILD, false, 90000000), gpu);
  const void *held = gpu->ops->alloc(gpu, 20000000);
  assert_int_equal(gp_device_for(gpu, GP_STEP_BUILD, false, 90000000)->ordinal, -1);
  gpu->ops->release(gpu, held);
  assert_ptr_equal(gp_device_for(gpu, GP_STEP_BUILD, false, 90000000), gpu);
  assert_int_equal(gp_device_for(gpu, GP_STEP_REFINE, true, 1)->ordinal, -1);
  assert_int_equal(gp_count_steps(gpu, GP_ON_GPU), 2);
  assert_int_equal(gp_count_steps(gpu, GP_TOO_LARGE), 1);
  assert_int_equal(gp_count_steps(gpu, GP_TOO_SMALL), 1);
}

static void an_allocation_fails_only_when_its_retry_does(void **state) {
  fixture *f = *state;
  gp_device *gpu = &f->device;
  gp_emulator_counters *counters = use_emulator(EMULATED_MODULE);
  assert_int_equal(gp_device_open(&f->ctx, 0, gpu), GPART_OK);
  counters->failing_allocation = counters->allocations + 1;
  const void *array = gpu->ops->alloc(gpu, 100);
  assert_non_null(array);
  gpu->ops->release(gpu, array);
  assert_false(gpu->exhausted);
  counters->failing_allocation = counters->allocations + 1;
  counters->failing_retries = 1;
  assert_null(gpu->ops->alloc(gpu, 100));
  assert_true(gpu->exhausted);
  assert_contains(f->ctx.message, "out of memory");
}

static void the_list_describes_each_gpu(void **state) {
  fixture *f = *state;
  gp_device_info devices[4];
  gp_cause cause;
  setenv("GPART_EMULATOR_DEVICES", "3", 1);
  setenv("GPART_EMULATOR_MEMORY", "5000000", 1);
  assert_int_equal(gp_device_list(&f->ctx, devices, 2, &cause), 2);
  assert_int_equal(gp_device_list(&f->ctx, devices, 4, &cause), 3);
  assert_true(devices[2].usable);
  assert_int_equal(devices[2].ordinal, 2);
  assert_int_equal(devices[2].total_bytes, 5000000);
  assert_string_equal(devices[2].name, "emulated");
  setenv("GPART_EMULATOR_DEVICES", "0", 1);
  assert_int_equal(gp_device_list(&f->ctx, devices, 4, &cause), 0);
  assert_contains(cause.text, "offers no GPU");
}

/* Rows of two, no and one arc, times a vector of fives. */
static void assert_multiplies(gp_device *device) {
  static const uint64_t offsets[] = {0, 2, 2, 3};
  static const uint32_t targets[] = {2, 1, 0};
  gp_device_scope scope = {.device = device};
  const gp_arcs matrix = {3, 3, gp_device_share(&scope, offsets, 4, sizeof *offsets),
                          gp_device_share(&scope, targets, 3, sizeof *targets)};
  gp_product *product =
      device->ops->product_begin(device, &matrix, 5, gp_device_alloc(&scope, 3, sizeof(double)));
  gp_squares squares;
  device->ops->multiply(device, product, &squares);
  device->ops->product_end(device, product);
  assert_int_equal(gp_device_scope_close(&scope), GPART_OK);
  assert_int_equal(squares.limbs[0], 10 * 10 + 5 * 5);
}

static void a_gpu_without_cusparse_still_multiplies(void **state) {
  fixture *f = *state;
  setenv("GPART_EMULATOR_CUSPARSE", "0", 1);
  assert_int_equal(gp_device_open(&f->ctx, 0, &f->device), GPART_OK);
  assert_multiplies(&f->device);
}

static void a_gpu_whose_cusparse_fails_still_multiplies(void **state) {
  fixture *f = *state;
  setenv("GPART_EMULATOR_CUSPARSE", "2", 1);
  assert_int_equal(gp_device_open(&f->ctx, 0, &f->device), GPART_OK);
  assert_multiplies(&f->device);
}

static void two_gpus_take_turns_on_one_thread(void **state) {
  fixture *f = *state;
  gp_device second;
  setenv("GPART_EMULATOR_DEVICES", "2", 1);
  assert_int_equal(gp_device_open(&f->ctx, 0, &f->device), GPART_OK);
  assert_int_equal(gp_device_open(&f->ctx, 1, &second), GPART_OK);
  assert_multiplies(&f->device);
  assert_multiplies(&second);
  gp_device_close(&second);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(without_a_gpu_an_ordinal_fails_and_auto_says_why),
      TEST(a_module_of_another_version_is_refused),
      TEST(an_ordinal_past_the_last_gpu_fails),
      TEST(an_old_driver_is_told_the_version_that_is_needed),
      TEST(a_step_runs_on_the_gpu_if_it_fits_beside_what_is_there),
      TEST(an_allocation_fails_only_when_its_retry_does),
      TEST(a_gpu_whose_cusparse_fails_still_multiplies),
      TEST(the_list_describes_each_gpu),
      TEST(a_gpu_without_cusparse_still_multiplies),
      TEST(two_gpus_take_turns_on_one_thread),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
