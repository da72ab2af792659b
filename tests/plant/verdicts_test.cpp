// Whole systems, each with verdicts that follow from the arithmetic in its comments.

#include <catch2/catch.hpp>

#include "support/systems.hpp"

namespace plcmc {
namespace {

/// Opens below 10 and shuts above 20. `pulse` is published from the second boundary to the third.
constexpr const char* kValveCode = R"(
PROGRAM P
VAR_INPUT seen : REAL; END_VAR
VAR_OUTPUT valve, pulse : BOOL; END_VAR
VAR scans : INT; END_VAR
  IF seen < 10.0 THEN valve := TRUE; ELSIF seen > 20.0 THEN valve := FALSE; END_IF;
  scans := MIN(scans + 1, 5);
  pulse := scans = 2;
END_PROGRAM
)";

struct PlantCase {
  const char* name;
  const char* bound;
  std::string plant;
  const char* expected;
  const char* seen = "15";
};

void checkPlantCases(std::initializer_list<PlantCase> cases) {
  for (const PlantCase& one : cases) {
    DYNAMIC_SECTION(one.name << " to " << one.bound) {
      const std::string plc =
          std::string("[plc.Main]\ncycle = \"10ms\"\ninputs.seen = \"") + one.seen + "\"\n";
      CHECK(testing::verdicts(testing::loadSystem(plc + one.plant, kValveCode).module,
                              parseDuration(one.bound).value_or(Duration::forever())) == one.expected);
    }
  }
}

TEST_CASE("Straight lines are checked at every instant") {
  constexpr const char* kRamp = R"toml(
    [plant]
    x = { init = 0, rate = "1" }
    y = { init = 7, rate = "-2" }
    [properties]
    closed = { always = "x <= 10" }
    open = { always = "x < 10" }
    meet = { reach = "x = y" }                    # at 7/3
    apart = { reach = "x = 3 AND y = 0" }         # at 3 and at 3.5
    gap = { always = "x < 4 OR x > 4" }
    kink = { reach = "ABS(x - 5) + 1 <= 1" }
    capped = { always = "LIMIT(2, x, 6) + MIN(y, 0) <= 3.5 OR MAX(x, y) > 3.5" }
    counted = { always = "(x > 1) + (y > 6) <= 1" }
    either = { always = "x > 2 XOR y >= 3" }
  )toml";
  // The published pulse lasts from 20 up to 30.
  constexpr const char* kEnds = R"toml(
    [plant.x]
    init = 0
    rate = "pulse"
    [properties]
    before_end = { reach = "pulse AND x = 10" }
    at_start = { reach = "pulse AND x = 0 AND time = 20" }
  )toml";
  checkPlantCases({
      {"ramp", "10ms", kRamp,
       "closed=holds open=violated meet=reached apart=unreached gap=violated kink=reached capped=holds "
       "counted=holds either=holds"},
      {"ramp", "2.333ms", kRamp,
       "closed=holds open=holds meet=unreached apart=unreached gap=holds kink=unreached capped=holds "
       "counted=holds either=holds"},
      {"a segment lacks its end", "forever", kEnds, "before_end=unreached at_start=reached"},
  });
}

TEST_CASE("Curves are checked exactly, also at irrational instants") {
  // x = t^2, y = t^3, z = t^4. x is 2 at the square root of 2.
  constexpr const char* kPowers = R"toml(
    [plant]
    v = { init = 0, rate = "2" }
    x = { init = 0, rate = "v" }
    y = { init = 0, rate = "3 * x" }
    z = { init = 0, rate = "4 * y" }
    [properties]
    same_root = { reach = "x = 2 AND z = 4" }
    near_root = { reach = "x = 2 AND z = 4.000000000000000000000000000001" }
    identity = { always = "z = x * x AND y = time ** 3" }
    touches = { always = "z - 4 * x + 4 > 0" }
    rests = { always = "z - 4 * x + 4 >= 0" }
    picked = { reach = "SEL(x = 2, 0, y) > 2.8" }
    ratio = { always = "time = 0 OR_ELSE y / x = time" }
  )toml";
  checkPlantCases({
      {"powers", "20ms", kPowers,
       "same_root=reached near_root=unreached identity=holds touches=violated rests=holds picked=reached "
       "ratio=holds"},
      {"powers", "1.414ms", kPowers,
       "same_root=unreached near_root=unreached identity=holds touches=holds rests=holds picked=unreached "
       "ratio=holds"},
      {"a divisor passes zero", "5ms",
       "[plant.x]\ninit = -3\nrate = \"1\"\n[properties]\np = { reach = \"1 / x > 1000\" }",
       "p=reached no_fault=violated"},
  });
}

