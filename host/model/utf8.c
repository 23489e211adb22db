#include "host/model/utf8.h"

#include <string.h>

size_t gp_utf8_decode(const char *bytes, size_t available, uint32_t *code) {
  GP_ASSERT(available > 0);
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const uint32_t lead = (unsigned char)bytes[0];
  *code = lead;
  if (lead < 0x80)
    return 1;
  const size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
  if (lead < 0xC0 || lead >= 0xF8 || length > available)
    return 0;
  *code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0) != 0x80)
      return 0;
    *code = *code << 6 | (bytes[i] & 0x3FU);
  }
  return *code >= least[length] && gp_is_scalar(*code) ? length : 0;
}

size_t gp_utf8_encode(uint32_t code, char bytes[4]) {
  GP_ASSERT(gp_is_scalar(code));
  static const uint32_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
  const size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  for (size_t i = length - 1; i > 0; i--, code >>= 6)
    bytes[i] = (char)(0x80 | (code & 0x3F));
  bytes[0] = (char)(lead[length] | code);
  return length;
}

size_t gp_utf8_valid_length(const char *bytes, size_t length) {
  size_t at = 0;
  while (at < length) {
    uint64_t word = UINT64_MAX;
    if (length - at >= sizeof word)
      memcpy(&word, bytes + at, sizeof word);
    if (!(word & 0x8080808080808080U)) {
      at += sizeof word;
      continue;
    }
    uint32_t code = 0;
    const size_t step = gp_is_ascii(bytes[at]) ? 1 : gp_utf8_decode(bytes + at, length - at, &code);
    if (step == 0)
      break;
    at += step;
  }
  return at;
}
