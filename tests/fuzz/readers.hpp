#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace plcmc::fuzz {

/// One kind of input file, with all the code that is the first to rely on its content.
struct Reader {
  const char* name;
  /// Inputs that it accepts.
  std::vector<std::string> (*seeds)();
  /// False if the bytes are refused as bad input. Any exception that escapes is a defect.
  bool (*accepts)(std::string_view bytes);
};

std::span<const Reader> readers();

}  // namespace plcmc::fuzz