TEST_CASE("Uncertain polynomials") {
  constexpr const char* kGain = R"toml(
    [params]
    gain = { min = 1, max = 2 }
    [plant]
    x = { init = { min = 0, max = 1 }, rate = "gain" }
    h = { init = 0, rate = "10 * gain - 2 * time" }     # highest at 5 * gain, with 25 * gain^2
    [properties]
    closed = { always = "x <= 21" }
    open = { always = "x < 21" }
    inside = { reach = "x > 3.1 AND x < 3.2 AND time < 1.1" }
    outside = { reach = "x > 3.1 AND time < 1.05" }
    peak = { always = "h <= 100" }
    hump = { reach = "h > 24.9 AND gain = 1" }
  )toml";
  checkPlantCases({{"gain", "10ms", kGain,
                    "closed=holds open=violated inside=reached outside=unreached peak=holds hump=reached"}});
}

TEST_CASE("Linear ODEs are enclosed") {
  // x = 20.1 exp(-t / 100): 7.39437676... at 100, and 10 at 69.81.
  constexpr const char* kDecay = R"toml(
    [plant]
    x = { init = 20.1, rate = "-0.01 * x" }
    rest = { init = 3.3, rate = "0.7 * (3.3 - rest)" }
    [properties]
    from_limit = { always = "x <= 20.1" }
    above = { always = "x > 7.3943767" }
    below = { always = "x > 7.3943768" }
    passes = { reach = "x = 10" }
    at_rest = { always = "rest = 3.3" }
    split = { always = "x < 12 OR x >= 12" }
  )toml";
  // x = cos(t / 10), through 48 turns.
  constexpr const char* kOscillator = R"toml(
    [plant]
    x = { init = 1, rate = "v" }
    v = { init = 0, rate = "-0.01 * x" }
    [properties]
    bounded = { always = "ABS(x) < 1.000000000001" }
    late = { reach = "time > 2990 AND x > 0" }          # cos(299) = -0.85 and cos(300) = -0.02
    near = { reach = "time > 2990 AND x > -0.0221" }
  )toml";
  // x = t - 1 + exp(-t): 9.0000454 at 10.
  constexpr const char* kDriven = R"toml(
    [plant.x]
    init = 0
    rate = "time - x"
    [properties]
    flat_start = { always = "x >= 0" }
    under = { always = "x < 9.0000455" }
    over = { always = "x < 9.0000453" }
  )toml";
  // y - x stays 2.
  constexpr const char* kNilpotent = R"toml(
    [plant]
    x = { init = 1, rate = "y - x" }
    y = { init = 3, rate = "y - x" }
    [properties]
    line = { always = "x = 1 + 2 * time" }
  )toml";
  // The leak is open only from 20 to 30, so x is exact before, and ends at 30 exp(-1) = 11.04.
  constexpr const char* kLeak = R"toml(
    [plant.x]
    init = 10
    rate = "SEL(pulse, 1, -0.1 * x)"
    [properties]
    exact = { always = "x <= 30" }
    drained = { reach = "time > 5 AND x < 11.04" }
    emptied = { reach = "time > 5 AND x < 11.03" }
  )toml";
  checkPlantCases({
      {"decay", "100ms", kDecay,
       "from_limit=holds above=holds below=violated passes=reached at_rest=holds split=holds"},
      {"decay", "69.8ms", kDecay,
       "from_limit=holds above=holds below=holds passes=unreached at_rest=holds split=holds"},
      {"oscillator", "3000ms", kOscillator, "bounded=holds late=unreached near=reached"},
      {"nilpotent", "30ms", kNilpotent, "line=holds"},
      {"driven", "10ms", kDriven, "flat_start=holds under=holds over=violated"},
      {"leak", "40ms", kLeak, "exact=holds drained=reached emptied=unreached"},
      {"stiff", "30ms",
       "[plant.x]\ninit = 0\nrate = \"1000 * (1 - x)\"\n[properties]\np = { always = \"x < 1.001\" }",
       "p=holds"},
  });
}

