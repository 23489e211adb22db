/* From the regular expressions of "XPath and XQuery Functions and Operators" to those of PCRE2. */
#ifndef GPART_QUERY_VALUES_REGEX_SYNTAX_H
#define GPART_QUERY_VALUES_REGEX_SYNTAX_H

#include "host/containers/buffer.h"

/* In the order of their letters, "smixq". */
enum {
  GP_REGEX_DOT_ALL = 1,
  GP_REGEX_MULTILINE = 2,
  GP_REGEX_CASELESS = 4,
  GP_REGEX_SPACED = 8,
  GP_REGEX_LITERAL = 16
};

/* These return false for what is malformed. PCRE2 finds the remaining faults of a pattern. */
bool gp_regex_read_flags(gp_text letters, unsigned *flags);
bool gp_regex_translate(gp_buffer *out, gp_text pattern, unsigned flags);

#endif
