/* Running a grid. Blocks run one at a time and in order, as CUB's look-back needs. A warp runs from
 * one block barrier to the next, and the seed decides which warp begins. */
#include "tests/emulator/stream.hpp"
#include "tests/ptx/warp.hpp"

#include <algorithm>
#include <cstdio>
#include <deque>

namespace ptx {

namespace {

uint64_t turn;
const Warp *running;

/* A warp that ends hands its registers on, which keeps them in the host's cache. */
class RegisterFiles {
public:
  void begin(const Kernel &launched, unsigned grid, unsigned block) {
    kernel = &launched;
    blocks = grid;
    threads = block;
    used = 0;
    spare.clear();
  }

  Lanes *take() {
    if (spare.empty())
      return prepare();
    Lanes *file = spare.back();
    spare.pop_back();
    return file;
  }

  void give_back(Lanes *file) {
    spare.push_back(file);
  }

private:
  Lanes *prepare() {
    if (used == files.size())
      files.emplace_back();
    std::vector<Lanes> &file = files[used++];
    file.resize(std::max<size_t>(file.size(), kernel->registers));
    for (const auto &[number, value] : kernel->constants)
      std::fill_n(file[number].at, warp_size, value);
    for (unsigned lane = 0; lane < warp_size; lane++) {
      file[block_threads].at[lane] = threads;
      file[grid_blocks].at[lane] = blocks;
      file[lane_index].at[lane] = lane;
      file[lanes_from].at[lane] = all_lanes << lane;
      file[lanes_below].at[lane] = ~(all_lanes << lane);
      file[lanes_above].at[lane] = all_lanes << lane << 1;
      file[lanes_up_to].at[lane] = ~(all_lanes << lane << 1);
    }
    return file.data();
  }

  const Kernel *kernel = nullptr;
  unsigned blocks = 0, threads = 0;
  std::deque<std::vector<Lanes>> files;
  size_t used = 0;
  std::vector<Lanes *> spare;
};

void start(Warp &warp, RegisterFiles &files) {
  warp.registers = files.take();
  warp.groups.assign(1, {0, warp.live, false});
  assign(warp.registers[thread_index], all_lanes,
         [&](Word lane) { return warp.first_thread + lane; });
  std::fill_n(warp.registers[block_index].at, warp_size, warp.block->index);
}

/* Returns the barrier at which the warps that are left wait, or NULL if none is left. */
const Instruction *run_to_barrier(std::vector<Warp> &warps, RegisterFiles &files) {
  const Instruction *barrier = nullptr;
  turn++;
  for (size_t i = 0; i < warps.size(); i++) {
    Warp &warp = warps[(turn + i) % warps.size()];
    if (warp.live == 0)
      continue;
    if (!warp.registers)
      start(warp, files);
    running = &warp;
    run_warp(warp);
    if (warp.live == 0)
      files.give_back(warp.registers);
    else if (barrier && barrier != warp.current)
      emulator::fault("deadlock: a block's warps are at different barriers");
    else
      barrier = warp.current;
  }
  running = nullptr;
  return barrier;
}

/* A barrier that reduces a predicate makes its result from how many threads hold it. */
void reduce(std::vector<Warp> &warps, const Instruction &barrier) {
  Word holding = 0;
  Word threads = 0;
  for (const Warp &warp : warps)
    if (warp.live != 0) {
      holding += std::popcount(where_true(warp.operand(barrier, 2)) & warp.live);
      threads += std::popcount(warp.live);
    }
  for (Warp &warp : warps)
    if (warp.live != 0) {
      std::fill_n(warp.registers[discarded].at, warp_size, threads << 32 | holding);
      barrier.step(warp, barrier, warp.live);
    }
}

void run_block(Block &block, unsigned threads, std::vector<Warp> &warps, RegisterFiles &files) {
  std::fill(block.shared.begin(), block.shared.end(), static_cast<char>(emulator::poison));
  std::fill(block.local.begin(), block.local.end(), static_cast<char>(emulator::poison));
  for (unsigned i = 0; i < warps.size(); i++) {
    warps[i].block = &block;
    warps[i].first_thread = i * warp_size;
    warps[i].registers = nullptr;
    warps[i].live = all_lanes >> (warp_size - std::min(warp_size, threads - i * warp_size));
  }
  while (const Instruction *barrier = run_to_barrier(warps, files))
    if (barrier->step)
      reduce(warps, *barrier);
}

} // namespace

void run_grid(const Kernel &kernel, unsigned blocks, unsigned threads, char *parameters,
              Counts &counts) {
  static RegisterFiles files;
  files.begin(kernel, blocks, threads);
  Block block = {};
  block.kernel = &kernel;
  block.counts = &counts;
  block.parameters = parameters;
  block.shared.resize(kernel.shared_bytes);
  std::vector<Warp> warps((threads + warp_size - 1) / warp_size);
  block.local.resize(kernel.local_bytes * warps.size() * warp_size);
  counts.launches++;
  for (; block.index < blocks; block.index++)
    run_block(block, threads, warps, files);
}

} // namespace ptx

const char *emulator::device_name() {
  return "emulated PTX";
}

void emulator::set_seed(uint64_t seed) {
  ptx::turn = seed;
}

void emulator::print_position() {
  if (const ptx::Warp *warp = ptx::running)
    fprintf(stderr, " (block %u, warp %u, at \"%s\" in %s)", warp->block->index,
            warp->first_thread / ptx::warp_size, std::string(warp->current->text).c_str(),
            warp->block->kernel->name.c_str());
}