TEST_CASE("Linear ODEs from uncertain states") {
  // At 50 the start has shrunk by exp(-0.5) = 0.60653.
  constexpr const char* kRange = R"toml(
    [plant.x]
    init = { min = 10, max = 20 }
    rate = "-0.01 * x"
    [properties]
    from_limit = { always = "x <= 20" }
    above = { always = "x > 6.065" }
    below = { always = "x > 6.066" }
    band = { reach = "time > 40 AND x > 13 AND x < 13.1" }
  )toml";
  // From 20 exp(-0.55) = 11.54 to 20 exp(-0.45) = 12.75.
  constexpr const char* kLoss = R"toml(
    [params]
    loss = { min = 0.009, max = 0.011 }
    [plant.x]
    init = 20
    rate = "-loss * x"
    [properties]
    above = { always = "x > 11.3" }
    below = { always = "x > 12" }
  )toml";
  // Two cycles late, it falls to 10 exp(-0.2) = 8.19 and rises to 30 - 10 exp(-0.2) = 21.81.
  const std::string controlled = R"toml(
    [plant.x]
    init = { min = 12, max = 18 }
    rate = "0.01 * (30 * valve - x)"
    [properties]
  )toml";
  const std::string limits = R"(inside.always = "x > 8.18 AND x < 21.82"
                                tight.always = "x > 8.3")";
  const std::string reacts = R"(reacts = { whenever = "x < 10", then = "valve", within = )";
  checkPlantCases({
      {"range", "50ms", kRange, "from_limit=holds above=holds below=violated band=reached"},
      {"uncertain factor", "50ms", kLoss, "above=holds below=violated"},
      {"limits", "400ms", controlled + limits, "inside=holds tight=violated", "x"},
      {"in time", "120ms", controlled + reacts + "20.1 }", "reacts=holds", "x"},
      {"too late", "50ms", controlled + reacts + "15 }", "reacts=violated", "x"},
  });
}

TEST_CASE("Responses") {
  // x = time. The published pulse lasts from 20 up to 30.
  constexpr const char* kDeadlines = R"toml(
    [plant.x]
    init = 0
    rate = "1"
    [properties]
    just = { whenever = "x = 3", then = "pulse", within = "17ms" }
    late = { whenever = "x = 3", then = "pulse", within = "16.999ms" }
    open_answer = { whenever = "x = 3", then = "x > 20", within = "17ms" }
    open_both = { whenever = "x > 3", then = "x > 20", within = "17ms" }
    at_once = { whenever = "x > 5 AND x < 6", then = "x > 5", within = "0ms" }
    instant = { whenever = "x <= 7", then = "x = 7", within = "7ms" }
    again = { whenever = "x <= 8", then = "x = 7", within = "13ms" }      # from just after 7
  )toml";
  // h = 10t - t^2 is above 20 for the square root of 20, 4.4721.
  constexpr const char* kArc = R"toml(
    [plant.h]
    init = 0
    rate = "10 - 2 * time"
    [properties]
    enough = { whenever = "h > 20", then = "h <= 20", within = "4.4722ms" }
    short = { whenever = "h > 20", then = "h <= 20", within = "4.4721ms" }
  )toml";
  // Passing 10 just after a scan has started, it takes almost two cycles to be answered.
  constexpr const char* kSensed = R"toml(
    [plant.x]
    init = { min = 11, max = 19 }
    rate = "0.2 * valve - 0.1"
    [properties]
    enough = { whenever = "x < 10", then = "valve", within = "20ms" }
    short = { whenever = "x < 10", then = "valve", within = "19.9ms" }
    back = { whenever = "x < 10", then = "x >= 10 AND x < 11", within = "40ms" }
    back_soon = { whenever = "x < 10", then = "x >= 10 AND x < 11", within = "39ms" }
  )toml";
  checkPlantCases({
      {"deadlines", "19.998ms", kDeadlines,
       "just=holds late=holds open_answer=holds open_both=holds at_once=holds instant=holds again=holds"},
      {"deadlines", "19.999ms", kDeadlines,
       "just=holds late=violated open_answer=holds open_both=holds at_once=holds instant=holds again=holds"},
      {"deadlines", "20ms", kDeadlines,
       "just=holds late=violated open_answer=violated open_both=holds at_once=holds instant=holds "
       "again=holds"},
      {"deadlines", "20.001ms", kDeadlines,
       "just=holds late=violated open_answer=violated open_both=holds at_once=holds instant=holds "
       "again=violated"},
      {"arc", "20ms", kArc, "enough=holds short=violated"},
      {"uncertain", "200ms", kSensed, "enough=holds short=violated back=holds back_soon=violated", "x"},
  });
}

}  // namespace
}  // namespace plcmc
