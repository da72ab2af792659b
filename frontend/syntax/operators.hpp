#pragma once

#include <optional>
#include <string_view>

#include "frontend/syntax/tree.hpp"

namespace plcmc::frontend::syntax {

/// The binary operator that is spelt so, in any letter case.
std::optional<Operator> binaryOperator(std::string_view text);

/// Higher binds tighter.
int precedence(Operator op);

}  // namespace plcmc::frontend::syntax
