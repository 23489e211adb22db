#include "io/rdf/codecs/codec.h"

bool gp_framing_read(gp_framing *framing, uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++, framing->at += 8) {
    const gp_text input = gp_framing_input(framing);
    if (input.length == 0)
      return false;
    bytes[i] = (uint8_t)input.bytes[0];
  }
  return true;
}

bool gp_framing_skip_zeros(gp_framing *framing) {
  for (gp_text input; (input = gp_framing_input(framing)).length > 0;) {
    size_t zeros = 0;
    while (zeros < input.length && input.bytes[zeros] == '\0')
      zeros++;
    framing->at += 8 * zeros;
    if (zeros < input.length)
      return true;
  }
  return false;
}
