/* Finding PTX in what nvcc embeds in an object. With -lineinfo, each cubin has a section that holds
 * the very text from which ptxas made it. */
#include "tests/emulator/stream.hpp"
#include "tests/ptx/kernel.hpp"

#include <algorithm>
#include <cstring>
#include <elf.h>

namespace ptx {

namespace {

struct FatbinHeader {
  uint32_t magic;
  uint16_t version, header_bytes;
  uint64_t bytes;
};

struct ImageHeader {
  uint16_t kind, version;
  uint32_t header_bytes;
  uint64_t bytes;
  uint32_t packed_bytes, unused, code_version, architecture;
};

constexpr uint32_t fatbin_magic = 0xBA55ED50;
constexpr uint16_t cubin_kind = 2;
constexpr uint32_t architecture = 80;

template <class T> T read(const char *at) {
  T value;
  memcpy(&value, at, sizeof value);
  return value;
}

std::string cubin_of(const char *fatbin) {
  const auto header = read<FatbinHeader>(fatbin);
  const char *at = fatbin + header.header_bytes;
  for (const char *end = at + header.bytes; header.magic == fatbin_magic && at < end;) {
    const auto image = read<ImageHeader>(at);
    if (image.kind == cubin_kind && image.architecture == architecture)
      return {at + image.header_bytes, image.bytes};
    at += image.header_bytes + image.bytes;
  }
  emulator::fault("the module has no code for sm_%u", architecture);
}

std::string section_of(const std::string &cubin, std::string_view name) {
  if (!cubin.starts_with(ELFMAG))
    emulator::fault("a cubin is compressed: build with -Xfatbin=-compress=false");
  const auto file = read<Elf64_Ehdr>(cubin.data());
  const auto section = [&](size_t index) {
    return read<Elf64_Shdr>(&cubin[file.e_shoff + index * file.e_shentsize]);
  };
  const char *names = &cubin[section(file.e_shstrndx).sh_offset];
  for (size_t i = 0; i < file.e_shnum; i++)
    if (name == names + section(i).sh_name)
      return cubin.substr(section(i).sh_offset, section(i).sh_size);
  emulator::fault("a cubin holds no PTX: build with -lineinfo");
}

} // namespace

std::string ptx_of(const void *fatbin) {
  std::string text = section_of(cubin_of(static_cast<const char *>(fatbin)), ".nv_debug_ptx_txt");
  std::replace(text.begin(), text.end(), '\0', '\n');
  return text;
}

} // namespace ptx
