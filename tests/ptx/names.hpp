/* What the names and the numbers in a kernel's text stand for. */
#ifndef GPART_TESTS_PTX_NAMES_HPP
#define GPART_TESTS_PTX_NAMES_HPP

#include "tests/ptx/kernel.hpp"

#include <map>
#include <optional>
#include <set>

namespace ptx {

class Names {
public:
  explicit Names(Kernel &named);

  void open_scope();
  /* Returns whether a scope is still open. */
  bool close_scope();

  void declare_register(std::string_view name);
  /* The registers that are this prefix and a number. */
  void declare_registers(std::string_view prefix);
  void declare_variable(std::string_view name, Word address);

  /* The value of a number, or the address of a variable. */
  std::optional<Word> value_of(std::string_view token) const;
  /* The register that is named, or else one that holds the value. */
  uint32_t register_of(std::string_view token);

private:
  using Registers = std::map<std::string_view, uint32_t>;

  uint32_t constant(Word value);

  Kernel &kernel;
  std::vector<Registers> scopes;
  std::vector<uint32_t> spare; /* the registers of scopes that have closed */
  std::set<std::string_view> prefixes;
  std::map<std::string_view, Word> variables;
  std::map<Word, uint32_t> constants;
};

} // namespace ptx

#endif
