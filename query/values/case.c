/* UCASE and LCASE, by Unicode's mappings that depend on neither language nor context. */
#include "host/model/utf8.h"
#include "host/runtime/library.h"
#include "query/values/evaluator.h"

#include <utf8proc.h>

struct gp_unicode {
  GP_SYMBOL_MEMBER(utf8proc_toupper);
  GP_SYMBOL_MEMBER(utf8proc_tolower);
  GP_SYMBOL_MEMBER(utf8proc_category);
  GP_SYMBOL_MEMBER(utf8proc_decompose_char);
};

static bool load(gp_evaluator *e) {
  static const gp_symbol symbols[] = {
      GP_SYMBOL(gp_unicode, utf8proc_toupper), GP_SYMBOL(gp_unicode, utf8proc_tolower),
      GP_SYMBOL(gp_unicode, utf8proc_category), GP_SYMBOL(gp_unicode, utf8proc_decompose_char)};
  static const gp_library library = {GPART_UTF8PROC_SONAME, "for UCASE and LCASE", symbols,
                                     sizeof symbols / sizeof *symbols};
  if (!e->unicode && (e->unicode = gp_alloc(e->ctx, 1, sizeof *e->unicode)))
    gp_library_load(e->ctx, &library, e->unicode);
  return e->ctx->status == GPART_OK;
}

static void add_character(gp_buffer *out, int32_t code) {
  char bytes[4];
  gp_buffer_add(out, bytes, gp_utf8_encode((uint32_t)code, bytes));
}

/* utf8proc maps one character to one. Those whose upper case is longer, like the sharp s and the
 * ligatures, are those whose case folding is. */
static void add_upper(const gp_unicode *u, gp_buffer *out, int32_t code) {
  enum { LONGEST = 4 };
  int32_t folded[LONGEST];
  int boundary = 0;
  const utf8proc_ssize_t count =
      u->utf8proc_decompose_char(code, folded, LONGEST, UTF8PROC_CASEFOLD, &boundary);
  if (count < 2 || count > LONGEST || u->utf8proc_category(code) == UTF8PROC_CATEGORY_LU) {
    add_character(out, u->utf8proc_toupper(code));
    return;
  }
  for (utf8proc_ssize_t i = 0; i < count; i++)
    add_character(out, u->utf8proc_toupper(folded[i]));
}

static void add_lower(const gp_unicode *u, gp_buffer *out, int32_t code) {
  enum { CAPITAL_I_WITH_DOT = 0x130, COMBINING_DOT = 0x307 };
  add_character(out, u->utf8proc_tolower(code));
  if (code == CAPITAL_I_WITH_DOT)
    add_character(out, COMBINING_DOT);
}

gp_value gp_change_case(gp_evaluator *e, const gp_value *string, bool upper) {
  gp_buffer *out = gp_start_text(e);
  for (gp_text rest = string->text; rest.length > 0;) {
    char c = rest.bytes[0];
    size_t length = 1;
    uint32_t code = 0;
    if (gp_is_ascii(c)) {
      if (gp_is_letter(c))
        c = (char)(upper ? c & ~0x20 : c | 0x20);
      gp_buffer_add(out, &c, 1);
    } else if ((length = gp_utf8_decode(rest.bytes, rest.length, &code)) && load(e)) {
      (upper ? add_upper : add_lower)(e->unicode, out, (int32_t)code);
    } else {
      return gp_error_value();
    }
    rest = gp_text_after(rest, length);
  }
  return gp_string_like(string, gp_finish_text(e));
}
