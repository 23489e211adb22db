/* The order in which divergent lanes run. An instruction ranks above all that post-dominate it, so
 * lanes that part at a branch meet again at the first instruction that they must all come to. */
#include "tests/ptx/kernel.hpp"

#include <bit>

namespace ptx {

namespace {

struct BasicBlock {
  std::vector<size_t> successors;
  std::vector<uint64_t> post_dominators; /* a bit for each basic block */
};

bool leaves(const Instruction &instruction) {
  return instruction.flow == Flow::branch || instruction.flow == Flow::exit;
}

/* The basic block of each instruction. */
std::vector<size_t> number_blocks(const std::vector<Instruction> &code) {
  std::vector<bool> starts(code.size() + 1);
  for (size_t i = 0; i < code.size(); i++) {
    if (leaves(code[i]))
      starts[i + 1] = true;
    if (code[i].flow == Flow::branch)
      starts[code[i].target] = true;
  }
  std::vector<size_t> block_of(code.size());
  for (size_t i = 1; i < code.size(); i++)
    block_of[i] = block_of[i - 1] + starts[i];
  return block_of;
}

std::vector<BasicBlock> link_blocks(const std::vector<Instruction> &code,
                                    const std::vector<size_t> &block_of) {
  std::vector<BasicBlock> blocks(block_of.back() + 1);
  for (size_t i = 0; i + 1 < code.size(); i++) {
    std::vector<size_t> &successors = blocks[block_of[i]].successors;
    if (code[i].flow == Flow::branch)
      successors.push_back(block_of[code[i].target]);
    if (block_of[i + 1] != block_of[i] && (!leaves(code[i]) || code[i].guard != one))
      successors.push_back(block_of[i + 1]);
  }
  return blocks;
}

/* A block is post-dominated by itself, and by what post-dominates all its successors. */
bool narrow(std::vector<BasicBlock> &blocks, size_t index) {
  BasicBlock &block = blocks[index];
  std::vector<uint64_t> common(block.post_dominators.size(), block.successors.empty() ? 0 : ~0ULL);
  for (const size_t successor : block.successors)
    for (size_t word = 0; word < common.size(); word++)
      common[word] &= blocks[successor].post_dominators[word];
  common[index / 64] |= 1ULL << index % 64;
  common.swap(block.post_dominators);
  return common != block.post_dominators;
}

void find_post_dominators(std::vector<BasicBlock> &blocks) {
  for (BasicBlock &block : blocks)
    block.post_dominators.assign(blocks.size() / 64 + 1, ~0ULL);
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t index = blocks.size(); index-- > 0;)
      changed |= narrow(blocks, index);
  }
}

} // namespace

void rank_instructions(std::vector<Instruction> &code) {
  const std::vector<size_t> block_of = number_blocks(code);
  std::vector<BasicBlock> blocks = link_blocks(code, block_of);
  find_post_dominators(blocks);
  for (size_t i = 0; i < code.size(); i++) {
    uint64_t depth = 0;
    for (const uint64_t word : blocks[block_of[i]].post_dominators)
      depth += std::popcount(word);
    code[i].rank = depth << 32 | (code.size() - i);
  }
}

} // namespace ptx
