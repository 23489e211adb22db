#include "query/values/regex_syntax.h"

/* XML's NameStartChar, and what NameChar adds, each followed by the characters that it leaves. */
#define NAME_START                                                                           \
  ":A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\x{2FF}\\x{370}-\\x{37D}\\x{37F}-\\x{1FFF}\\x{200C}" \
  "\\x{200D}\\x{2070}-\\x{218F}\\x{2C00}-\\x{2FEF}\\x{3001}-\\x{D7FF}\\x{F900}-\\x{FDCF}"    \
  "\\x{FDF0}-\\x{FFFD}\\x{10000}-\\x{EFFFF}"
#define NAME_REST "\\-.0-9\\xB7\\x{300}-\\x{36F}\\x{203F}-\\x{2040}"
#define NOT_NAME                                                                                  \
  "\\x00-,/;-@\\[-\\^`{-\\xB6\\xB8-\\xBF\\xD7\\xF7\\x{37E}\\x{2000}-\\x{200B}\\x{200E}-\\x{203E}" \
  "\\x{2041}-\\x{206F}\\x{2190}-\\x{2BFF}\\x{2FF0}-\\x{3000}\\x{E000}-\\x{F8FF}"                  \
  "\\x{FDD0}-\\x{FDEF}\\x{FFFE}\\x{FFFF}\\x{F0000}-\\x{10FFFF}"

typedef struct {
  gp_buffer *out;
  const char *at, *end;
} translation;

bool gp_regex_read_flags(gp_text letters, unsigned *flags) {
  static const char known[] = "smixq";
  *flags = 0;
  for (size_t i = 0; i < letters.length; i++) {
    const char *found = memchr(known, letters.bytes[i], sizeof known - 1);
    if (!found)
      return false;
    *flags |= 1U << (found - known);
  }
  return true;
}

/* The members of an escape that means something else to PCRE2, or NULL. */
static const char *members_of(char escape) {
  switch (escape) {
  case 's':
    return "\\t\\n\\r ";
  case 'S':
    return "\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F!-\\x{10FFFF}";
  case 'w':
    return "\\p{L}\\p{M}\\p{N}\\p{S}";
  case 'W':
    return "\\p{P}\\p{Z}\\p{C}";
  case 'i':
    return NAME_START;
  case 'I':
    return NOT_NAME NAME_REST;
  case 'c':
    return NAME_START NAME_REST;
  case 'C':
    return NOT_NAME;
  default:
    return NULL;
  }
}

static bool next_is(const translation *t, char c) {
  return t->at < t->end && *t->at == c;
}

/* After a backslash. */
static bool translate_escape(translation *t, bool in_class) {
  if (t->at == t->end)
    return false;
  const char escape = *t->at++, *members = members_of(escape);
  if (!members)
    return gp_buffer_add(t->out, (char[]){'\\', escape}, 2);
  gp_buffer_add_string(t->out, in_class ? "" : "[");
  gp_buffer_add_string(t->out, members);
  /* A hyphen after a set of characters starts no range. */
  if (in_class && next_is(t, '-') && t->at + 1 < t->end && t->at[1] != '[') {
    gp_buffer_add_string(t->out, "\\-");
    t->at++;
  }
  return gp_buffer_add_string(t->out, in_class ? "" : "]");
}

static bool open_group_at(gp_buffer *out, size_t start) {
  static const char open[] = {'(', '?', ':'};
  if (!gp_buffer_reserve(out, sizeof open))
    return false;
  memmove(out->bytes + start + sizeof open, out->bytes + start, out->length - start);
  memcpy(out->bytes + start, open, sizeof open);
  out->length += sizeof open;
  return true;
}

/* After an opening bracket. The subtraction [A-[B]] becomes (?:[A](?<![B])). */
static bool translate_class(translation *t) {
  const size_t start = t->out->length;
  size_t subtractions = 0;
  bool valid = gp_buffer_add_string(t->out, "[") && !next_is(t, ']');
  while (valid && t->at < t->end && *t->at != ']') {
    const char c = *t->at++;
    if (c == '\\') {
      valid = translate_escape(t, true);
    } else if (c == '-' && next_is(t, '[')) {
      t->at++;
      subtractions++;
      valid = gp_buffer_add_string(t->out, "](?<![");
    } else {
      /* PCRE2 would take these for the start of a POSIX class. */
      if (c == '[' || c == ':' || c == '.' || c == '=')
        gp_buffer_add_string(t->out, "\\");
      valid = gp_buffer_add(t->out, &c, 1);
    }
  }
  for (size_t i = 0; valid && i <= subtractions; i++) {
    valid = next_is(t, ']') && gp_buffer_add_string(t->out, i ? ")" : "]");
    t->at += valid;
  }
  return valid &&
         (!subtractions || (gp_buffer_add_string(t->out, ")") && open_group_at(t->out, start)));
}

bool gp_regex_translate(gp_buffer *out, gp_text pattern, unsigned flags) {
  if (flags & GP_REGEX_LITERAL)
    return gp_buffer_add(out, pattern.bytes, pattern.length);
  translation t = {out, pattern.bytes, pattern.bytes + pattern.length};
  bool valid = true;
  while (valid && t.at < t.end) {
    const char c = *t.at++;
    if (c == '\\')
      valid = translate_escape(&t, false);
    else if (c == '[')
      valid = translate_class(&t);
    else if (c == '.' && !(flags & GP_REGEX_DOT_ALL))
      valid = gp_buffer_add_string(out, "[^\\n\\r]");
    else if (c == '(' && next_is(&t, '*')) /* PCRE2's verbs */
      valid = false;
    else if (!(flags & GP_REGEX_SPACED) || (c != ' ' && c != '\t' && c != '\n' && c != '\r'))
      valid = gp_buffer_add(out, &c, 1);
  }
  return valid;
}
