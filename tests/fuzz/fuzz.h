/* What libFuzzer calls. A target aborts when it finds a fault. */
#ifndef GPART_TESTS_FUZZ_FUZZ_H
#define GPART_TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* NOLINTNEXTLINE(readability-identifier-naming) */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(int holds, const char *claim) {
  if (holds)
    return;
  fprintf(stderr, "it is not true that %s\n", claim);
  abort();
}

#endif
