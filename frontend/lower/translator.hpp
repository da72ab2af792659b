#pragma once

#include <optional>
#include <span>
#include <vector>

#include "frontend/lower/memory.hpp"
#include "frontend/lower/network.hpp"
#include "frontend/lower/scan_state.hpp"
#include "frontend/lower/standard_functions.hpp"

namespace plcmc::frontend::lower {

struct CallSite {
  const DataType* caller;
  const DataType* callee;
  SourceLocation location;
};

/// Walks the syntax tree: resolves names, checks types and emits code, all in one pass.
class Translator {
 public:
  /// For code that runs: every call is inlined.
  Translator(Emitter& emitter, Memory& memory, ScanState& scan, Network& network)
      : emitter_(emitter), memory_(memory), scan_(&scan), network_(&network) {}
  /// For checking only: a call's arguments are checked, and its result is some value of its type.
  Translator(Emitter& emitter, Memory& memory) : emitter_(emitter), memory_(memory) {}

  void runProgram(const ProgramInstance& program, const std::vector<syntax::Argument>& arguments,
                  SourceLocation location);
  /// Checks the body of any POU.
  void check(const DataType& pou);
  Typed evaluateIn(const DataType* scope, const syntax::Expression& expression, const DataType* hint);

  /// The calls that were checked but not inlined.
  const std::vector<CallSite>& callSites() const { return callSites_; }

 private:
  using Expression = syntax::Expression;
  using Statement = syntax::Statement;
  using Arguments = std::vector<syntax::Argument>;

  struct Loop {
    BlockId next;
    BlockId exit;
  };

  /// One call of one POU.
  struct Frame {
    const DataType* pou = nullptr;
    Place locals;
    std::optional<Place> self;  ///< the instance, for a block or program and for their methods and actions
    References references;
    std::map<const Member*, ExprId> given;  ///< the arguments of a library block
    Frame* caller = nullptr;
    unsigned depth = 0;
    BlockId exit;
    std::vector<Loop> loops;
  };

  struct Callee {
    const DataType* pou = nullptr;  ///< null after a problem
    std::optional<Place> self;
    References references;
  };

  struct Target {
    Place place;
    Callee setter;  ///< for a property; `place` then is a temporary
  };

  struct Passed {
    const Member* parameter;
    const syntax::Argument* argument;
  };

  /// Keeps an operand's value from being changed by the side effects of operands to its right.
  class Held {
   public:
    Held(Translator& translator, std::span<Typed> operands);
    Held(const Held&) = delete;
    ~Held();

   private:
    Translator& translator_;
  };

  types::Resolver& resolver() const { return memory_.resolver(); }
  bool inlines() const;
  /// The block or program whose code this is.
  const DataType* ownBlock() const;

  // names.cpp
  Typed evaluateName(const Expression& name, const DataType* hint);
  Typed evaluateMember(const Expression& member);
  Typed evaluateQuoted(const Expression& text, const DataType* hint);
  std::optional<Typed> evaluateQualified(const Expression& member);
  Typed evaluateEnumerator(const DataType& type, const std::string& name, SourceLocation location);
  std::optional<Typed> findEnumerator(const Expression& name, const DataType* hint);
  const Member* findLocal(const std::string& key) const;
  bool namesVariable(const std::string& key) const;
  Typed accessLocal(const Member& member, SourceLocation location);
  Typed accessGlobal(const std::vector<const Member*>& candidates, SourceLocation location);
  Typed access(const Member& member, const Place& whole, SourceLocation location);
  Typed accessReference(const Member& member, const Place& whole, SourceLocation location);
  Typed accessPin(const Member& member, const Place& whole, SourceLocation location);
  Typed select(const Typed& object, const Expression& member);
  Typed use(const Place& place, SourceLocation location);
  const ProgramInstance* programNamed(const syntax::Pou& pou, SourceLocation location);
  void reportUnknownName(const Expression& name, bool mayBeGlobal);
  void reportUnknownMember(const DataType& type, const syntax::Name& name);

