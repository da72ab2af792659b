#include <catch2/catch.hpp>
#include <plcmc/plcmc.hpp>

namespace {

namespace api = plcmc::api;
using namespace std::chrono_literals;
using Catch::Contains;

std::string verdictsOf(const api::Report& report, const std::string& property) {
  std::string text;
  for (const api::Result& result : report.results) {
    if (result.property == property) text += toString(result.verdict) + " ";
  }
  return text;
}

TEST_CASE("one compilation answers several searches, and one search several bounds") {
  const api::System system = api::System::load({"models/ptpc/system.toml"});
  CHECK(system.cycle() == 10ms);
  CHECK(system.properties() == std::vector<std::string>{"in_range", "not_low", "no_fault"});
  api::CompiledSystem compiled = system.compile({"not_low"});

  const api::Report report = compiled.check({.bounds = {30ms, 10ms, 20ms}});
  CHECK(verdictsOf(report, "not_low") == "holds holds violated ");
  CHECK(verdictsOf(report, "in_range").empty());
  REQUIRE(report.runs.size() == 1);
  CHECK_THAT(report.runs.front().text, Contains("level"));
  CHECK_THAT(report.runs.front().trace, Contains("not_low"));

  const api::Report byDefault = compiled.check();
  CHECK(byDefault.results.front().bound == 20ms);
  CHECK(byDefault.runs.empty());
}

TEST_CASE("parameters last for one search") {
  api::CompiledSystem compiled = api::System::load({"models/ther/system.toml"}).compile();
  const api::Report cold = compiled.check({.parameters = {"params.loss=0.9"}});
  CHECK(verdictsOf(cold, "comfortable") == "violated ");
  CHECK_THAT(cold.runs.at(0).trace, Contains("params.loss=0.9"));
  CHECK(verdictsOf(compiled.check(), "comfortable") == "holds ");
}

TEST_CASE("an interrupted search claims nothing that it has not shown") {
  const std::atomic<bool> interrupt = true;
  const api::System system = api::System::load({"models/ptp/system.toml"});
  const api::Report report =
      system.compile({"conserved"}).check({.bounds = {api::kUnbounded}, .interrupt = &interrupt});
  CHECK(verdictsOf(report, "conserved") == "unknown ");
  CHECK(report.results.front().bound == api::kUnbounded);
}

TEST_CASE("every failure is an Error that names its cause") {
  const auto failure = [](const auto& work) -> std::string {
    try {
      work();
    } catch (const api::Error& error) {
      return error.what();
    }
    return "no error";
  };
  const api::System system = api::System::load({"models/ther/system.toml"});
  CHECK_THAT(failure([] { api::System::load({"tests/conformance/core/typo/code.st"}); }),
             Contains("code.st:5:3"));
  CHECK_THAT(failure([] { api::System::load({}); }), Contains("no model"));
  CHECK_THAT(failure([&] { system.compile({"clsoe"}); }), Contains("did you mean 'close'"));
  CHECK_THAT(failure([&] { system.compile().check({.bounds = {-1ms}}); }), Contains("out of range"));
  CHECK_THAT(failure([&] { system.compile().check({.parameters = {"params.gain=1"}}); }), Contains("gain"));
  CHECK_THAT(failure([&] { system.save("rooms.txt"); }), Contains(".plcm"));
}

}  // namespace
