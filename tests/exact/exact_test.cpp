#include <catch2/catch.hpp>
#include <thread>

#include "exact/random_terms.hpp"
#include "runtime/exact/intervals.hpp"
#include "runtime/exact/rational.hpp"
#include "runtime/exact/value_codec.hpp"

namespace plcmc::test {
namespace {

constexpr Type kBool = Type::boolean();
constexpr Type kReal = Type::real();
constexpr Type kText = Type::string();
constexpr Type kI8 = Type::integer(8, true);
constexpr Type kU8 = Type::integer(8, false);
constexpr Type kI16 = Type::integer(16, true);
constexpr Type kI64 = Type::integer(64, true);
constexpr Type kU64 = Type::integer(64, false);

Value constantFrom(std::string_view text) {
  if (text.starts_with('\'')) return Value::string(text.substr(1, text.size() - 2));
  return text.empty() ? Value() : number(text);
}

std::string encoded(Value value) {
  ByteWriter bytes;
  ValueWriter(bytes).write(value);
  return bytes.bytes();
}

Value decoded(std::string_view text) {
  ByteReader bytes(text);
  return ValueReader(bytes).read();
}

}  // namespace

TEST_CASE("operations on constants") {
  struct Row {
    Op op;
    Type type;
    std::string_view expected, a, b, c;
  };
  const std::vector<Row> rows{
      {Op::Add, kI8, "-128", "127", "1"},
      {Op::Neg, kU8, "255", "1"},
      {Op::Mul, kU64, "1", "18446744073709551615", "18446744073709551615"},
      {Op::Div, kI8, "-2", "-7", "3"},
      {Op::Div, kI64, "-9223372036854775808", "-9223372036854775808", "-1"},
      {Op::Div, kU64, "9223372036854775807", "18446744073709551615", "2"},
      {Op::Div, kI8, "0", "5", "0"},
      {Op::Mod, kI8, "-1", "-7", "3"},
      {Op::Mod, kI8, "0", "5", "0"},
      {Op::Not, kU8, "250", "5"},
      {Op::Not, kBool, "0", "1"},
      {Op::Shl, kI8, "-128", "1", "7"},
      {Op::Shl, kU8, "0", "1", "8"},
      {Op::Shr, kI8, "127", "-1", "1"},
      {Op::Shr, kU8, "0", "128", "-1"},
      {Op::Div, kReal, "1/7", "1", "7"},
      {Op::Mul, kReal, "1", "1/7", "7"},
      {Op::Add, kReal, "340000000000", "170000000000", "170000000000"},
      {Op::Lt, kBool, "1", "-1e30", "0.1"},
      {Op::Le, kBool, "0", "1/7", "0.142857"},
      {Op::Convert, kI8, "-2", "-2.9"},
      {Op::Convert, kU8, "44", "300"},
      {Op::Convert, kBool, "1", "0.5"},
      {Op::Round, kReal, "2", "2.5"},
      {Op::Round, kReal, "-4", "-3.5"},
      {Op::Trunc, kReal, "-1", "-13/7"},
      {Op::Pow, kReal, "100", "0.1", "-2"},
      {Op::Pow, kReal, "3", "9", "0.5"},
      {Op::Sqrt, kReal, "6369051672525773/4503599627370496", "2"},
      {Op::Sqrt, kReal, "0", "-1"},
      {Op::Exp, kReal, "0", "1000"},
      {Op::Log10, kReal, "-3", "0.001"},
      {Op::Lt, kBool, "1", "''", "'a'"},
      {Op::Length, kI16, "3", "'aéz'"},
      {Op::Concat, kText, "'ab'", "'a'", "'b'"},
      {Op::Substring, kText, "'éz'", "'aéz'", "1", "9"},
      {Op::Substring, kText, "'a'", "'aéz'", "-1", "2"},
      {Op::Find, kI16, "3", "'aéz'", "'z'"},
      {Op::Upper, kText, "'AéZ'", "'aéz'"},
      {Op::RealText, kText, "'-3.0'", "-3"},
      {Op::RealText, kText, "'0.3333333333333333'", "1/3"},
      {Op::TextToNumber, kReal, "-150", "' -1.5e2 m'"},
      {Op::TextToNumber, kReal, "12", "'12eggs'"},
      {Op::CharacterAt, kI16, "8364", "'a€'", "1"},
      {Op::Character, kText, "'€'", "8364"},
  };
  for (const Row& row : rows) {
    CAPTURE(name(row.op), row.a, row.b);
    CHECK(apply(row.op, row.type, constantFrom(row.a), constantFrom(row.b), constantFrom(row.c)) ==
          constantFrom(row.expected));
  }
}

TEST_CASE("numbers are read and printed exactly") {
  for (const char* text : {"0", "-12", "0.25", "-0.001", "1/3", "-22/7", "100000000000000000000.5"}) {
    CHECK(toString(number(text)) == text);
  }
  for (const char* text : {"", "-", ".", "1/0", "1e", "1e999999999999", "0x10", "1 "})
    CHECK(!Value::parse(text));
  CHECK(number("0.1").toDouble() == 0.1);
  CHECK(number("1e-30").toDouble() == 1e-30);
}

TEST_CASE("the inline paths agree with GMP") {
  std::mt19937_64 random(1);
  const auto draw = [&] {
    const auto numerator = static_cast<std::int64_t>(random()) >> (random() % 64);
    return Value::fraction(numerator, std::array<std::int64_t, 5>{1, 10, 3, 7, 1000000}[random() % 5]);
  };
  for (int i = 0; i < 3000; ++i) {
    const Value a = draw();
    const Value b = draw();
    const mpq_class x = toRational(a);
    const mpq_class y = toRational(b);
    CAPTURE(a, b);
    REQUIRE((a + b == fromRational(x + y) && a - b == fromRational(x - y) && a * b == fromRational(x * y)));
    REQUIRE((y == 0 || a / b == fromRational(x / y)));
    REQUIRE((less(a, b).isTrue() == (x < y) && roundedDown(a) == fromRational(floorOf(x))));
  }
}

TEST_CASE("a number of absurd size is refused") {
  const auto squareForEver = [] {
    for (Value x = number("1.1"); !x.isFalse();) x = x * x;
  };
  CHECK_THROWS_AS(squareForEver(), NumberTooLarge);
}

TEST_CASE("threads intern one copy of each value") {
  const auto fill = [](std::vector<Value>& out) {
    for (int i = 1; i < 3000; ++i) out.push_back(choice(7, kReal) * Value::fraction(i, 1009));
  };
  std::vector<Value> first;
  std::vector<Value> second;
  std::thread other(fill, std::ref(first));
  fill(second);
  other.join();
  CHECK((first == second));
}

TEST_CASE("random terms agree with constant arithmetic, stay in their bounds and survive the codec") {
  for (unsigned seed = 0; seed < 120; ++seed) {
    RandomTerms terms(seed, seed % 2 == 0);
    for (int step = 0; step < 40; ++step) {
      const Sample sample = terms.next();
      const Value copy = decoded(encoded(sample.term));
      CAPTURE(seed, step, sample.term);
      bool agrees = true;
      for (std::size_t i = terms.below(12); i < terms.points().size(); i += 12) {
        agrees = agrees && terms.points()[i].evaluate(sample.term) == sample.values[i] &&
                 (copy == sample.term || terms.points()[i].evaluate(copy) == sample.values[i]);
      }
      REQUIRE(agrees);
      const auto isInside = [&](Value value) { return isWithin({value, value}, boundsOf(sample.term)); };
      REQUIRE(std::all_of(sample.values.begin(), sample.values.end(), isInside));
    }
  }
}

TEST_CASE("terms take normal forms") {
  const Value x = choice(0, kReal);
  const Value y = choice(1, kReal);
  const Value small = choice(2, kI16, number("0"), number("100"));
  const Value wide = choice(3, kI16);
  const Value p = choice(4, kBool);
  const Value q = choice(5, kBool);
  const Value two = number("2");
  CHECK(x + y - x == y);
  CHECK(less(x * two, y * two) == negation(lessOrEqual(y, x)));
  CHECK(apply(Op::Add, kI16, small, kUnity) == small + kUnity);
  CHECK(apply(Op::Sub, kI16, apply(Op::Add, kI16, wide, two), two) == wide);
  CHECK(both(lessOrEqual(x, two), lessOrEqual(two, x)) == equal(x, two));
  CHECK(either(both(p, q), both(p, negation(q))) == p);
  CHECK(equal(apply(Op::Select, kI16, p, two, kUnity), two) == p);
  CHECK(apply(Op::Select, kReal, p, x + kUnity, x) == x + p);
  CHECK(boundsOf(apply(Op::Select, kReal, less(x, two), x, two)).high == two);
  CHECK(lessOrEqual(apply(Op::Round, kReal, x), kUnity) == less(x, number("1.5")));
  CHECK(beyond(both(p, q), both(p, negation(q))) == q);
  CHECK(boundsOf(apply(Op::Sqrt, kReal, small)) == Bounds{Value(), number("10")});
}

TEST_CASE("arrays are read and written at a symbolic index") {
  const Value index = choice(0, kI8);
  std::vector<Word> array;
  for (int i = 0; i < 5; ++i) array.push_back(Value::integer(10 + i).word());
  const Value before = loadElement(array.data(), 5, kI16, index);
  storeElement(array.data(), 5, kI16, index + kUnity, number("7"));
  for (int at = -2; at < 7; ++at) {
    const Assignment point{{{termOf(index).name, Value::integer(at)}}};
    CHECK(point.evaluate(before) == Value::integer(at >= 0 && at < 5 ? 10 + at : 0));
    CHECK(point.evaluate(Value::fromWord(array[3])) == Value::integer(at == 2 ? 7 : 13));
  }
}

TEST_CASE("a long chain needs no deep recursion") {
  const Value start = choice(0, kI16);
  Value chain = start;
  Value expected = number("5");
  for (int i = 0; i < 15000; ++i) {
    chain = apply(Op::Xor, kI16, apply(Op::Mul, kI16, chain, number("3")), Value::integer(i));
    expected = apply(Op::Xor, kI16, apply(Op::Mul, kI16, expected, number("3")), Value::integer(i));
  }
  CHECK(Assignment{{{termOf(start).name, number("5")}}}.evaluate(chain) == expected);
  CHECK(decoded(encoded(chain)) == chain);
  CHECK(toString(chain).size() < 5000);
}

TEST_CASE("damaged bytes are refused or read as some value") {
  for (const Value value : {number("1e30"), number("-1/7"), Value::string("text")})
    CHECK(decoded(encoded(value)) == value);
  RandomTerms terms(3, true);
  int refused = 0;
  for (int i = 0; i < 2000; ++i) {
    std::string bytes = encoded(i % 10 == 0 ? number("1/7") : terms.next().term);
    bytes[terms.below(bytes.size())] = static_cast<char>(terms.below(i % 2 == 0 ? 20 : 256));
    try {
      decoded(bytes);
    } catch (const DamagedData&) {
      ++refused;
    }
    if (i % 50 == 0) terms = RandomTerms(static_cast<unsigned>(i), true);
  }
  CHECK(refused > 500);
}

}  // namespace plcmc::test
