/* A kernel, decoded for the interpreter. */
#ifndef GPART_TESTS_PTX_KERNEL_HPP
#define GPART_TESTS_PTX_KERNEL_HPP

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ptx {

/* A register's value. The bits beyond its width are arbitrary, except that a predicate is 0 or 1.
 */
using Word = uint64_t;
/* A bit for each lane of a warp. */
using Mask = uint32_t;

/* The first registers. Constants get registers too, so every operand is a register's number. */
enum Register : uint32_t {
  thread_index,
  block_threads,
  block_index,
  grid_blocks,
  lane_index,
  lanes_below,
  lanes_up_to,
  lanes_from,
  lanes_above,
  carry,
  discarded,
  zero,
  one,
  whole_warp, /* -1 */
  fixed_registers
};

struct Warp;
struct Instruction;
/* Carries out an instruction in the active lanes. */
using Step = void (*)(Warp &warp, const Instruction &instruction, Mask active);

enum class Flow : uint8_t { next, branch, exit, warp_barrier, block_barrier };
enum class Space : uint8_t { generic, global, shared, local, parameter };

struct Instruction {
  Step step = nullptr;
  Flow flow = Flow::next;
  Space space = Space::generic;
  bool guard_negated = false;
  uint8_t width = 1; /* of a vector */
  uint32_t guard = one;
  /* In the order of the text, with vectors spread out. */
  uint32_t operands[6] = {zero, zero, zero, zero, zero, zero};
  uint32_t second_result = discarded; /* the p of d|p */
  uint32_t members = zero;            /* the lanes that a warp barrier waits for */
  uint32_t target = 0;                /* of a branch */
  Word offset = 0;                    /* of an address */
  uint64_t rank = 0;                  /* see rank_instructions() */
  std::string_view text;
};

struct Parameter {
  size_t offset, bytes;
};

struct Kernel {
  std::string name;
  std::vector<Instruction> code;
  std::vector<Parameter> parameters;
  std::vector<std::pair<uint32_t, Word>> constants;
  uint32_t registers = fixed_registers;
  size_t parameter_bytes = 0, shared_bytes = 0, local_bytes = 0;
  unsigned most_threads = 1024;
};

/* An instruction counts once for a warp, however many lanes take part. A request is a warp's access
 * to device memory, and its sectors are the aligned 32-byte pieces that it touches. */
struct Counts {
  uint64_t launches, instructions, lane_instructions, requests, sectors;
};

/* fatbin.cpp. The PTX from which a fat binary's code for sm_80 was made. */
std::string ptx_of(const void *fatbin);

/* parse.cpp. The kernel refers to the text, which must outlive it. */
Kernel parse_kernel(std::string_view ptx, const std::string &name);

/* decode.cpp. Sets what follows from an opcode such as "ld.global.v2.u32". */
void decode(Instruction &instruction, std::string_view text, unsigned operand_count);

/* ranks.cpp. Of a warp's divergent lanes, those at the instruction of the highest rank go first. */
void rank_instructions(std::vector<Instruction> &code);

/* grid.cpp */
void run_grid(const Kernel &kernel, unsigned blocks, unsigned threads, char *parameters,
              Counts &counts);

/* counts.cpp. They are written to GPART_EMULATOR_COUNTS when the module is unloaded. */
Counts &counts_of(const std::string &kernel_name);

} // namespace ptx

#endif
