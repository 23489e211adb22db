#include "host/runtime/memory.h"

#include "host/runtime/cgroup.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE ((size_t)2 << 20)

/* AddressSanitizer guards only what comes from malloc. */
#if defined(__SANITIZE_ADDRESS__)
#define SMALLEST_MAPPED SIZE_MAX
#else
#define SMALLEST_MAPPED HUGE_PAGE
#endif

typedef struct header {
  size_t bytes; /* with this header */
  struct header *older_in_scope;
} header;

static size_t whole_pages(size_t bytes) {
  return (bytes + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1);
}

static header *map_block(header *old, size_t bytes) {
  void *block = old ? mremap(old, whole_pages(old->bytes), whole_pages(bytes), MREMAP_MAYMOVE)
                    : mmap(NULL, whole_pages(bytes), PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED)
    return NULL;
  madvise(block, whole_pages(bytes), MADV_HUGEPAGE); /* only a hint */
  return block;
}

static void release(header *block) {
  if (block->bytes >= SMALLEST_MAPPED)
    munmap(block, whole_pages(block->bytes));
  else
    free(block);
}

static header *obtain(header *old, size_t bytes, bool zeroed) {
  const bool mapped = bytes >= SMALLEST_MAPPED;
  if (old && mapped == (old->bytes >= SMALLEST_MAPPED))
    return mapped ? map_block(old, bytes) : realloc(old, bytes);
  header *block = mapped ? map_block(NULL, bytes) : zeroed ? calloc(1, bytes) : malloc(bytes);
  if (block && old) {
    memcpy(block, old, bytes < old->bytes ? bytes : old->bytes);
    release(old);
  }
  return block;
}

/* The context that counts the memory. */
static gpart_context *root_of(gpart_context *ctx) {
  while (ctx->parent)
    ctx = ctx->parent;
  return ctx;
}

static void *allocate(gpart_context *ctx, header *old, size_t count, size_t size, bool zeroed) {
  GP_ASSERT(!old || !old->older_in_scope);
  gpart_context *root = root_of(ctx);
  const size_t old_bytes = old ? old->bytes : 0;
  size_t bytes = 0;
  const bool possible = !__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 2 &&
                        ++root->allocations != root->failing_allocation;
  bytes += sizeof(header);
  if (possible && root->memory_limit &&
      root->bytes + bytes - old_bytes > root->memory_base + root->memory_limit) {
    gp_fail(ctx, GPART_NO_RESOURCE, "stopped at the memory limit of %.1f MB; --max-memory sets it",
            (double)root->memory_limit / 1e6);
    return NULL;
  }
  header *block = possible ? obtain(old, bytes, zeroed) : NULL;
  if (!block) {
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory: needed %.1f MB more, with %.1f MB in use",
            (double)count * (double)size / 1e6, (double)root->bytes / 1e6);
    return NULL;
  }
  *block = (header){.bytes = bytes};
  const size_t in_use = atomic_fetch_add(&root->bytes, bytes - old_bytes) + (bytes - old_bytes);
  size_t peak = root->peak_bytes;
  while (peak < in_use && !atomic_compare_exchange_weak(&root->peak_bytes, &peak, in_use)) {
  }
  return block + 1;
}

void *gp_alloc(gpart_context *ctx, size_t count, size_t size) {
  return allocate(ctx, NULL, count, size, false);
}

void *gp_alloc_zeroed(gpart_context *ctx, size_t count, size_t size) {
  return allocate(ctx, NULL, count, size, true);
}

void *gp_resize(gpart_context *ctx, void *block, size_t count, size_t size) {
  return allocate(ctx, block ? (header *)block - 1 : NULL, count, size, false);
}

void gp_free(gpart_context *ctx, const void *block) {
  if (!block)
    return;
  header *head = (header *)block - 1;
  GP_ASSERT(head->bytes <= root_of(ctx)->bytes);
  root_of(ctx)->bytes -= head->bytes;
  release(head);
}

char *gp_format(gpart_context *ctx, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char probe[1];
  const size_t bytes = (size_t)vsnprintf(probe, sizeof probe, format, arguments) + 1;
  va_end(arguments);
  char *text = gp_alloc(ctx, bytes, 1);
  if (text) {
    va_start(arguments, format);
    vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
  }
  return text;
}

bool gp_reserve(gpart_context *ctx, void *array, size_t *capacity, size_t needed, size_t size) {
  if (needed <= *capacity)
    return true;
  const size_t grown = *capacity + *capacity / 2 + 8;
  const size_t count = needed > grown ? needed : grown;
  void *block = NULL;
  memcpy(&block, array, sizeof block);
  block = gp_resize(ctx, block, count, size);
  if (!block)
    return false;
  memcpy(array, &block, sizeof block);
  *capacity = count;
  return true;
}

void *gp_scope_keep(gp_scope *scope, void *block) {
  if (block) {
    header *head = (header *)block - 1;
    GP_ASSERT(!head->older_in_scope && head != scope->newest);
    head->older_in_scope = scope->newest;
    scope->newest = head;
  }
  return block;
}

void *gp_scope_alloc(gp_scope *scope, size_t count, size_t size) {
  return gp_scope_keep(scope, gp_alloc(scope->ctx, count, size));
}

void *gp_scope_zeroed(gp_scope *scope, size_t count, size_t size) {
  return gp_scope_keep(scope, gp_alloc_zeroed(scope->ctx, count, size));
}

gpart_status gp_scope_close(gp_scope *scope) {
  while (scope->newest) {
    header *head = scope->newest;
    scope->newest = head->older_in_scope;
    gp_free(scope->ctx, head + 1);
  }
  return gp_status(scope->ctx);
}

void gp_trim_heap(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

uint64_t gp_peak_resident_bytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}

uint64_t gp_usable_memory(void) {
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  const double limit = gp_cgroup_memory("");
  return (uint64_t)(limit < machine ? limit : machine);
}
