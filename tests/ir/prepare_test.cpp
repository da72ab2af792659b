#include <catch2/catch.hpp>

#include "sample.hpp"

namespace plcmc::ir {
namespace {

using Area = Storage::Area;
using Numbers = std::set<std::int64_t>;

Storage storageOf(const Module& module, VarId id) { return module.spec.variables[id].storage; }

/// Copies a variable to an Event that a property needs, so that it can be read at the end of the scan.
VarId observe(Sample& s, VarId variable) {
  const VarId seen = s.b.addVariable("seen", kInt, Role::Event);
  s.b.assign(seen, s.b.convert(kInt, s.b.load(variable)));
  s.b.stop({.kind = StopKind::Wait});
  s.check(s.b.less(s.b.load(seen), s.number(1000)));
  return seen;
}

Numbers valuesAfter(int scans, Module prepared, VarId variable) {
  AllRuns runs(std::move(prepared));
  for (int scan = 0; scan < scans; ++scan) runs.scan();
  return runs.values(variable);
}

/// Counts the inputs that are set, or for a wide type positive.
VarId countInputs(Sample& s, int inputs, Type type) {
  const VarId count = s.variable("count");
  s.b.assign(count, s.number(0));
  for (int input = 0; input < inputs; ++input) {
    s.b.when(s.b.less(s.b.zero(type), s.b.load(s.input(type))), [&] { s.increase(count); });
  }
  return count;
}

}  // namespace

TEST_CASE("folding removes the stops and faults that constants rule out") {
  Sample s;
  s.begin();
  const VarId enabled = s.variable("enabled", kBool);
  const VarId neverSet = s.variable("neverSet", kBool);
  s.b.assign(enabled, s.b.boolean(true));
  const BlockId loop = s.b.newBlock();
  s.b.start(loop);
  s.b.jumpIf(s.b.load(neverSet), loop);
  s.b.when(s.b.negation(s.b.load(enabled)), [&] { s.b.stop({.kind = StopKind::Wait}); });
  s.faultIf(s.b.load(neverSet));
  s.end();
  const Layout folded = s.prepared().spec.layout;
  CHECK((!folded.timed && !folded.canFault));
  const Layout whole = s.prepared({.foldConstants = false}).spec.layout;
  CHECK((whole.timed && whole.canFault));
}

TEST_CASE("folding forgets what a loop, a join or a write to a copy's source changes") {
  Sample s;
  Builder& b = s.b;
  s.begin();
  const VarId x = s.variable("x");
  const VarId y = s.variable("y");
  b.assign(x, s.number(0));
  const BlockId head = b.newBlock();
  b.start(head);
  b.assign(y, b.load(x));
  s.increase(x);
  b.jumpIf(b.less(b.load(x), s.number(3)), head);
  b.when(b.load(s.input()), [&] { b.assign(y, s.number(7)); });
  const VarId seen = observe(s, y);
  s.end();
  CHECK(valuesAfter(2, s.prepared(), seen) == Numbers{2, 7});
}

TEST_CASE("slicing keeps what a selected property or a fault depends on, and no more") {
  Sample s;
  Builder& b = s.b;
  s.begin();
  const VarId guard = s.input();
  const VarId idleInput = s.input();
  const VarId watched = s.variable("watched");
  const VarId divisor = s.variable("divisor");
  const VarId unselected = s.variable("unselected");
  b.when(b.load(guard), [&] { s.increase(watched); });
  s.increase(divisor);
  s.faultIf(b.equal(b.load(divisor), s.number(9)));
  b.when(b.load(idleInput), [&] { s.increase(unselected); });
  const VarId failed = s.check(b.less(b.load(watched), s.number(2)));
  s.check(b.less(b.load(unselected), s.number(2)), false);
  s.end();
  const Module sliced = s.prepared();
  for (const VarId kept : {guard, watched, divisor}) CHECK(storageOf(sliced, kept).area == Area::State);
  for (const VarId gone : {idleInput, unselected}) CHECK(storageOf(sliced, gone).area == Area::None);
  CHECK(valuesAfter(1, sliced, failed) == Numbers{0});
  CHECK(valuesAfter(2, sliced, failed) == Numbers{0, 1});
  CHECK(storageOf(s.prepared(PrepareOptions::reference()), unselected).area == Area::State);
}

TEST_CASE("dead values do not tell states apart") {
  Sample s;
  s.begin();
  const VarId parity = s.variable("parity", kBool);
  const VarId pair = s.variable("pair", kBool, 2);
  s.b.assignAt(pair, 0, s.b.load(s.input()));
  s.b.assignAt(pair, 1, s.b.load(s.input()));
  s.b.assign(parity, s.b.binary(Op::Xor, s.b.loadAt(pair, 0), s.b.loadAt(pair, 1)));
  observe(s, parity);
  s.end();
  const auto outcomes = [&s](const PrepareOptions& options) {
    AllRuns runs(s.prepared(options));
    runs.scan();
    return runs.outcomes();
  };
  CHECK(outcomes({}) == 2);
  CHECK(outcomes({.clearDead = false}) == 4);
}

TEST_CASE("many inputs are chosen where they are read") {
  Sample s;
  s.begin();
  const VarId count = countInputs(s, 40, kBool);
  ExprId all = s.b.boolean(true);
  for (int input = 0; input < 40; ++input) all = s.b.both(all, s.b.load(s.input()));
  s.b.when(all, [&] { s.b.assign(count, s.number(100)); });
  const VarId seen = observe(s, count);
  s.end();
  Savings savings;
  AllRuns runs(s.prepared({}, &savings));
  runs.scan();
  CHECK(savings.lazyChoices == 80);
  CHECK(runs.values(seen).size() == 42);
  CHECK(runs.points() < 5000);
}

TEST_CASE("a sunk input has one value through a scan, in loops and after joins too") {
  Sample s;
  Builder& b = s.b;
  s.begin();
  const VarId count = countInputs(s, 3, kBool);
  const VarId twice = s.input();
  const VarId looped = s.input();
  const VarId round = s.variable("round");
  const auto addIf = [&](VarId input, int amount) {
    b.when(b.load(input), [&] { b.assign(count, b.add(b.load(count), s.number(amount))); });
  };
  b.when(b.equal(b.load(count), s.number(1)), [&] { addIf(twice, 10); });
  addIf(twice, 20);
  b.assign(round, s.number(0));
  const BlockId head = b.newBlock();
  b.start(head);
  addIf(looped, 100);
  s.increase(round);
  b.jumpIf(b.less(b.load(round), s.number(3)), head);
  const VarId seen = observe(s, count);
  s.end();
  CHECK(countStops(s.prepared(), StopKind::Choose) > 1);
  CHECK(valuesAfter(1, s.prepared(), seen) == valuesAfter(1, s.prepared(PrepareOptions::reference()), seen));
}

TEST_CASE("what paths set differently turns symbolic only where paths are many") {
  const int inputs = GENERATE(2, 30);
  Sample s;
  s.begin();
  const VarId count = countInputs(s, inputs, kInt);
  s.faultIf(s.b.equal(s.b.load(s.input(kInt)), s.number(0)));
  const VarId scans = s.variable("scans");
  s.increase(scans);
  s.check(s.b.less(s.b.load(count), s.b.load(scans)));
  s.end();
  const Module prepared = s.prepared();
  CHECK(prepared.spec.layout.symbolic);
  CHECK(storageOf(prepared, count).symbolic == (inputs == 30));
  CHECK(!storageOf(prepared, scans).symbolic);
  CHECK(countStops(prepared, StopKind::Resolve) == inputs + 1);
  CHECK(countStops(prepared, StopKind::Join) == inputs);
}

TEST_CASE("strings never depend on terms, and a wide input that nothing reads is not symbolic") {
  Sample s;
  Builder& b = s.b;
  s.begin();
  const VarId length = s.variable("length");
  const ExprId text = b.apply(Op::IntegerText, Type::string(), b.load(s.input(kInt)));
  b.assign(length, b.apply(Op::Length, kInt, text));
  s.check(b.less(b.load(length), s.number(3)));
  s.end();
  CHECK(countStops(s.prepared(), StopKind::Resolve) == 1);
  CHECK(!storageOf(s.prepared(), length).symbolic);
  s.module.spec.properties[PropertyId(0)].selected = false;
  CHECK(!s.prepared().spec.layout.symbolic);
}

TEST_CASE("fields are as narrow as their values") {
  Sample s;
  Builder& b = s.b;
  s.begin();
  const VarId step = s.variable("step");
  const VarId counter = s.variable("counter");
  b.assign(step, b.binary(Op::Mod, b.add(b.load(step), s.number(1)), s.number(6)));
  s.increase(counter);
  s.check(b.less(b.load(step), b.load(counter)));
  s.end();
  const Layout layout = s.prepared().spec.layout;
  CHECK(layout.packedWords == 1);
  CHECK(layout.spareBits == 64 - 16 - 3);
}

TEST_CASE("footprints list what is ahead, and channels lose the fields that nothing needs") {
  Sample s;
  Spec& spec = s.module.spec;
  const LinkId link = spec.links.add({PlcId(0), PlcId(1)});
  const ChannelId channel = spec.channels.add({"A.tx -> B.rx", link, PlcId(0), PlcId(1)});
  std::vector<Channel::Field>& fields = spec.channels[channel].fields;
  s.begin("A");
  fields = {{s.variable("used")}, {s.variable("unused")}};
  for (const Channel::Field& field : fields) s.increase(field.outbox);
  const StopId hangUp = s.b.stop({.kind = StopKind::Disconnect, .link = link});
  const Window window{.latest = Duration::milliseconds(4)};
  const StopId send = s.b.stop({.kind = StopKind::Send,
                                .window = window,
                                .link = link,
                                .channel = channel,
                                .operand = s.variable("delay")});
  const StopId wait = s.b.stop({.kind = StopKind::Wait});
  s.end();
  s.begin("B");
  for (Channel::Field& field : fields) field.inbox = s.variable("inbox");
  s.b.stop({.kind = StopKind::Receive, .link = link, .channel = channel});
  s.check(s.b.less(s.b.load(fields[0].inbox), s.number(3)));
  s.end();

  const Module prepared = s.prepared();
  CHECK(prepared.spec.channels[channel].fields.size() == 1);
  CHECK(storageOf(prepared, fields[0].outbox).area == Area::State);
  CHECK(storageOf(prepared, fields[1].outbox).area == Area::None);
  const auto& stops = prepared.spec.stops;
  CHECK((stops[hangUp].ahead.disconnects[0] && stops[hangUp].ahead.tightestWindow == window.latest));
  CHECK((!stops[send].ahead.disconnects[0] && stops[send].ahead.usesChannel[0]));
  CHECK((!stops[wait].ahead.usesLink[0] && stops[wait].order > stops[send].order));
}

TEST_CASE("marks become steps or coverage on request") {
  Sample s;
  s.module.spec.statements.resize(2);
  s.begin();
  s.b.mark(0);
  s.b.when(s.b.load(s.input()), [&] { s.b.mark(1); });
  s.end();
  CHECK(countStops(s.prepared(), StopKind::Choose) == 0);
  CHECK(countStops(s.prepared({.stopAtEveryStatement = true}), StopKind::Step) == 2);
  const Module covered = s.prepared({.coverage = true});
  CHECK(countStops(covered, StopKind::Choose) == 1);
  CHECK(storageOf(covered, covered.spec.reached).area == Area::Scratch);
}

TEST_CASE("deep and shared expressions cost no more than their text") {
  Sample s;
  s.begin();
  const VarId x = s.variable("x");
  s.increase(x);
  ExprId doubled = s.b.load(x);
  for (int level = 0; level < 100; ++level) doubled = s.b.add(doubled, doubled);
  ExprId sum = doubled;
  for (int term = 0; term < 30000; ++term) sum = s.b.add(sum, s.b.load(x));
  s.b.assign(x, sum);
  const VarId seen = observe(s, x);
  s.end();
  CHECK(valuesAfter(1, s.prepared(), seen) == Numbers{30000});
}

}  // namespace plcmc::ir
