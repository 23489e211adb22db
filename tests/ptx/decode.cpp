/* From an opcode to the step that carries it out. What is not known is a fault, never a guess. */
#include "tests/emulator/stream.hpp"
#include "tests/ptx/steps.hpp"

#include <algorithm>
#include <cctype>

namespace ptx {

namespace {

bool among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool is_type(std::string_view word) {
  return word == "pred" ||
         (word.size() > 1 && among(word.substr(0, 1), {"b", "u", "s", "f"}) && isdigit(word[1]));
}

/* Orders, scopes and cache hints change nothing while one warp runs at a time. Rounding to the
 * nearest is what the host does. */
bool is_moot(std::string_view word) {
  return among(word, {"relaxed", "acquire", "release", "acq_rel", "sc", "volatile", "cta", "gpu",
                      "gl", "sys", "nc", "ca", "cg", "cs", "uni", "aligned", "rn"});
}

void take_modifier(Instruction &instruction, Opcode &opcode, std::string_view word) {
  if (is_type(word))
    (opcode.type.empty() ? opcode.type : opcode.source_type) = word;
  else if (word == "v2" || word == "v4")
    instruction.width = word[1] - '0';
  else if (word == "sync")
    opcode.synchronises = true;
  else if (word == "global")
    instruction.space = Space::global;
  else if (word == "shared")
    instruction.space = Space::shared;
  else if (word == "local")
    instruction.space = Space::local;
  else if (word == "param")
    instruction.space = Space::parameter;
  else if (!is_moot(word))
    opcode.name.append(opcode.name.empty() ? "" : ".").append(word);
}

Opcode split(Instruction &instruction, std::string_view text) {
  Opcode opcode;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find('.', start), text.size());
    take_modifier(instruction, opcode, text.substr(start, end - start));
    start = end + 1;
  }
  if (opcode.name.starts_with("barrier"))
    opcode.name.replace(0, 7, "bar");
  return opcode;
}

/* A reduction is an atomic whose result is discarded. */
void make_atomic(Instruction &instruction, Opcode &opcode) {
  std::copy_backward(instruction.operands, instruction.operands + 2, instruction.operands + 3);
  instruction.operands[0] = discarded;
  opcode.name.replace(0, 3, "atom");
}

Flow flow_of(const Opcode &opcode) {
  const std::string &name = opcode.name;
  if (name == "bra")
    return Flow::branch;
  if (name == "ret" || name == "exit")
    return Flow::exit;
  if (name == "bar" || name.starts_with("bar.red."))
    return Flow::block_barrier;
  return opcode.synchronises ? Flow::warp_barrier : Flow::next;
}

Step step_of(const Opcode &opcode) {
  if (among(opcode.name, {"bar.warp", "membar", "fence", "nanosleep"}))
    return [](Warp &, const Instruction &, Mask) {};
  if (opcode.name == "trap")
    return [](Warp &, const Instruction &, Mask) { emulator::fault("a trap"); };
  for (const auto family : {arithmetic_step, bit_step, memory_step, collective_step})
    if (const Step step = family(opcode))
      return step;
  return nullptr;
}

} // namespace

void decode(Instruction &instruction, std::string_view text, unsigned operand_count) {
  Opcode opcode = split(instruction, text);
  if (opcode.name.starts_with("red."))
    make_atomic(instruction, opcode);
  if (opcode.name == "mov" && operand_count == 3)
    opcode.name =
        instruction.text.find('{') < instruction.text.find(',') ? "mov.unpack" : "mov.pack";
  instruction.flow = flow_of(opcode);
  if (instruction.flow == Flow::warp_barrier)
    instruction.members = instruction.operands[operand_count - 1];
  if (among(opcode.name, {"bra", "ret", "exit"}) || (opcode.name == "bar" && operand_count == 1))
    return;
  instruction.step = step_of(opcode);
  if (!instruction.step || (opcode.name == "mov" && operand_count != 2) ||
      (instruction.second_result != discarded && !opcode.name.starts_with("shfl.")))
    emulator::fault("the interpreter does not know \"%s\"", std::string(instruction.text).c_str());
}

} // namespace ptx
