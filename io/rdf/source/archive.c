#include "io/rdf/source/archive.h"

#include "host/runtime/library.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

/* A block is longer than the end record of a zip with its longest comment. */
enum { BLOCK_BYTES = 1 << 17, TAR_BLOCK = 512, TAR_MAGIC_AT = 257, ZIP_END_BYTES = 22 };

// clang-format off
#define SYMBOLS(X)                                                                               \
  X(archive_read_new) X(archive_read_support_format_tar)                                         \
  X(archive_read_support_format_zip_streamable) X(archive_read_set_options) X(archive_read_open) \
  X(archive_read_next_header) X(archive_read_data) X(archive_read_free) X(archive_error_string)  \
  X(archive_entry_pathname) X(archive_entry_filetype) X(archive_entry_hardlink)
// clang-format on
#define MEMBER(name) GP_SYMBOL_MEMBER(name);
#define ENTRY(name) GP_SYMBOL(unpacker, name),

typedef struct {
  gp_source source;
  struct archive *archive;
  bool zip;
  locale_t utf8; /* for a zip, if the system has one */
  size_t kept;
  char tail[2 * BLOCK_BYTES]; /* the last two blocks */
  SYMBOLS(MEMBER)
} unpacker;

static bool is_zip(gp_text head) {
  return gp_text_starts_with(head, "PK\x03\x04") || gp_text_starts_with(head, "PK\x05\x06");
}

bool gp_is_archive(gp_source *source) {
  const gp_text head = gp_source_peek(source, TAR_BLOCK);
  const char *magic = head.length >= TAR_MAGIC_AT + 8 ? head.bytes + TAR_MAGIC_AT : NULL;
  return is_zip(head) ||
         (magic && (memcmp(magic, "ustar", 6) == 0 || memcmp(magic, "ustar  ", 8) == 0));
}

static la_ssize_t supply(struct archive *archive, void *user, const void **block) {
  (void)archive;
  unpacker *u = user;
  if (u->kept > BLOCK_BYTES) {
    memmove(u->tail, u->tail + u->kept - BLOCK_BYTES, BLOCK_BYTES);
    u->kept = BLOCK_BYTES;
  }
  *block = u->tail + u->kept;
  const size_t count = gp_source_read(u->source.inner, u->tail + u->kept, BLOCK_BYTES);
  u->kept += count;
  return (la_ssize_t)count;
}

static void fail(unpacker *u, const char *cause) {
  cause = cause ? cause : "it cannot be unpacked";
  snprintf(u->source.failure, sizeof u->source.failure,
           "the %s archive is truncated or damaged (%.*s); copy or download it again",
           u->zip ? "zip" : "tar", (int)strcspn(cause, "\n"), cause);
}

static size_t read_member(gp_source *source, char *bytes, size_t room) {
  unpacker *u = (unpacker *)source;
  const la_ssize_t count = u->archive_read_data(u->archive, bytes, room);
  if (count < 0)
    fail(u, u->archive_error_string(u->archive));
  return count < 0 ? 0 : (size_t)count;
}

static void close_archive(gp_source *source) {
  unpacker *u = (unpacker *)source;
  u->archive_read_free(u->archive);
  if (u->utf8)
    freelocale(u->utf8);
}

/* libarchive converts a zip's names to the thread's locale, and drops those that it cannot show. */
static locale_t utf8_locale(void) {
  const locale_t neutral = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  return neutral ? neutral : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", (locale_t)0);
}

gp_source *gp_archive_open(gp_source *inner) {
  static const gp_symbol symbols[] = {SYMBOLS(ENTRY)};
  static const gp_library library = {GPART_ARCHIVE_SONAME, "to read zip and tar", symbols,
                                     sizeof symbols / sizeof *symbols};
  gpart_context *ctx = inner->peeked.ctx;
  unpacker *u = gp_alloc_zeroed(ctx, 1, sizeof *u);
  if (u && gp_library_load(ctx, &library, u) == GPART_OK)
    u->archive = u->archive_read_new();
  if (!u || !u->archive) {
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory for an archive");
    gp_free(ctx, u);
    return NULL;
  }
  u->source =
      (gp_source){.read = read_member, .close = close_archive, .inner = inner, .peeked.ctx = ctx};
  u->zip = is_zip(gp_source_peek(inner, 4));
  if (u->zip) {
    u->utf8 = utf8_locale();
    u->archive_read_support_format_zip_streamable(u->archive);
  } else {
    u->archive_read_support_format_tar(u->archive);
    u->archive_read_set_options(u->archive, "tar:read_concatenated_archives");
  }
  if (u->archive_read_open(u->archive, u, NULL, supply, NULL) != ARCHIVE_OK)
    fail(u, u->archive_error_string(u->archive));
  return &u->source;
}

/* libarchive takes an archive that is cut between two members for a whole one. Reading on also
 * reaches the checksum of a codec around it. */
static void check_end(unpacker *u) {
  static const char zeros[TAR_BLOCK];
  const void *block = NULL;
  while (supply(NULL, u, &block) > 0 && !gp_status(u->source.peeked.ctx))
    continue;
  const bool whole =
      u->zip ? u->kept >= ZIP_END_BYTES &&
                   memmem(u->tail, u->kept - ZIP_END_BYTES + 4, "PK\x05\x06", 4)
             : u->kept >= TAR_BLOCK && memcmp(u->tail + u->kept - TAR_BLOCK, zeros, TAR_BLOCK) == 0;
  if (!whole)
    fail(u, "its end mark is missing");
}

/* A member's address, and whether it is read at all, depend on its name. */
static const char *name_of(unpacker *u, struct archive_entry *entry) {
  const char *name = u->archive_entry_pathname(entry);
  if (!name)
    snprintf(u->source.failure, sizeof u->source.failure,
             "the name of a member %s; unpack the archive, and give its folder",
             u->zip && !u->utf8 ? "needs the locale C.UTF-8, which this system lacks"
                                : "is not in the encoding that the archive declares");
  return name;
}

static const char *next_member(unpacker *u, bool *regular) {
  while (!gp_source_failure(&u->source)) {
    struct archive_entry *entry = NULL;
    const int result = u->archive_read_next_header(u->archive, &entry);
    if (result == ARCHIVE_EOF) {
      check_end(u);
      break;
    }
    /* A warning is of a name that the locale cannot show. */
    if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
      fail(u, u->archive_error_string(u->archive));
    } else if (u->archive_entry_filetype(entry) != AE_IFDIR) {
      *regular = u->archive_entry_filetype(entry) == AE_IFREG && !u->archive_entry_hardlink(entry);
      return name_of(u, entry);
    }
  }
  return NULL;
}

const char *gp_archive_next(gp_source *source, bool *regular) {
  unpacker *u = (unpacker *)source;
  source->peeked.length = source->peeked_used = 0;
  source->ended = false;
  const locale_t before = uselocale(u->utf8);
  const char *name = next_member(u, regular);
  uselocale(before);
  return name;
}
