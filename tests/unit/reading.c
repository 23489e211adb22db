#include "tests/unit/reading.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

typedef struct {
  int warnings;
  bool cancel;
} listener;

static int listen_to(void *user, const gpart_event *event) {
  listener *l = user;
  l->warnings += event->kind == GPART_EVENT_WARNING;
  return l->cancel && event->kind == GPART_EVENT_PROGRESS;
}

static void print_term(FILE *out, const gp_graph *graph, uint32_t term) {
  if (term == GP_NONE)
    return;
  const gp_text text = gp_term_text(&graph->terms, term);
  fwrite(text.bytes, 1, text.length, out);
  fputc(' ', out);
}

static void print_graph(FILE *out, const gp_graph *graph) {
  uint64_t m = 0;
  for (uint32_t s = 0; s < graph->terms.count; s++) {
    for (uint64_t t = graph->offsets[s]; t < graph->offsets[s + 1]; t++) {
      do {
        print_term(out, graph, s);
        print_term(out, graph, graph->predicate_terms[graph->predicates[t]]);
        print_term(out, graph, graph->objects[t]);
        if (m < graph->membership_count && graph->memberships[m].triple == t)
          print_term(out, graph, graph->memberships[m++].name);
        fputs(".\n", out);
      } while (m < graph->membership_count && graph->memberships[m].triple == t);
    }
  }
  assert_int_equal(m, graph->membership_count);
}

static void print_failure(FILE *out, const char *message, const char *const *paths, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (gp_text_starts_with(gp_text_of(message), paths[i])) {
      fprintf(out, "%zu%s", i, message + strlen(paths[i]));
      return;
    }
  }
  fputs(message, out);
}

reading_result read_files(reading how) {
  int descriptors[READING_MAX_FILES];
  char names[READING_MAX_FILES][32];
  const char *paths[READING_MAX_FILES];
  size_t count = 0;
  for (; count < READING_MAX_FILES && how.files[count].bytes; count++) {
    const gp_text file = how.files[count];
    descriptors[count] = memfd_create("input", 0);
    assert_int_equal(write(descriptors[count], file.bytes, file.length), file.length);
    snprintf(names[count], sizeof names[count], "/proc/self/fd/%d", descriptors[count]);
    paths[count] = names[count];
  }
  how.options.base = how.options.base ? how.options.base : "http://base/d/f";
  how.tuning.chunk_bytes = how.tuning.chunk_bytes ? how.tuning.chunk_bytes : 4096;

  listener heard = {.cancel = how.cancel};
  gpart_context ctx;
  gp_context_init(&ctx);
  ctx.threads = how.threads ? how.threads : 1;
  ctx.failing_allocation = how.failing_allocation;
  ctx.callback = listen_to;
  ctx.user = &heard;
  gp_graph graph;
  reading_result result = {0};
  result.status = gp_read_rdf_tuned(&ctx, paths, count, &how.options, how.tuning, &graph);
  result.duplicates = graph.duplicates;
  result.warnings = heard.warnings;
  result.allocations = ctx.allocations;

  size_t size = 0;
  FILE *out = open_memstream(&result.text, &size);
  print_failure(out, ctx.message, paths, count);
  print_graph(out, &graph);
  fclose(out);
  out = open_memstream(&result.terms, &size);
  for (uint32_t term = 0; term < graph.terms.count; term++)
    print_term(out, &graph, term);
  fclose(out);

  if (result.status == GPART_OK)
    gp_graph_free(&ctx, &graph);
  assert_int_equal(ctx.bytes, 0);
  gp_context_destroy(&ctx);
  for (size_t i = 0; i < count; i++)
    close(descriptors[i]);
  return result;
}

void reading_result_free(reading_result *result) {
  free(result->text);
  free(result->terms);
}

void append_gzip(gp_buffer *out, gp_text text) {
  z_stream z = {.next_in = (const Bytef *)text.bytes, .avail_in = (uInt)text.length};
  assert_int_equal(deflateInit2(&z, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY), Z_OK);
  z.avail_out = (uInt)deflateBound(&z, text.length);
  assert_true(gp_buffer_reserve(out, z.avail_out));
  z.next_out = (Bytef *)out->bytes + out->length;
  assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
  out->length += z.total_out;
  deflateEnd(&z);
}

void append_zstd(gp_buffer *out, gp_text text) {
  const size_t room = ZSTD_compressBound(text.length);
  assert_true(gp_buffer_reserve(out, room));
  const size_t length = ZSTD_compress(out->bytes + out->length, room, text.bytes, text.length, 1);
  assert_false(ZSTD_isError(length));
  out->length += length;
}
