#include "partitioners/common/pack.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static bool packs(const uint64_t *weights, uint32_t count, uint32_t k, uint64_t limit) {
  gpart_context ctx;
  gp_context_init(&ctx);
  uint32_t parts[16];
  uint64_t total = 0;
  for (uint32_t i = 0; i < count; i++)
    total += weights[i];
  const bool fits = gp_pack(&ctx, &(gp_packing){weights, count, k, limit, total}, parts);
  uint64_t loads[16] = {0};
  bool within = true;
  for (uint32_t i = 0; i < count; i++) {
    assert_true(parts[i] < k);
    within &= (loads[parts[i]] += weights[i]) <= limit;
  }
  assert_int_equal(fits, within);
  gp_context_destroy(&ctx);
  return fits;
}

/* Largest first gives 3 + 2 + 2 and 3 + 2. */
static void a_swap_mends_the_worst_case_of_largest_first(void **state) {
  (void)state;
  assert_true(packs((uint64_t[]){3, 3, 2, 2, 2}, 5, 2, 6));
}

static void few_items_are_packed_whenever_they_can_be(void **state) {
  (void)state;
  assert_true(packs((uint64_t[]){7, 7, 6, 4, 4}, 5, 2, 14));
  assert_true(packs((uint64_t[]){8, 7, 6, 5, 4}, 5, 2, 15));
  assert_true(packs((uint64_t[]){12, 9, 5, 5, 5, 3, 3}, 7, 3, 15));
}

static void ten_equal_items_do_not_fit_eight_parts(void **state) {
  (void)state;
  assert_false(packs((uint64_t[]){80, 80, 80, 80, 80, 80, 80, 80, 80, 80}, 10, 8, 103));
}

static void the_limit_rounds_down_but_leaves_room_for_everything(void **state) {
  (void)state;
  assert_int_equal(gp_part_limit(1000, 8, 0.03), 128);
  assert_int_equal(gp_part_limit(10, 8, 0.03), 2);
  assert_int_equal(gp_part_limit(1000, 2, 5), 1000);
  assert_int_equal(gp_part_limit(0, 8, 0.03), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_swap_mends_the_worst_case_of_largest_first),
      cmocka_unit_test(few_items_are_packed_whenever_they_can_be),
      cmocka_unit_test(ten_equal_items_do_not_fit_eight_parts),
      cmocka_unit_test(the_limit_rounds_down_but_leaves_room_for_everything),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
