/* The host layer's containers, each against a plain array. */
#include "host/containers/heap.h"
#include "host/containers/order.h"
#include "host/containers/triple_set.h"
#include "host/model/graph.h"
#include "kernels/rules/hash.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static gpart_context ctx;

static int set_up(void **state) {
  (void)state;
  gp_context_init(&ctx);
  return 0;
}

static int tear_down(void **state) {
  (void)state;
  gp_context_destroy(&ctx);
  return ctx.bytes != 0;
}

static void a_triple_set_gives_back_the_bits_it_was_made_from(void **state) {
  (void)state;
  enum { WORDS = 600 };
  uint64_t bits[WORDS] = {0}, back[WORDS] = {0}, count = 0;
  for (uint64_t w = 0; w < WORDS; w++) {
    const uint64_t kinds[] = {gp_derive_seed(1, w), UINT64_MAX, 0, 1ULL << 63};
    bits[w] = w > 100 && w < 400 ? 0 : kinds[gp_derive_seed(2, w) % 4];
    count += (uint64_t)__builtin_popcountll(bits[w]);
  }
  gp_triple_set set = {0};
  assert_false(gp_runs_next(&(gp_runs){.set = &set}));
  assert_true(gp_triple_set_from_bits(&ctx, &set, bits, WORDS));
  assert_int_equal(set.count, count);
  for (gp_runs runs = {.set = &set}; gp_runs_next(&runs);)
    for (uint64_t t = runs.run.begin; t < runs.run.end; t++)
      back[t / 64] ^= 1ULL << (t % 64);
  assert_memory_equal(back, bits, sizeof bits);
  gp_triple_set_free(&ctx, &set);
}

static void a_heap_pops_by_the_latest_keys(void **state) {
  (void)state;
  enum { IDS = 300 };
  gp_scope scope = {.ctx = &ctx};
  gp_heap heap = gp_heap_new(&scope, IDS);
  int64_t keys[IDS];
  for (uint32_t i = 0; i < 3 * IDS; i++) {
    keys[i % IDS] = (int64_t)(gp_derive_seed(3, i) % 200) - 100;
    gp_heap_set(&heap, i % IDS, keys[i % IDS]);
  }
  assert_int_equal(heap.count, IDS);
  for (int64_t last = INT64_MAX; heap.count > 0;) {
    const uint32_t id = gp_heap_pop(&heap);
    assert_true(keys[id] <= last);
    last = keys[id];
    keys[id] = INT64_MAX;
  }
  gp_scope_close(&scope);
}

static void ordering_is_by_key_then_id(void **state) {
  (void)state;
  enum { IDS = 5000 };
  static uint64_t keys[IDS];
  for (uint32_t id = 0; id < IDS; id++)
    keys[id] = gp_derive_seed(4, id % 700) & 0xF0000F00000000FFULL;
  gp_scope scope = {.ctx = &ctx};
  const uint32_t *order = gp_order_by(&scope, keys, IDS);
  for (uint32_t i = 1; i < IDS; i++)
    assert_true(keys[order[i - 1]] < keys[order[i]] ||
                (keys[order[i - 1]] == keys[order[i]] && order[i - 1] < order[i]));
  gp_scope_close(&scope);
}

static void the_row_of_an_entry_skips_empty_rows(void **state) {
  (void)state;
  const uint64_t offsets[] = {0, 0, 2, 2, 2, 3, 6, 6};
  const uint32_t rows[] = {1, 1, 4, 5, 5, 5};
  for (uint64_t entry = 0; entry < 6; entry++)
    for (uint32_t from = 0; from <= rows[entry]; from++)
      assert_int_equal(gp_row_of(offsets, 7, from, entry), rows[entry]);
}

static void a_block_keeps_its_bytes_as_it_grows_and_shrinks(void **state) {
  (void)state;
  char *block = NULL;
  const size_t sizes[] = {16, 100000, 3000000, 9000000, 2500000, 16};
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
    block = gp_resize(&ctx, block, sizes[i], 1);
    if (i == 0)
      memcpy(block, "kept throughout", 16);
    assert_string_equal(block, "kept throughout");
  }
  assert_in_range(ctx.peak_bytes, 9000000, 9000100);
  assert_null(gp_resize(&ctx, block, SIZE_MAX / 2, 4));
  assert_int_equal(gp_status(&ctx), GPART_NO_RESOURCE);
  gp_free(&ctx, block);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_triple_set_gives_back_the_bits_it_was_made_from),
      cmocka_unit_test(a_heap_pops_by_the_latest_keys),
      cmocka_unit_test(ordering_is_by_key_then_id),
      cmocka_unit_test(the_row_of_an_entry_skips_empty_rows),
      cmocka_unit_test(a_block_keeps_its_bytes_as_it_grows_and_shrinks),
  };
  return cmocka_run_group_tests(tests, set_up, tear_down);
}
