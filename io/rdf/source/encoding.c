/* Turns text into UTF-8. A byte that its encoding lacks is an error, and is never replaced. */
#include "io/rdf/source/source.h"
#include "io/rdf/source/text.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <strings.h>

enum { BLOCK_BYTES = 1 << 16, NAME_BYTES = 64 };

typedef struct {
  gp_source source;
  iconv_t converter;
  char name[NAME_BYTES];
  uint64_t lines;
  size_t waiting; /* bytes of `input` */
  gp_text ready;  /* within `output` */
  char input[BLOCK_BYTES], output[4 * BLOCK_BYTES];
} transcoder;

/* Returns false when no more will come. */
static bool convert(transcoder *t) {
  const size_t got =
      gp_source_read(t->source.inner, t->input + t->waiting, BLOCK_BYTES - t->waiting);
  char *in = t->input, *out = t->output;
  size_t room = sizeof t->output;
  t->waiting += got;
  /* Without input, iconv gives up a letter that it held back for a combining mark. */
  const bool stopped =
      iconv(t->converter, t->waiting ? &in : NULL, &t->waiting, &out, &room) == (size_t)-1;
  const bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && got == 0));
  memmove(t->input, in, t->waiting);
  t->ready = (gp_text){t->output, sizeof t->output - room};
  for (size_t i = 0; i < t->ready.length; i++)
    t->lines += t->output[i] == '\n';
  if (invalid)
    snprintf(t->source.failure, sizeof t->source.failure,
             "line %" PRIu64 " is not valid %s; the file is damaged, or needs another --encoding",
             t->lines + 1, t->name);
  return got > 0;
}

static size_t read_text(gp_source *source, char *bytes, size_t room) {
  transcoder *t = (transcoder *)source;
  for (bool more = true; more && t->ready.length == 0 && !source->failure[0];)
    more = convert(t);
  return gp_take_text(&t->ready, bytes, room);
}

static void close_text(gp_source *source) {
  iconv_close(((transcoder *)source)->converter);
}

/* The encoding that a byte-order mark shows, or the zeros of a first character in ASCII. */
static const char *evident(gp_text head) {
  const char *b = head.bytes;
  const bool little = gp_text_starts_with(head, "\xFF\xFE");
  if (gp_text_starts_with(head, GP_BYTE_ORDER_MARK))
    return "UTF-8";
  if (head.length >= 4 && b[0] && (little || !b[1]) && !b[2] && !b[3])
    return "UTF-32LE";
  if (head.length >= 4 && !b[0] && !b[1] && b[3])
    return "UTF-32BE";
  if (little || (head.length >= 2 && b[0] && !b[1]))
    return "UTF-16LE";
  if (gp_text_starts_with(head, "\xFE\xFF") || (head.length >= 2 && !b[0] && b[1]))
    return "UTF-16BE";
  return NULL;
}

/* The encoding="..." of an XML declaration, or an empty text. */
static gp_text encoding_attribute(gp_text head) {
  const gp_text none = {head.bytes, 0};
  head = gp_after_byte_order_mark(head);
  while (head.length > 0 && head.bytes[0] && strchr(" \t\r\n", head.bytes[0]))
    head = gp_text_after(head, 1);
  const char *end =
      gp_text_starts_with(head, "<?xml") ? memchr(head.bytes, '>', head.length) : NULL;
  const char *start = end ? memmem(head.bytes, (size_t)(end - head.bytes), "encoding", 8) : NULL;
  int quotes = 0;
  for (const char *c = start; c && c < end; c++) {
    quotes += *c == '"' || *c == '\'';
    if (quotes == 2)
      return (gp_text){start, (size_t)(c + 1 - start)};
  }
  return none;
}

static const char *declared(gp_text head, char name[NAME_BYTES]) {
  const gp_text attribute = encoding_attribute(head);
  if (attribute.length == 0)
    return "UTF-8";
  const size_t start = strcspn(attribute.bytes, "\"'") + 1;
  snprintf(name, NAME_BYTES, "%.*s", (int)(attribute.length - start - 1), attribute.bytes + start);
  /* A declaration that can be read as ASCII is not in UTF-16 or UTF-32, whatever it says. */
  const bool wide = strncasecmp(name, "UTF-16", 6) == 0 || strncasecmp(name, "UTF-32", 6) == 0;
  return wide ? "UTF-8" : name;
}

gp_source *gp_transcoder_open(gp_source *inner, const char *encoding) {
  gpart_context *ctx = inner->peeked.ctx;
  const gp_text head = gp_source_peek(inner, 1024);
  char own[NAME_BYTES];
  const char *name = evident(head);
  if (!name)
    name = encoding ? encoding : declared(head, own);
  if (strcasecmp(name, "UTF-8") == 0 || strcasecmp(name, "UTF8") == 0)
    return inner;
  transcoder *t = gp_alloc_zeroed(ctx, 1, sizeof *t);
  if (!t)
    return inner;
  t->source =
      (gp_source){.read = read_text, .close = close_text, .inner = inner, .peeked.ctx = ctx};
  snprintf(t->name, sizeof t->name, "%s", name);
  /* A slash would start //IGNORE, and no name means the locale's. */
  const bool plain = name[0] && !strchr(name, '/');
  t->converter = plain ? iconv_open("UTF-8", name) : NULL;
  if (plain && (intptr_t)t->converter != -1)
    return &t->source;
  gp_fail(ctx, name == encoding ? GPART_BAD_USAGE : GPART_BAD_INPUT,
          "unknown encoding '%s'; give --encoding one that iconv -l lists", name);
  gp_free(ctx, t);
  return inner;
}
