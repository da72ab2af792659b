#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "cli/api/loaded_model.hpp"
#include "codegen/jit.hpp"
#include "ir/prepare.hpp"
#include "runtime/run/recording.hpp"
#include "runtime/search/verify.hpp"

namespace plcmc::cli {

enum class Engine : std::uint8_t { Jit, Interpreter };

struct CompileOptions {
  std::vector<std::string> properties;  ///< all if empty
  Engine engine = Engine::Jit;
  bool reduceOrders = true;  ///< false for `--por none`
};

struct CompileStats {
  double prepareSeconds = 0;
  double jitSeconds = 0;
  ir::Savings savings;
  std::optional<codegen::CodeOrigin> origin;  ///< of a compiled model's code
};

/// The module as a search with these options runs it. Throws InputError for an unknown property.
ir::Module prepareForSearch(const LoadedModel& loaded, const CompileOptions& options);

/// The whole model, unreduced, in the interpreter: for replay and simulation.
std::unique_ptr<Model> referenceModel(const LoadedModel& loaded);

/// What reports show of a confirmed trace.
Recording recordRun(const LoadedModel& loaded, const Model& reference, const Trace& trace);

/// A model that is compiled once, for any number of searches.
class Checker {
 public:
  /// Throws InputError for an unknown property.
  Checker(LoadedModel loaded, CompileOptions options);

  const LoadedModel& loaded() const { return loaded_; }
  const Model& model() const { return *model_; }
  const CompileStats& stats() const { return stats_; }
  /// Made when it is first asked for.
  const Model& reference();

  /// Searches with the selected properties and reductions. `search.settings` go on top of the model's own.
  Verification verify(SearchOptions search);

  /// A second search, for the report, that notes the plant's ranges and the lines that run.
  Survey survey(SearchOptions search);

 private:
  std::unique_ptr<Model> build(const ir::PrepareOptions& options, CompileStats& stats) const;
  void useSymbolicChoices();
  Verification searchOnce(const Model& model, SearchOptions search, double secondsSpent);
  Verification searchWithFallback(SearchOptions search);

  LoadedModel loaded_;
  CompileOptions options_;
  std::vector<PropertyId> selected_;
  ir::PrepareOptions preparation_;
  CompileStats stats_;
  std::unique_ptr<Model> model_;
  std::once_flag referenceMade_;
  std::unique_ptr<Model> reference_;
};

/// The values are the program's exit statuses.
enum class Status : std::uint8_t { Passed = 0, Failed = 1, BadInput = 2, Unknown = 3 };

Status statusOf(Verdict verdict);
/// Bad input outweighs a failure, and that an unknown.
Status worseOf(Status a, Status b);
Status statusOf(const std::vector<PropertyResult>& results);

}  // namespace plcmc::cli
