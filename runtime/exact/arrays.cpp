#include <algorithm>
#include <vector>

#include "runtime/exact/numbers.hpp"
#include "runtime/exact/term.hpp"

namespace plcmc {
namespace {

struct IndexRange {
  std::int64_t first = 0;
  std::int64_t last = -1;
};

/// The elements that `index` may name.
IndexRange indexRange(Value index, std::uint32_t length) {
  const Bounds bounds = boundsOf(index);
  IndexRange range{0, std::int64_t{length} - 1};
  const Value last = Value::integer(range.last);
  if (bounds.low && compareNumbers(*bounds.low, last) > 0) return {};
  if (bounds.high && sign(*bounds.high) < 0) return {};
  if (bounds.low && sign(*bounds.low) > 0) range.first = *roundedUp(*bounds.low).toInteger();
  if (bounds.high && compareNumbers(*bounds.high, last) < 0)
    range.last = *roundedDown(*bounds.high).toInteger();
  return range;
}

/// A balanced tree, so that it is shallow and runs of equal elements collapse.
Value elementIn(const Word* array, IndexRange range, Type element, Value index) {
  if (range.first == range.last) return Value::fromWord(array[range.first]);
  const std::int64_t middle = (range.first + range.last) / 2;
  const Value lower = elementIn(array, {range.first, middle}, element, index);
  const Value upper = elementIn(array, {middle + 1, range.last}, element, index);
  if (lower == upper) return lower;
  return apply(Op::Select, element, lessOrEqual(index, Value::integer(middle)), lower, upper);
}

}  // namespace

Value loadElement(const Word* array, std::uint32_t length, Type element, Value index) {
  if (index.isConstant()) {
    const std::int64_t at = index.toInteger().value_or(-1);
    return at >= 0 && at < length ? Value::fromWord(array[at]) : Value();
  }
  const IndexRange range = indexRange(index, length);
  if (range.first > range.last) return {};
  const Value inside = both(lessOrEqual(Value(), index), less(index, Value::integer(length)));
  return apply(Op::Select, element, inside, elementIn(array, range, element, index), Value());
}

void storeElement(Word* array, std::uint32_t length, Type element, Value index, Value value) {
  if (index.isConstant()) {
    const std::int64_t at = index.toInteger().value_or(-1);
    if (at >= 0 && at < length) array[at] = value.word();
    return;
  }
  const IndexRange range = indexRange(index, length);
  for (std::int64_t at = range.first; at <= range.last; ++at) {
    const Value here = equal(index, Value::integer(at));
    array[at] = apply(Op::Select, element, here, value, Value::fromWord(array[at])).word();
  }
}

}  // namespace plcmc
