/* The words and the punctuation of PTX. */
#ifndef GPART_TESTS_PTX_TOKENS_HPP
#define GPART_TESTS_PTX_TOKENS_HPP

#include "tests/emulator/stream.hpp"

#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>

namespace ptx {

class Tokens {
public:
  explicit Tokens(std::string_view text) : rest(text) {}

  std::string_view peek() {
    skip_blanks();
    if (rest.empty())
      emulator::fault("the PTX ends within a kernel");
    size_t length = rest[0] == '-';
    while (length < rest.size() && in_word(rest[length]))
      length++;
    return rest.substr(0, std::max<size_t>(length, 1));
  }

  std::string_view take() {
    const std::string_view token = peek();
    rest.remove_prefix(token.size());
    return token;
  }

  bool accept(std::string_view token) {
    return peek() == token && !take().empty();
  }

  void expect(std::string_view token) {
    if (!accept(token))
      emulator::fault("the interpreter expected %s before \"%s\"", std::string(token).c_str(),
                      std::string(statement()).c_str());
  }

  /* The text up to the next semicolon, which stays to be read. */
  std::string_view statement() {
    skip_blanks();
    return rest.substr(0, rest.find(';'));
  }

  void skip_past(char end) {
    rest.remove_prefix(std::min(rest.find(end), rest.size() - 1) + 1);
  }

private:
  static bool in_word(char c) {
    return isalnum(static_cast<unsigned char>(c)) || c == '_' || c == '$' || c == '%' || c == '.';
  }

  void skip_blanks() {
    while (!rest.empty() &&
           (isspace(static_cast<unsigned char>(rest[0])) || rest.starts_with("//")))
      skip_past(rest[0] == '/' ? '\n' : rest[0]);
  }

  std::string_view rest;
};

} // namespace ptx

#endif
