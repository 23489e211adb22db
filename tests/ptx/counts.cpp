/* The table of counts: a line for each kernel that ran, with tabs between the fields. */

#include "tests/emulator/stream.hpp"
#include "tests/ptx/kernel.hpp"

#include <cstdlib>
#include <cxxabi.h>
#include <fstream>
#include <map>

namespace ptx {

namespace {

std::string demangled(const std::string &name) {
  char *text = abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr);
  std::string result = text ? text : name;
  free(text);
  return result;
}

void write_row(std::ostream &out, const std::string &name, const Counts &counts) {
  out << name << '\t' << counts.launches << '\t' << counts.instructions << '\t'
      << counts.lane_instructions << '\t' << counts.requests << '\t' << counts.sectors << '\n';
}

struct Table {
  std::map<std::string, Counts> rows;

  ~Table() {
    const char *path = getenv("GPART_EMULATOR_COUNTS");
    if (!path)
      return;
    std::ofstream out(path);
    out << "kernel\tlaunches\tinstructions\tlane_instructions\trequests\tsectors\n";
    for (const auto &[name, counts] : rows)
      write_row(out, demangled(name), counts);
    write_row(out, "fills and copies", {0, 0, 0, 0, gpart_emulator_counters.moved_sectors});
    if (!out.flush())
      emulator::fault("cannot write the counts to %s", path);
  }
};

} // namespace

Counts &counts_of(const std::string &kernel_name) {
  static Table table;
  return table.rows[kernel_name];
}

} // namespace ptx
