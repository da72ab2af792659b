#include <catch2/catch.hpp>

#include "language/bench.hpp"

namespace plcmc::test {
namespace {

struct Computation {
  const char* type;
  const char* expression;
  const char* expected;
};

constexpr const char* kOperands =
    "s : SINT := -128; i : INT := 32767; m : INT := -7; u : UINT := 65535; d : DINT := 2147483647; "
    "ud : UDINT := 4000000000; l : LINT := 9223372036854775807; ul : ULINT := 18446744073709551615; "
    "b : BYTE := 16#81; w : WORD := 16#FFFF; zero : INT; r : REAL := 2.5; yes : BOOL := TRUE; "
    "t : TIME := T#1.5s; text : STRING := 'abcdef'; at1 : DT := DT#2024-02-29-13:14:15; ";

void checkAll(const std::vector<Computation>& rows, const frontend::LoadOptions& options = {}) {
  for (const auto& [type, expression, expected] : rows) {
    CAPTURE(type, expression);
    const std::string source =
        program(std::string(kOperands) + "x : " + type + ";", std::string("x := ") + expression + ";");
    CHECK(run(source, "x", {""}, options) == expected);
  }
}

TEST_CASE("integers wrap at 32 bits or their widest operand, and again when stored") {
  checkAll({{"INT", "i + 1", "-32768"},
            {"DINT", "i + 1", "32768"},
            {"LINT", "d + 1", "-2147483648"},
            {"LINT", "d + LINT#1", "2147483648"},
            {"LINT", "l + 1", "-9223372036854775808"},
            {"LINT", "u * u + u + u + 1", "0"},
            {"LINT", "u + m", "65528"},
            {"LINT", "ud + m", "3999999993"},
            {"LINT", "b - 130", "4294967295"},
            {"LINT", "d + 3000000000", "5147483647"},
            {"DINT", "-s", "128"},
            {"INT", "m / 2", "-3"},
            {"INT", "m MOD 2", "-1"},
            {"REAL", "7 / 2", "3"},
            {"REAL", "7 / 2.0", "3.5"},
            {"REAL", "1.0 / 3", "1/3"},
            {"BOOL", "ul > m AND ud > m AND u <> -1", "TRUE"},
            {"REAL", "-2 ** 2", "4"},
            {"REAL", "2 ** -1", "0.5"},
            {"DINT", "m ** 3", "-343"},
            {"INT", "INT#16#FFFF", "-1"}});
}

TEST_CASE("bit operations keep their operand's width") {
  checkAll({{"WORD", "NOT b", "16#7E"},
            {"BOOL", "NOT (b AND 16#0F) = 16#FE", "TRUE"},
            {"WORD", "w AND NOT 16#0F", "16#FFF0"},
            {"BOOL", "(w AND 16#FF00) = NOT 16#FF", "TRUE"},
            {"WORD", "SHL(b, 1)", "16#02"},
            {"DWORD", "SHL(1, 20)", "16#100000"},
            {"BYTE", "SHR(b, 8)", "16#00"},
            {"INT", "SHR(m, 1)", "32764"},
            {"BYTE", "ROL(b, 1)", "16#03"},
            {"BYTE", "ROR(b, 9)", "16#C0"},
            {"BYTE", "ROL(b, 0)", "16#81"},
            {"BOOL", "b.7 AND NOT b.6 AND m.15", "TRUE"},
            {"BYTE", "ud.%B3", "16#EE"},
            {"INT", "WORD_BCD_TO_INT(16#1234)", "1234"},
            {"WORD", "INT_TO_BCD(987)", "16#987"}});
}

TEST_CASE("conversions") {
  checkAll({{"INT", "REAL_TO_INT(r)", "2"},
            {"INT", "REAL_TO_INT(r + 1)", "4"},
            {"INT", "TRUNC(-r)", "-2"},
            {"INT", "FLOOR(-r) * 10 + CEIL(r)", "-27"},
            {"SINT", "INT_TO_SINT(i)", "-1"},
            {"DINT", "INT_TO_DINT(i + 1)", "-32768"},
            {"REAL", "TO_REAL(m)", "-7"},
            {"BOOL", "INT_TO_BOOL(m) AND NOT REAL_TO_BOOL(0.0)", "TRUE"},
            {"INT", "BOOL_TO_INT(yes)", "1"},
            {"DINT", "TIME_TO_DINT(t)", "1500"},
            {"TIME", "REAL_TO_TIME(r)", "T#2ms"},
            {"LINT", "LTIME_TO_LINT(LTIME#1us)", "1000"},
            {"UDINT", "DT_TO_UDINT(at1)", "1709212455"},
            {"BOOL", "DT_TO_DATE(at1) = D#2024-02-29 AND DT_TO_TOD(at1) = TOD#13:14:15", "TRUE"},
            {"STRING", "INT_TO_STRING(m)", "'-7'"},
            {"STRING", "BOOL_TO_STRING(yes)", "'TRUE'"},
            {"INT", "STRING_TO_INT('-12x')", "-12"},
            {"REAL", "STRING_TO_REAL('0.25')", "0.25"},
            {"STRING", "TIME_TO_STRING(t + T#1h)", "'T#1h1s500ms'"},
            {"STRING", "DT_TO_STRING(at1)", "'DT#2024-02-29-13:14:15'"},
            {"BYTE", "CHAR_TO_BYTE('A')", "16#41"}});
}

TEST_CASE("standard functions") {
  checkAll({{"INT", "ADD(1, m, 3) + MUL(IN2 := 2, IN1 := m, IN3 := 2)", "-31"},
            {"INT", "SUB(IN2 := 1, IN1 := m)", "-8"},
            {"BOOL", "GT(i, 3, m) AND NOT GT(i, m, 3)", "TRUE"},
            {"INT", "ABS(m) + MIN(3, m, 1) * MAX(m, 2)", "-7"},
            {"REAL", "LIMIT(0, r, 2)", "2"},
            {"INT", "SEL(yes, 1, 2)", "2"},
            {"INT", "MUX(m + 9, 10, 20, 30)", "30"},
            {"REAL", "SQRT(r + 3.75)", "2.5"},
            {"REAL", "SCALE_X(10, NORM_X(0, r, 10), 30)", "15"},
            {"INT", "SIZEOF(l) + SIZEOF(r)", "12"},
            {"TIME", "t * 2 + t / 3 - 0.5 * t", "T#2s750ms"},
            {"BOOL", "TOD#23:00 + T#2h = TOD#01:00", "TRUE"},
            {"TIME", "at1 - DT#2024-02-28-13:14:15", "T#1d"},
            {"BOOL", "CONCAT_DT(2024, 2, 29, 13, 14, 15, 0) = at1", "TRUE"},
            {"INT", "DAY_OF_WEEK(DT_TO_DATE(at1))", "4"}});
}

TEST_CASE("strings") {
  checkAll({{"INT", "LEN(text) * 10 + FIND(text, 'cd')", "63"},
            {"STRING", "CONCAT(LEFT(text, 2), RIGHT(text, 1), MID(text, 2, 3))", "'abfcd'"},
            {"STRING", "CONCAT(RIGHT(text, 9), LEFT(text, m))", "'abcdef'"},
            {"STRING", "MID(POS := 2, LEN := 1, STR := text)", "'b'"},
            {"STRING", "INSERT(text, 'X', 2)", "'abXcdef'"},
            {"STRING", "DELETE(text, 2, 2)", "'adef'"},
            {"STRING", "REPLACE(text, 'XY', 9, 5)", "'abcdXY'"},
            {"STRING(3)", "text", "'abc'"},
            {"WSTRING", "\"text\"", "'text'"},
            {"BOOL", "text < 'abd' AND text <> 'ABCDEF'", "TRUE"}});
}

TEST_CASE("faults") {
  checkAll({{"INT", "1 / zero", "fault at 2: division by zero"},
            {"INT", "1 MOD zero", "fault at 2: division by zero"},
            {"REAL", "r / zero", "fault at 2: division by zero"},
            {"TIME", "t / zero", "fault at 2: division by zero"},
            {"REAL", "zero ** m", "fault at 2: division by zero"},
            {"BOOL", "NOT yes AND 1 / zero = 1", "fault at 2: division by zero"},
            {"BOOL", "NOT yes AND_THEN 1 / zero = 1", "FALSE"},
            {"BOOL", "yes OR_ELSE 1 / zero = 1", "TRUE"},
            {"INT", "REAL_TO_INT(i + 0.5)", "fault at 2: value out of the range of INT"},
            {"UINT", "REAL_TO_UINT(-r)", "fault at 2: value out of the range of UINT"},
            {"INT(1..5)", "zero", "fault at 2: value out of the subrange 1..5"},
            {"INT(1..5)", "u + 2", "fault at 2: value out of the subrange 1..5"},
            {"INT", "MUX(m, 1, 2)", "fault at 2: MUX selector out of bounds 0..1"},
            {"REAL", "SQRT(m)", "fault at 2: SQRT has no finite value here"},
            {"INT", "BCD_TO_INT(w)", "fault at 2: a digit that is not BCD"}});
}

TEST_CASE("--check overflow") {
  checkAll({{"DINT", "i + 1", "fault at 2: overflow: the result does not fit INT"},
            {"DINT", "i + DINT#1", "32768"},
            {"INT", "i + DINT#1", "fault at 2: overflow: the value does not fit INT"},
            {"UINT", "m", "fault at 2: overflow: the value does not fit UINT"},
            {"LINT", "l + 1", "fault at 2: overflow: the result does not fit LINT"},
            {"ULINT", "ud * ud", "fault at 2: overflow: the result does not fit UDINT"},
            {"DINT", "b - 130", "fault at 2: overflow: the result does not fit BYTE"},
            {"DINT", "s / -1", "fault at 2: overflow: the result does not fit SINT"},
            {"DINT", "ABS(s)", "fault at 2: overflow: the result does not fit SINT"},
            {"SINT", "INT_TO_SINT(i)", "fault at 2: overflow: the value does not fit SINT"},
            {"BYTE", "WORD_TO_BYTE(w)", "16#FF"},
            {"WORD", "NOT 1", "16#FFFE"},
            {"INT", "i + m - 1", "32759"}},
           {.checkOverflow = true});
}

}  // namespace
}  // namespace plcmc::test
