#include "runtime/exact/apply_parts.hpp"
#include "runtime/exact/numbers.hpp"
#include "runtime/exact/term_builder.hpp"

namespace plcmc {

Value applyToTerms(Op, Type, Value, Value, Value) { throw std::logic_error("terms are not supported"); }
Value rebuild(const Term&, std::vector<Value>) { throw std::logic_error("terms are not supported"); }
std::string termToString(Value) { throw std::logic_error("terms are not supported"); }
bool isIntegral(Value value) { return value.isTerm() ? termOf(value).sort != Sort::Real : isWhole(value); }
Bounds boundsOf(Value value) { return value.isTerm() ? termOf(value).bounds : Bounds{value, value}; }

}  // namespace plcmc