  // expressions.cpp
  /// `hint` is the type that the context expects, if it knows; that settles ambiguous names.
  Typed evaluate(const Expression& expression, const DataType* hint = nullptr);
  Typed evaluateByKind(const Expression& expression, const DataType* hint);
  Typed evaluateLiteral(const Expression& literal);
  Typed evaluateIndex(const Expression& index);
  Typed evaluatePart(const Typed& whole, std::uint64_t number, unsigned bits, SourceLocation location);
  Typed evaluateChain(const Expression& chain, const DataType* hint);
  Typed shortCircuit(const Typed& left, syntax::OperatorUse op, const Expression& right);
  ExprId condition(const Expression& expression);
  Typed evaluateAssignment(std::span<const Expression> chain);
  Target evaluateTarget(const Expression& expression);
  void assign(const Target& target, const Typed& value);
  /// Puts the held operands in temporaries. Comes before any code that may write, or may not run.
  void secureHeld();

  // calls.cpp
  Typed evaluateCall(const Expression& call, const DataType* hint, bool needsValue);
  void evaluateAlone(const Expression& expression);
  std::optional<Callee> findCallee(const Expression& name);
  std::optional<Callee> findFunction(const std::string& name, SourceLocation location);
  Callee calleeOfMember(const Expression& member);
  Callee calleeOfInstance(const Typed& instance);
  std::optional<Callee> calleeOfOperation(const Place& self, const DataType& type, const std::string& key);
  /// The Get or Set of a property. Empty if `key` names none.
  std::optional<Callee> accessorOf(const Place& self, const std::string& key, const std::string& which,
                                   SourceLocation location);
  bool isSuper(const Expression& expression) const;
  Typed callStandard(const std::string& name, const StandardFunction& function, const Expression& call,
                     const DataType* hint);
  Typed whenEnabled(ExprId enable, const std::function<Typed()>& compute);
  Typed callUnlisted(const std::string& name, const Expression& call);

  // inlining.cpp
  Typed invoke(const Callee& callee, const Arguments& arguments, SourceLocation location,
               const Typed* propertyValue = nullptr);
  std::vector<Passed> match(const DataType& pou, const Arguments& arguments, SourceLocation location);
  void passIn(Frame& frame, const Passed& passed);
  void passReference(Frame& frame, const Member& parameter, const Expression& value);
  void passOut(Frame& frame, const Passed& passed);
  void assignOutput(const syntax::Argument& argument, Typed value);
  void completeArguments(Frame& frame, const std::vector<Passed>& passed, SourceLocation location);
  void inlineBody(Frame& frame, SourceLocation location);
  void runBody(Frame& frame);
  void prepareLocals(const DataType& pou, const Place& locals);

  // statements.cpp
  void lowerBlock(const syntax::Block& block);
  void lowerStatement(const Statement& statement);
  void lowerSetOrReset(const Statement& statement);
  void lowerBranches(const Statement& statement, const std::function<ExprId(const syntax::Branch&)>& test);
  void lowerCase(const Statement& statement);
  ExprId matchesLabel(const Typed& selector, const Expression& label);
  void lowerFor(const Statement& statement);
  void lowerWhile(const Statement& statement);
  void lowerRepeat(const Statement& statement);
  void lowerLoopBody(const Statement& statement, Loop loop);
  void lowerJump(const Statement& statement);

  // annotations.cpp: also the library's intrinsics
  std::optional<Duration> evaluateDuration(const Expression& expression);
  std::optional<Window> evaluateWindow(const Statement& annotation);
  void lowerDelay(const Statement& annotation);
  void lowerAssertion(const Statement& annotation);
  Typed callIntrinsic(const std::string& name, const Expression& call);

  Emitter& emitter_;
  Memory& memory_;
  ScanState* scan_ = nullptr;
  Network* network_ = nullptr;
  Frame outermost_;
  Frame* frame_ = &outermost_;
  Window window_;
  std::vector<std::span<Typed>> held_;
  std::vector<CallSite> callSites_;
};

/// The ConstantEvaluator of a Resolver.
std::optional<Image> evaluateConstant(types::Resolver& resolver, const types::ConstantQuery& query,
                                      types::Problems& problems);

}  // namespace plcmc::frontend::lower
