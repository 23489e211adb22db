/* Reading one kernel out of a module's PTX. */
#include "tests/ptx/names.hpp"
#include "tests/ptx/tokens.hpp"

namespace ptx {

namespace {

class Parser {
public:
  Parser(Kernel &parsed, std::string_view whole)
      : kernel(parsed), module(whole), tokens(whole), names(parsed) {}

  void parse() {
    const size_t entry = module.find(".entry " + kernel.name + "(");
    if (entry == std::string_view::npos)
      emulator::fault("there is no PTX for %s", kernel.name.c_str());
    tokens = Tokens(module.substr(entry));
    tokens.skip_past('(');
    signature();
    names.open_scope();
    while (statement()) {
    }
    /* Every instruction has one after it, whose rank the warp looks at. */
    kernel.code.emplace_back().flow = Flow::exit;
    for (const auto &[index, label] : branches)
      kernel.code[index].target = labels.at(label);
  }

private:
  size_t number() {
    return std::stoul(std::string(tokens.take()));
  }

  /* Lays out a variable at the end of a space. */
  Parameter variable(size_t &space_bytes) {
    size_t alignment = tokens.accept(".align") ? number() : 0;
    size_t bytes = std::stoul(std::string(tokens.take().substr(2))) / 8;
    alignment = std::max(alignment, bytes);
    while (tokens.peek()[0] == '.') /* what a pointer points to */
      if (tokens.take() == ".align")
        number();
    const size_t offset = (space_bytes + alignment - 1) / alignment * alignment;
    names.declare_variable(tokens.take(), offset);
    if (tokens.accept("[")) {
      bytes *= number();
      tokens.expect("]");
    }
    space_bytes = offset + bytes;
    return {offset, bytes};
  }

  void signature() {
    while (!tokens.accept(")")) {
      tokens.expect(".param");
      kernel.parameters.push_back(variable(kernel.parameter_bytes));
      tokens.accept(",");
    }
    while (!tokens.accept("{"))
      if (tokens.take() == ".maxntid")
        kernel.most_threads = number();
  }

  void registers() {
    tokens.take(); /* their type */
    do {
      const std::string_view name = tokens.take();
      if (tokens.accept("<")) {
        names.declare_registers(name);
        tokens.skip_past('>');
      } else {
        names.declare_register(name);
      }
    } while (tokens.accept(","));
  }

  /* Returns whether the kernel goes on. */
  bool statement() {
    if (tokens.accept("}"))
      return names.close_scope();
    if (tokens.accept("{"))
      names.open_scope();
    else if (tokens.accept(".reg"))
      registers();
    else if (tokens.accept(".shared"))
      variable(kernel.shared_bytes);
    else if (tokens.accept(".local"))
      variable(kernel.local_bytes);
    else if (tokens.accept(".loc"))
      tokens.skip_past('\n');
    else if (tokens.accept(".pragma"))
      tokens.skip_past(';');
    else if (!tokens.accept(";"))
      instruction_or_label();
    return true;
  }

  void instruction_or_label() {
    Instruction instruction;
    instruction.text = tokens.statement();
    if (tokens.accept("@")) {
      instruction.guard_negated = tokens.accept("!");
      instruction.guard = names.register_of(tokens.take());
    }
    const std::string_view word = tokens.take();
    if (tokens.accept(":")) {
      labels[word] = kernel.code.size();
      return;
    }
    if (word == "bra" || word == "bra.uni")
      branches.emplace_back(kernel.code.size(), tokens.take());
    decode(instruction, word, operands(instruction));
    kernel.code.push_back(instruction);
  }

  /* Returns how many there are. */
  unsigned operands(Instruction &instruction) {
    unsigned count = 0;
    while (!tokens.accept(";")) {
      if (tokens.accept(",") || tokens.accept("{") || tokens.accept("}"))
        continue;
      if (count == std::size(instruction.operands))
        emulator::fault("too many operands in \"%s\"", std::string(instruction.text).c_str());
      instruction.operands[count++] =
          tokens.accept("[") ? address(instruction.offset) : names.register_of(tokens.take());
      if (tokens.accept("|"))
        instruction.second_result = names.register_of(tokens.take());
    }
    return count;
  }

  /* Returns the register, and adds what is constant to `offset`. */
  uint32_t address(Word &offset) {
    uint32_t base = zero;
    do {
      const std::string_view token = tokens.take();
      if (const std::optional<Word> value = names.value_of(token))
        offset += *value;
      else
        base = names.register_of(token);
    } while (tokens.accept("+"));
    tokens.expect("]");
    return base;
  }

  Kernel &kernel;
  std::string_view module;
  Tokens tokens;
  Names names;
  std::map<std::string_view, uint32_t> labels;
  std::vector<std::pair<size_t, std::string_view>> branches;
};

} // namespace

Kernel parse_kernel(std::string_view ptx, const std::string &name) {
  Kernel kernel;
  kernel.name = name;
  Parser(kernel, ptx).parse();
  rank_instructions(kernel.code);
  return kernel;
}

} // namespace ptx
