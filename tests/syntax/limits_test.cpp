// The limits that lie past the parser, through the front end as a whole.

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "frontend/frontend.hpp"
#include "syntax/outline.hpp"

namespace plcmc::test {
namespace {

/// `pattern` for each number below `count`, with {0} as that number and {1} as the next.
std::string numbered(const char* pattern, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
  return text;
}

std::string program(const std::string& variables, const std::string& body = "") {
  return "PROGRAM P VAR n : INT; " + variables + " END_VAR " + body + " END_PROGRAM\n";
}

/// The first error, or nothing if the system loads.
std::string refusalOf(const std::string& source, const std::string& system = "") {
  const std::string head = "sources = ['p.st']\n[plc.A]\nprograms = ['P']\ncycle = '10ms'\n";
  try {
    frontend::load({"system.toml"}, {.inMemory = {{"system.toml", head + system}, {"p.st", source}}});
  } catch (const InputError& error) {
    for (const Diagnostic& diagnostic : error.diagnostics) {
      if (diagnostic.severity != Severity::Error) continue;
      CHECK(diagnostic.line > 0);
      return diagnostic.message;
    }
  }
  return "";
}

std::string callChain(int depth, const char* body) {
  return numbered((std::string("FUNCTION F{0} : INT ") + body + " END_FUNCTION\n").c_str(), depth) +
         fmt::format("FUNCTION F{} : INT END_FUNCTION\n", depth) + program("", "n := F0();");
}

std::string instanceChain(int depth, const char* names) {
  return numbered((std::string("FUNCTION_BLOCK B{0} VAR ") + names + " : B{1}; END_VAR END_FUNCTION_BLOCK\n")
                      .c_str(),
                  depth) +
         fmt::format("FUNCTION_BLOCK B{} VAR x : INT; END_VAR END_FUNCTION_BLOCK\n", depth) +
         program("b : B0;");
}

}  // namespace

TEST_CASE("a program past a limit is refused, with the place and the limit") {
  using Catch::Contains;
  CHECK_THAT(refusalOf(program("a : ARRAY[0..2000000000, 0..2000000000, 0..9] OF INT;")),
             Contains("4000000"));
  CHECK_THAT(refusalOf(program("a, b, c, d, e, f : ARRAY[1..3000000] OF INT;")), Contains("000000"));
  CHECK_THAT(refusalOf(program("s : STRING(100000);")), Contains("65535"));
  CHECK_THAT(refusalOf(instanceChain(100, "b")), Contains("64"));
  CHECK_THAT(refusalOf(instanceChain(40, "a, b")), Contains("200000"));
  CHECK_THAT(refusalOf(callChain(100, "F{0} := F{1}();")), Contains("64"));
  CHECK_THAT(refusalOf(callChain(40, "F{0} := F{1}() + F{1}();")), Contains("1500000"));
  CHECK_THAT(refusalOf(program("", "n := MAX(n" + repeated(", n", 20'000) + ");")), Contains("10000"));
}

TEST_CASE("a system file past a limit is refused, with the place and the limit") {
  using Catch::Contains;
  const std::string source = program("");
  CHECK_THAT(refusalOf(source, numbered("[plc.T{0}]\nprograms = ['P']\ncycle = '10ms'\n", 64)),
             Contains("64"));
  CHECK_THAT(refusalOf(source, "[params]\n" + numbered("p{0} = 1\n", 10'001)), Contains("10000"));
  CHECK_THAT(refusalOf(source, "[params]\np = " + repeated("[", 5000) + repeated("]", 5000)),
             Contains("256"));
  CHECK_THAT(refusalOf(source, "[params" + repeated(".a", 5000) + "]"), Contains("32"));
  CHECK_THAT(refusalOf(source, "[plant.x]\ninit = 0\nflow = 'x + (t ** 100) ** 100'"), Contains("128"));
  CHECK_THAT(refusalOf(source, numbered("[plant.x{0}]\ninit = 1\nrate = '-x{0}'\n", 65)), Contains("64"));
}

TEST_CASE("long and deep programs below the limits load") {
  const std::size_t depth = frontend::syntax::kMaxNesting - 2;
  CHECK(refusalOf(program("b : BOOL;", "b := b" + repeated(" OR n = 1", 3000) + ";")).empty());
  CHECK(
      refusalOf(program("", "IF n = 0 THEN ;" + numbered(" ELSIF n = {0} THEN n := {1};", 3000) + " END_IF"))
          .empty());
  CHECK(refusalOf(program("", repeated("IF n > 0 THEN ", depth) + "n := 0;" + repeated(" END_IF", depth)))
            .empty());
  CHECK(
      refusalOf(program("", "n := " + repeated("n + (", depth) + "1" + repeated(")", depth) + ";")).empty());
  CHECK(refusalOf(instanceChain(50, "b")).empty());
  CHECK(refusalOf(callChain(50, "F{0} := F{1}();")).empty());
}

}  // namespace plcmc::test
