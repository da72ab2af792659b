#include "grammar.hpp"

#include <array>
#include <cctype>
#include <vector>

namespace plcmc::stress {
namespace {

struct Rule {
  std::array<unsigned, 3> weights;  ///< by Flavour
  std::string_view text;
};

/// A symbol's first rule is its simplest, and leads to an end.
const std::map<std::string, std::vector<Rule>>& rules() {
  static const std::map<std::string, std::vector<Rule>> kRules{
      {"n", {{{3, 3, 3}, "a"}, {{3, 2, 3}, "b"}, {{2, 0, 1}, "c"}, {{2, 3, 2}, "out"}}},
      {"p", {{{3, 3, 3}, "p"}, {{2, 1, 2}, "q"}, {{2, 2, 2}, "flag"}}},
      {"go",
       {{{3, 1, 3}, "go"},
        {{2, 0, 1}, "go1"},
        {{2, 0, 0}, "go2"},
        {{2, 0, 0}, "go3"},
        {{1, 0, 0}, "go4"},
        {{1, 0, 0}, "keys[{index}]"}}},
      {"index", {{{4, 4, 4}, "{0..2}"}, {{3, 1, 3}, "ABS({atom}) MOD 3"}, {{1, 0, 1}, "{n}"}}},
      {"compare",
       {{{2, 2, 2}, "="},
        {{1, 1, 1}, "<>"},
        {{2, 2, 2}, "<"},
        {{1, 1, 1}, "<="},
        {{1, 1, 1}, ">"},
        {{1, 1, 1}, ">="}}},
      {"atom",
       {{{12, 12, 10}, "{n}"},
        {{4, 2, 3}, "pick"},
        {{0, 0, 12}, "span"},
        {{0, 0, 3}, "drift"},
        {{1, 1, 1}, "heard"},
        {{2, 0, 1}, "row[{0..2}]"},
        {{2, 0, 1}, "pair[{0..1}]"},
        {{1, 0, 0}, "point.x"},
        {{1, 0, 0}, "shared"},
        {{1, 0, 0}, "scrap"},
        {{1, 0, 1}, "filter.total"},
        {{1, 0, 0}, "up.CV"},
        {{1, 0, 0}, "small"}}},
      {"int",
       {{{10, 10, 10}, "{0..3}"},
        {{24, 24, 30}, "{atom}"},
        {{8, 6, 8}, "({int} + {int})"},
        {{4, 2, 4}, "({int} - {int})"},
        {{3, 1, 3}, "({int} * {2..3})"},
        {{2, 0, 0}, "({atom} * {atom})"},
        {{1, 0, 1}, "({atom} * 20000)"},
        {{4, 4, 2}, "({int} MOD {2..4})"},
        {{2, 0, 2}, "({int} / {2..3})"},
        {{1, 1, 1}, "({2..9} / {atom})"},
        {{1, 0, 0}, "({int} MOD {atom})"},
        {{1, 0, 1}, "(-{atom})"},
        {{4, 2, 3}, "BOOL_TO_INT({bool})"},
        {{2, 1, 2}, "SEL({bool}, {atom}, {int})"},
        {{1, 0, 1}, "MIN({atom}, {int})"},
        {{1, 0, 1}, "LIMIT(-1, {atom}, 2)"},
        {{1, 0, 1}, "MUX({index}, {atom}, 5, {int})"},
        {{1, 0, 1}, "ABS({atom})"},
        {{3, 0, 2}, "row[{index}]"},
        {{1, 0, 2}, "TABLE[{index}]"},
        {{1, 0, 0}, "grid[{index}, {1..2}]"},
        {{1, 0, 1}, "points[{index}].x"},
        {{2, 0, 1}, "Clamp({int}, {1..3})"},
        {{1, 0, 0}, "SINT_TO_INT(tiny)"},
        {{1, 0, 1}, "BYTE_TO_INT(bits)"},
        {{1, 0, 0}, "UDINT_TO_INT(wide MOD 7)"},
        {{1, 0, 0}, "LINT_TO_INT(huge / 1000000007)"},
        {{2, 0, 1}, "REAL_TO_INT({real})"},
        {{1, 0, 0}, "DINT_TO_INT(TRUNC({real}))"},
        {{1, 0, 0}, "LEN({text})"},
        {{1, 0, 0}, "FIND({text}, 'b')"},
        {{1, 0, 0}, "TIME_TO_INT(delayOn.ET)"}}},
      {"real",
       {{{3, 3, 3}, "{0..3}.5"},
        {{5, 1, 5}, "r"},
        {{4, 2, 5}, "level"},
        {{0, 0, 2}, "noise"},
        {{4, 1, 4}, "INT_TO_REAL({atom})"},
        {{3, 0, 3}, "({real} + {real})"},
        {{1, 0, 1}, "({real} - {real})"},
        {{2, 0, 2}, "({real} * 0.{1..9})"},
        {{1, 0, 0}, "(r * {real})"},
        {{2, 0, 1}, "({real} / 7.0)"},
        {{1, 0, 0}, "(1.0 / r)"},
        {{1, 0, 0}, "SQRT(ABS(r))"},
        {{1, 0, 0}, "(INT_TO_REAL({atom}) ** 2)"},
        {{1, 0, 1}, "MAX(r, {real})"}}},
      {"text",
       {{{3, 3, 3}, "'ab'"},
        {{5, 5, 5}, "label"},
        {{2, 0, 0}, "CONCAT({text}, 'b')"},
        {{2, 0, 2}, "INT_TO_STRING({atom})"},
        {{1, 0, 0}, "LEFT({text}, {0..2})"},
        {{1, 0, 2}, "SEL({bool}, 'b', label)"}}},
      {"bool",
       {{{8, 8, 6}, "{p}"},
        {{16, 8, 5}, "{go}"},
        {{14, 12, 24}, "({atom} {compare} {int})"},
        {{3, 1, 6}, "({real} {compare} {real})"},
        {{3, 2, 2}, "(NOT {bool})"},
        {{5, 2, 3}, "({bool} AND {bool})"},
        {{5, 2, 3}, "({bool} OR {bool})"},
        {{2, 0, 1}, "({bool} XOR {bool})"},
        {{1, 0, 1}, "({bool} AND_THEN {bool})"},
        {{1, 0, 0}, "({bool} OR_ELSE {bool})"},
        {{1, 0, 0}, "(go AND go1 OR go2 AND NOT go3 XOR go4)"},
        {{1, 1, 1}, "TRUE"},
        {{1, 0, 1}, "bits.{0..7}"},
        {{1, 0, 0}, "({text} {compare} {text})"},
        {{1, 0, 1}, "(phase = Stage#Busy)"},
        {{1, 0, 0}, "point.on"},
        {{1, 0, 0}, "(TIME() >= T#{1..8}ms)"}}},
      {"window",
       {{{6, 6, 6}, "//assertTime({early}, {late})\n"},
        {{1, 2, 1}, "//assertTime({tick}, {cycle})\n"},
        {{1, 1, 1}, "//assertTime(0, {tick})\n"}}},
      {"block", {{{5, 6, 5}, "{statement}"}, {{3, 2, 2}, "{statement}{statement}"}}},
      {"leave",
       {{{3, 3, 3}, ""},
        {{1, 0, 1}, "IF {bool} THEN EXIT; END_IF;\n"},
        {{1, 0, 1}, "IF {bool} THEN CONTINUE; END_IF;\n"}}},
      {"statement",
       {{{24, 20, 24}, "{n} := {int};\n"},
        {{6, 12, 4}, "{n} := ({n} + 1) MOD {2..4};\n"},
        {{10, 6, 8}, "{p} := {bool};\n"},
        {{12, 6, 14}, "IF {bool} THEN\n{block}END_IF;\n"},
        {{8, 3, 10}, "IF {bool} THEN\n{block}ELSE\n{block}END_IF;\n"},
        {{3, 0, 4}, "IF {bool} THEN\n{block}ELSIF {bool} THEN\n{block}ELSE\n{block}END_IF;\n"},
        {{3, 0, 3}, "CASE {atom} OF\n0: {block}1, 3..4: {block}ELSE\n{block}END_CASE;\n"},
        {{3, 0, 2},
         "FOR {counter} := 0 TO 2 DO\n{leave}row[{counter}] := row[{counter}] + {int};\n{block}END_FOR;\n"},
        {{2, 0, 1}, "FOR {counter} := {0..3} TO {atom} BY -1 DO\n{block}{leave}END_FOR;\n"},
        {{1, 0, 0},
         "FOR {counter} := 0 TO 2 DO\nIF keys[{counter}] THEN {n} := {n} + {counter}; END_IF;\nEND_FOR;\n"},
        {{2, 0, 1}, "WHILE a < {int} DO\na := a + 1;\n{leave}{block}END_WHILE;\n"},
        {{1, 0, 1}, "REPEAT\nb := b + 1;\n{block}UNTIL b > {0..2} OR {bool} END_REPEAT;\n"},
        {{2, 2, 2}, "IF {bool} THEN RETURN; END_IF;\n"},
        {{4, 3, 4}, "//#ASSERT {bool} OR {bool} : check{0..2}\n{p} := {p};\n"},
        {{1, 8, 0}, "{window}{n} := {int};\n"},
        {{3, 0, 2}, "row[{index}] := {int};\n"},
        {{2, 0, 1}, "pair[{0..1}] := {int};\n"},
        {{1, 0, 1}, "spare := row; row[{0..2}] := {int}; {n} := spare[{0..2}];\n"},
        {{1, 0, 0}, "grid[{index}, {1..2}] := {int};\n"},
        {{2, 0, 1}, "point.x := {int}; point.on := {bool}; points[{index}] := point;\n"},
        {{1, 0, 0}, "point := points[{index}];\n"},
        {{4, 0, 4}, "r := {real};\n"},
        {{2, 0, 1}, "label := {text};\n"},
        {{1, 0, 1}, "small := {int};\n"},
        {{2, 0, 0}, "scrap := {int};\n"},
        {{1, 0, 0}, "shared := {int};\n"},
        {{2, 0, 0}, "tiny := tiny * 7 + INT_TO_SINT({atom}) + 100; {n} := SINT_TO_INT(tiny);\n"},
        {{2, 0, 1}, "bits := ROL(bits, {1..3}) XOR SHL(INT_TO_BYTE({atom}), {0..8});\n"},
        {{1, 0, 1}, "bits.{0..7} := {bool};\n"},
        {{1, 0, 0}, "wide := wide - INT_TO_UDINT({atom}) * 3;\n"},
        {{1, 0, 0}, "huge := huge * 3000000019 + {atom};\n"},
        {{2, 0, 1},
         "CASE phase OF\nStage#Rest: IF {bool} THEN phase := Stage#Busy; END_IF;\nStage#Busy: {block}"
         "phase := Stage#Spent;\nELSE\nphase := Stage#Rest;\nEND_CASE;\n"},
        {{2, 1, 1}, "delayOn(IN := {bool}, PT := T#{1..8}ms); {p} := delayOn.Q;\n"},
        {{1, 0, 0}, "delayOff(IN := {bool}, PT := T#{1..8}ms, Q => {p});\n"},
        {{1, 0, 0}, "pulse(IN := {bool}, PT := T#{1..8}ms); {p} := pulse.Q;\n"},
        {{2, 1, 1}, "rise(CLK := {bool}); {p} := rise.Q;\n"},
        {{1, 0, 0}, "fall(CLK := {bool}); {p} := fall.Q;\n"},
        {{1, 0, 1}, "latch(S1 := {bool}, R := {bool}); {p} := latch.Q1;\n"},
        {{1, 0, 1}, "up(CU := {bool}, R := {bool}, PV := 2); {p} := up.Q;\n"},
        {{2, 0, 2}, "filter(sample := {int}, hold := {bool});\n"},
        {{1, 0, 0}, "filter(EN := {bool}, sample := {int}, ENO => {p});\n"},
        {{1, 0, 0}, "{n} := filter.Drain(amount := {int});\n"},
        {{1, 0, 0}, "filters[{index}](sample := {int}); {n} := filters[{index}].total;\n"},
        {{2, 0, 1}, "{p} := Swap(a, row[{index}]);\n"}}},

      // Openings that give a scan many inputs, or a range, that matter.
      {"crowd",
       {{{1, 1, 1},
         "IF go AND go1 THEN\n{statement}ELSIF go2 THEN\na := a + 1;\nEND_IF;\nflag := go3 XOR (go4 AND "
         "{go});\n"},
        {{1, 1, 1}, "IF go OR go1 AND go2 OR go3 AND {go} THEN\nout := {int} + pick;\nEND_IF;\n"}}},
      {"uncertain",
       {{{1, 1, 1}, "{n} := span + {int};\n"},
        {{1, 1, 1}, "IF span {compare} {n} THEN\n{block}ELSE\nout := {int};\nEND_IF;\n"},
        {{1, 1, 1},
         "FOR i3 := 0 TO 1 DO\nIF span + i3 {compare} {n} THEN out := out + 1; ELSE b := i3; "
         "END_IF;\nEND_FOR;\n"}}},

      // Link operations. {to}, {tx} and {rx} are blocks; {far...} are the partner's names.
      {"gate",
       {{{3, 3, 3}, "go"},
        {{2, 2, 2}, "scans <> {1..2}"},
        {{2, 2, 2}, "scans = {1..2}"},
        {{1, 1, 3}, "{bool}"}}},
      {"when", {{{6, 6, 6}, "TRUE"}, {{2, 2, 2}, "{gate}"}}},
      {"timing", {{{6, 6, 6}, ""}, {{4, 4, 4}, "{window}"}}},
      {"tight",
       {{{2, 2, 2}, ""},
        {{4, 4, 4}, "{window}"},
        {{1, 1, 1}, "//assertTime(0, 0)\n"},
        {{1, 1, 1}, "//assertTime({cycle}, {cycle})\n"}}},
      {"payload", {{{3, 3, 1}, "{n}"}, {{3, 3, 1}, "scans"}, {{1, 1, 3}, "{atom}"}}},
      {"connect", {{{1, 1, 1}, "{timing}{to}({when}, '{far}');\n"}}},
      {"hangUp", {{{1, 1, 1}, "{timing}{to}({gate}, '{far}');\n"}}},
      {"status",
       {{{6, 6, 6}, ""},
        {{1, 1, 1}, "IF NOT {to}.VALID THEN RETURN; END_IF;\n"},
        {{2, 2, 2}, "flag := {to}.VALID;\n"}}},
      {"delay", {{{8, 8, 8}, ""}, {{1, 1, 1}, "//delay({near}, {far}, {0..1}, {1..4})\n"}}},
      {"sent", {{{3, 3, 3}, ""}, {{1, 1, 1}, "flag := {tx}.DONE;\n"}}},
      {"send", {{{1, 1, 1}, "{delay}{timing}{tx}({when}, '{far}', '{farRx}', {payload});\n{sent}"}}},
      {"use",
       {{{4, 4, 4}, "IF {rx}.NDR THEN out := (out * 4 + {data} + 1) MOD 64; END_IF;\n"},
        {{2, 2, 2}, "out := {data}; flag := {rx}.NDR;\n"},
        {{1, 1, 1}, "out := (out * 3 + {rx}.STATUS + {data}) MOD 64;\n"},
        {{1, 1, 1}, "{n} := {data}; flag := {rx}.NDR;\n"},
        {{1, 1, 1}, "IF {rx}.NDR THEN\n{block}END_IF;\n"},
        {{1, 1, 1}, "//#ASSERT {rx}.NDR OR scans <> {1..3} : arrives\nout := {data};\n"}}},
      {"receive", {{{1, 1, 1}, "{timing}{rx}({when}, '{far}', '{farTx}');\n{use}"}}},
      {"iecSend",
       {{{1, 1, 1},
         "{tx}(REQ := FALSE, ID := {to}.ID, R_ID := '{farRx}', SD_1 := a);\n"
         "{delay}{timing}{tx}(REQ := {when}, ID := {to}.ID, R_ID := '{farRx}', SD_1 := "
         "{payload});\n{sent}"}}},
      {"iecReceive", {{{1, 1, 1}, "{timing}{rx}(EN_R := {when}, ID := {to}.ID, R_ID := '{rx}');\n{use}"}}},

      // The system file. {plc} is some PLC.
      {"drive",
       {{{3, 3, 3}, "{plc}.flag"},
        {{2, 2, 2}, "LIMIT(-2, {plc}.out, 2)"},
        {{2, 1, 2}, "(2 * {plc}.flag - 1)"},
        {{1, 1, 1}, "SEL({plc}.out > 0, -0.5, gain)"}}},
      {"motion",
       {{{4, 4, 4}, "flow = \"x + {drive} * t\""},
        {{3, 3, 3}, "rate = \"{drive} - {drive}\""},
        {{2, 1, 3}, "rate = \"{drive} + demand\""},
        {{2, 1, 1}, "rate = \"speed\""},
        {{1, 0, 0}, "flow = \"x + {drive} * t - gain * t * t * t\""},
        {{0, 0, 1}, "rate = \"{drive} - 0.25 * x\""}}},
      {"gauge",
       {{{4, 4, 4}, "x {compare} {-3..6}"},
        {{2, 2, 2}, "x {compare} {0..3}.5"},
        {{1, 1, 1}, "ABS(x - 1) {compare} {0..4}"},
        {{1, 1, 1}, "x + {plc}.out {compare} {0..5}"}}},
      {"sign",
       {{{4, 4, 4}, "{plc}.out {compare} {0..4}"},
        {{2, 2, 2}, "{plc}.flag"},
        {{1, 1, 1}, "NOT {plc}.flag"},
        {{6, 4, 6}, "{plant}"},
        {{1, 1, 1}, "time {compare} {1..8}"}}},
      {"claim",
       {{{3, 3, 3}, "{sign}"}, {{2, 2, 2}, "({sign}) AND ({sign})"}, {{2, 2, 2}, "({sign}) OR ({sign})"}}},
      {"property",
       {{{3, 3, 3}, "always = \"{claim}\""},
        {{3, 3, 3}, "reach = \"{claim}\""},
        {{2, 2, 2}, "after_scan = \"{near}.out {compare} {0..4} OR {near}.flag\""},
        {{2, 2, 1}, "whenever = \"{sign}\", then = \"{sign}\", within = \"{0..7}ms\""}}},
  };
  return kRules;
}

struct Declaration {
  std::string_view section;
  std::string_view text;  ///< starts with its name
};

constexpr Declaration kDeclarations[] = {
    {"VAR_INPUT", "go : BOOL"},
    {"VAR_INPUT", "go1 : BOOL"},
    {"VAR_INPUT", "go2 : BOOL"},
    {"VAR_INPUT", "go3 : BOOL"},
    {"VAR", "go4 AT %IX0.4 : BOOL"},
    {"VAR_INPUT", "keys : ARRAY[0..2] OF BOOL"},
    {"VAR_INPUT", "pick : INT"},
    {"VAR_INPUT", "span : INT"},
    {"VAR_INPUT", "drift : INT"},
    {"VAR_INPUT", "heard : INT"},
    {"VAR_INPUT", "level : REAL"},
    {"VAR_INPUT", "noise : REAL"},
    {"VAR_OUTPUT", "out : INT"},
    {"VAR_OUTPUT", "flag : BOOL"},
    {"VAR", "a : INT"},
    {"VAR", "b : INT := 1"},
    {"VAR RETAIN", "c : INT := -2"},
    {"VAR", "scans : INT"},
    {"VAR", "i0 : INT"},
    {"VAR", "i1 : INT"},
    {"VAR", "i2 : INT"},
    {"VAR", "i3 : INT"},
    {"VAR", "p : BOOL"},
    {"VAR", "q : BOOL := TRUE"},
    {"VAR", "r : REAL := 0.5"},
    {"VAR", "label : STRING[3] := 'a'"},
    {"VAR", "small : INT(-2..5)"},
    {"VAR", "tiny : SINT"},
    {"VAR", "bits : BYTE := 16#81"},
    {"VAR", "wide : UDINT := 2"},
    {"VAR", "huge : LINT := 5"},
    {"VAR", "phase : Stage"},
    {"VAR", "row : ARRAY[0..2] OF INT := [1, 2(0)]"},
    {"VAR", "spare : ARRAY[0..2] OF INT"},
    {"VAR", "pair : ARRAY[0..1] OF INT := [0, 3]"},
    {"VAR", "grid : ARRAY[0..2, 1..2] OF INT"},
    {"VAR", "point : Spot"},
    {"VAR", "points : ARRAY[0..2] OF Spot"},
    {"VAR", "delayOn : TON"},
    {"VAR", "delayOff : TOF"},
    {"VAR", "pulse : TP"},
    {"VAR", "rise : R_TRIG"},
    {"VAR", "fall : F_TRIG"},
    {"VAR", "latch : SR"},
    {"VAR", "up : CTU"},
    {"VAR", "filter : Summer"},
    {"VAR", "filters : ARRAY[0..2] OF Summer"},
    {"VAR CONSTANT", "TABLE : ARRAY[0..2] OF INT := [3, -1, 2]"},
    {"VAR_TEMP", "scrap : INT := 2"},
};

constexpr std::pair<std::string_view, std::string_view> kLibrary[] = {
    {"shared", "VAR_GLOBAL shared : INT := 1; END_VAR\n"},
    {"Stage", "TYPE Stage : (Rest, Busy, Spent); END_TYPE\n"},
    {"Spot", "TYPE Spot : STRUCT x : INT := 1; on : BOOL; END_STRUCT END_TYPE\n"},
    {"Clamp",
     "FUNCTION Clamp : INT\nVAR_INPUT v, most : INT; END_VAR\n"
     "Clamp := most; IF v > most THEN RETURN; END_IF; Clamp := v;\nEND_FUNCTION\n"},
    {"Swap",
     "FUNCTION Swap : BOOL\nVAR_IN_OUT u, v : INT; END_VAR\nVAR old : INT; END_VAR\n"
     "old := u; u := v; v := old; Swap := u < v;\nEND_FUNCTION\n"},
    {"Summer",
     "FUNCTION_BLOCK Summer\nVAR_INPUT sample : INT; hold : BOOL; END_VAR\nVAR_OUTPUT total : INT; END_VAR\n"
     "VAR last : INT; END_VAR\n"
     "METHOD Drain : INT\nVAR_INPUT amount : INT; END_VAR\nDrain := total; total := total - "
     "amount;\nEND_METHOD\n"
     "IF NOT hold THEN total := last + sample; END_IF; last := sample;\nEND_FUNCTION_BLOCK\n"},
};

bool isNameCharacter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

}  // namespace

std::string Grammar::expand(std::string_view text, int depth) {
  std::string result;
  for (std::size_t open = text.find('{'); open != std::string_view::npos; open = text.find('{')) {
    const std::size_t close = text.find('}', open);
    result += text.substr(0, open);
    result += expandSymbol(std::string(text.substr(open + 1, close - open - 1)), depth);
    text.remove_prefix(close + 1);
  }
  return result += text;
}

std::string Grammar::expandSymbol(const std::string& symbol, int depth) {
  if (const std::size_t dots = symbol.find(".."); dots != std::string::npos) {
    return std::to_string(dice_.between(std::stoi(symbol), std::stoi(symbol.substr(dots + 2))));
  }
  if (symbol == "counter") return "i" + std::to_string(std::max(depth, 0));
  if (symbol == "plc") return std::string(1, definitions_["plcs"][dice_.below(definitions_["plcs"].size())]);
  if (const auto defined = definitions_.find(symbol); defined != definitions_.end())
    return expand(defined->second, depth);

  const std::vector<Rule>& options = rules().at(symbol);
  const bool nests =
      symbol == "statement" || symbol == "int" || symbol == "bool" || symbol == "real" || symbol == "text";
  // Out of depth, only the first rules are left, which do not nest.
  const std::size_t count = nests && depth <= 0 ? (symbol == "statement" ? 3 : 2) : options.size();
  std::vector<unsigned> ends;
  for (std::size_t rule = 0; rule < count; ++rule) {
    const bool off = mask_ != 0 && rule >= 4 && mixWord(hashBytes(options[rule].text), mask_) % 2 == 0;
    ends.push_back((rule == 0 ? 0 : ends.back()) +
                   (off ? 0 : options[rule].weights[static_cast<std::size_t>(flavour_)]));
  }
  const std::size_t first = dice_.position();
  const unsigned draw = dice_.below(ends.back());
  std::size_t rule = 0;
  while (ends[rule] <= draw) ++rule;
  std::string result = expand(options[rule].text, nests ? depth - 1 : depth);
  dice_.endPart(first);
  return result;
}

bool mentions(std::string_view code, std::string_view name) {
  for (std::size_t at = code.find(name); at != std::string_view::npos; at = code.find(name, at + 1)) {
    const std::size_t end = at + name.size();
    if ((at == 0 || !isNameCharacter(code[at - 1])) && (end == code.size() || !isNameCharacter(code[end])))
      return true;
  }
  return false;
}

std::string declarationsFor(std::string_view body) {
  std::string text;
  for (const auto& [section, declaration] : kDeclarations) {
    if (section != "VAR_OUTPUT" && !mentions(body, declaration.substr(0, declaration.find(' ')))) continue;
    text += std::string(section) + " " + std::string(declaration) + "; END_VAR\n";
  }
  return text;
}

std::string libraryFor(std::string_view code) {
  std::string text;
  for (const auto& [name, definition] : kLibrary) {
    if (mentions(code, name)) text += definition;
  }
  return text;
}

}  // namespace plcmc::stress
