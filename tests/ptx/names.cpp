#include "tests/ptx/names.hpp"

#include "tests/emulator/stream.hpp"

#include <cctype>
#include <cstdlib>

namespace ptx {

Names::Names(Kernel &named) : kernel(named) {
  scopes.push_back({{"%tid.x", thread_index},
                    {"%ntid.x", block_threads},
                    {"%ctaid.x", block_index},
                    {"%nctaid.x", grid_blocks},
                    {"%laneid", lane_index},
                    {"%lanemask_lt", lanes_below},
                    {"%lanemask_le", lanes_up_to},
                    {"%lanemask_ge", lanes_from},
                    {"%lanemask_gt", lanes_above},
                    {"_", discarded}});
  kernel.constants = {{zero, 0}, {one, 1}, {whole_warp, ~Word{0}}};
  constants = {{0, zero}, {1, one}, {~Word{0}, whole_warp}};
  variables = {{"WARP_SZ", 32}};
}

void Names::open_scope() {
  scopes.emplace_back();
}

bool Names::close_scope() {
  for (const auto &[name, number] : scopes.back())
    spare.push_back(number);
  scopes.pop_back();
  return scopes.size() > 1;
}

void Names::declare_register(std::string_view name) {
  if (spare.empty())
    spare.push_back(kernel.registers++);
  scopes.back()[name] = spare.back();
  spare.pop_back();
}

void Names::declare_registers(std::string_view prefix) {
  prefixes.insert(prefix);
}

void Names::declare_variable(std::string_view name, Word address) {
  variables[name] = address;
}

std::optional<Word> Names::value_of(std::string_view token) const {
  if (const auto variable = variables.find(token); variable != variables.end())
    return variable->second;
  if (token.starts_with("0d")) /* the bits of a double */
    return strtoull(token.data() + 2, nullptr, 16);
  if (token[0] == '-' || isdigit(token[0]))
    return strtoull(token.data(), nullptr, 0);
  return std::nullopt;
}

uint32_t Names::constant(Word value) {
  const auto [entry, is_new] = constants.emplace(value, kernel.registers);
  if (is_new)
    kernel.constants.emplace_back(kernel.registers++, value);
  return entry->second;
}

uint32_t Names::register_of(std::string_view token) {
  if (const std::optional<Word> value = value_of(token))
    return constant(*value);
  for (auto scope = scopes.rbegin(); scope != scopes.rend(); ++scope)
    if (const auto found = scope->find(token); found != scope->end())
      return found->second;
  if (!prefixes.contains(token.substr(0, token.find_last_not_of("0123456789") + 1)))
    emulator::fault("the interpreter does not know %s, in %s", std::string(token).c_str(),
                    kernel.name.c_str());
  return scopes.front()[token] = kernel.registers++;
}

} // namespace ptx
