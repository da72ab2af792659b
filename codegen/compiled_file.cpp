#include "codegen/compiled_file.hpp"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>

#include "ir/diagnostics.hpp"
#include "ir/serialize.hpp"
#include "runtime/exact/value_codec.hpp"
#include "runtime/support/files.hpp"

// Every version of the format has the same envelope: the magic bytes, the version, a body, and the checksum
// of all three. So a damaged file is never mistaken for one from a later release.

namespace plcmc::codegen {
namespace {

/// As in PNG, these bytes do not survive a transfer in text mode.
constexpr std::string_view kMagic = "\x89PLCM\r\n\x1a";
constexpr std::size_t kChecksumBytes = sizeof(XXH128_canonical_t);

constexpr std::array kStoredOptions{
    &ir::PrepareOptions::foldConstants,   &ir::PrepareOptions::slice,
    &ir::PrepareOptions::clearDead,       &ir::PrepareOptions::lazyChoices,
    &ir::PrepareOptions::symbolicChoices, &ir::PrepareOptions::stopAtEveryStatement,
    &ir::PrepareOptions::coverage,        &ir::PrepareOptions::keepPlant,
};

std::string checksumOf(std::string_view bytes) {
  XXH128_canonical_t canonical;
  XXH128_canonicalFromHash(&canonical, XXH3_128bits(bytes.data(), bytes.size()));
  return {std::begin(canonical.digest), std::end(canonical.digest)};
}

/// Checks the envelope, and gives a reader at the start of the body.
ByteReader unseal(std::string_view bytes) {
  if (!bytes.starts_with(kMagic)) throw DamagedData("it is damaged, or is not a compiled model");
  if (bytes.size() <= kMagic.size() + kChecksumBytes) throw DamagedData("it is damaged: it is cut short");
  const std::string_view covered = bytes.substr(0, bytes.size() - kChecksumBytes);
  if (checksumOf(covered) != bytes.substr(covered.size())) {
    throw DamagedData("it is damaged: its checksum is wrong");
  }
  ByteReader in(covered.substr(kMagic.size()));
  if (const std::uint64_t version = in.number(); version != kCompiledFileVersion) {
    throw DamagedData(fmt::format("it has format {}, and this release of plcmc reads format {}", version,
                                  kCompiledFileVersion));
  }
  return in;
}

void writeCode(ByteWriter& out, const MachineCode& code) {
  out.text(code.target);
  out.text(code.object);
  out.number(code.constants.size());
  ValueWriter values(out);
  for (const Value constant : code.constants) values.write(constant);
}

MachineCode readCode(ByteReader& in) {
  MachineCode code;
  code.target = in.text();
  code.object = in.text();
  ValueReader values(in);
  for (std::size_t left = in.count(); left > 0; --left) code.constants.push_back(values.read());
  return code;
}

}  // namespace

std::string sealCompiledFile(std::string_view body, std::uint32_t version) {
  ByteWriter out;
  out.bytes() = kMagic;
  out.number(version);
  out.bytes() += body;
  return out.bytes() + checksumOf(out.bytes());
}

std::string encode(const CompiledFile& file) {
  ByteWriter out;
  out.text(file.release);
  out.text(file.recipe);
  out.number(kStoredOptions.size());
  for (const auto option : kStoredOptions) out.number(file.options.*option ? 1 : 0);
  ir::writeModule(out, file.module);
  out.number(file.fingerprint);
  writeCode(out, file.code);
  return sealCompiledFile(out.bytes());
}

CompiledFile decodeCompiledFile(std::string_view bytes) {
  ByteReader in = unseal(bytes);
  CompiledFile file;
  file.release = in.text();
  file.recipe = in.text();
  // Options that are newer than the file keep their defaults.
  const std::size_t optionCount = in.below(kStoredOptions.size() + 1);
  for (std::size_t i = 0; i < optionCount; ++i) file.options.*kStoredOptions.at(i) = in.below(2) != 0;
  file.module = ir::readModule(in);
  file.fingerprint = in.number();
  file.code = readCode(in);
  if (!in.atEnd()) throw DamagedData("it has bytes past its end");
  return file;
}

CompiledFile readCompiledFile(const std::string& path) {
  try {
    return decodeCompiledFile(readFile(path, kMaxCompiledFileBytes));
  } catch (const FileError& error) {
    throw InputError(error.what());
  } catch (const DamagedData& damage) {
    const std::string message =
        fmt::format("cannot load this file: {}; compile the model again", damage.what());
    throw InputError({Diagnostic{.path = path, .message = message}});
  }
}

}  // namespace plcmc::codegen
