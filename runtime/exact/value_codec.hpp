#pragma once

#include <unordered_map>
#include <vector>

#include "runtime/exact/value.hpp"
#include "runtime/support/bytes.hpp"

namespace plcmc {

/// Writes values so that another process can read them. A subterm that recurs is written once.
class ValueWriter {
 public:
  explicit ValueWriter(ByteWriter& out) : out_(out) {}
  void write(Value value);

 private:
  ByteWriter& out_;
  std::unordered_map<Word, std::uint64_t> written_;
};

/// Throws DamagedData on anything that a ValueWriter does not write.
class ValueReader {
 public:
  explicit ValueReader(ByteReader& in) : in_(in) {}
  Value read();

 private:
  ByteReader& in_;
  std::vector<Value> known_;
};

}  // namespace plcmc
