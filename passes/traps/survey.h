#pragma once

#include "ir/program/walk.h"

#include <map>
#include <set>
#include <unordered_map>

namespace hydlac::passes::traps {

/// A constraint with its place in the program.
struct Site {
  const ir::Constraint *constraint = nullptr;
  ir::ModuleId module{};
  /// The guards above it, outermost first, up to the nearest `[]`.
  std::vector<const ir::Constraint *> guards;
  /// Some guard stands above that `[]`.
  bool isPersistent = false;

  /// The conjunction of `guards`.
  [[nodiscard]] ir::Formula condition() const;
};

/// Calls `visit` on each guard and relation of `program`, parents first.
void forEachSite(const ir::Program &program, llvm::function_ref<void(const Site &)> visit);

bool isEquation(const ir::Constraint &constraint);
/// The variables and derivatives that a relation has at their present values.
std::vector<ir::Symbol> presentIn(const ir::Constraint &relation);

/// What a program says of each variable. The tables are made on first use, since most programs
/// have no constraint that looks like a trap.
class Survey {
public:
  explicit Survey(const ir::Program &program) : program_(program), index_(program) {}

  [[nodiscard]] const ir::Program &program() const { return program_; }
  /// True for `t`, and for a variable that has a flow or is defined by others.
  [[nodiscard]] bool moves(ir::Symbol symbol) const;
  /// True for a Constant or a Parameter.
  [[nodiscard]] bool neverChanges(ir::Symbol symbol) const;
  /// True if `guard` needs an equation that a flow meets in passing.
  [[nodiscard]] bool waitsForCrossing(const ir::Formula &guard) const;

  /// The relations that have the present value of `symbol`.
  const std::vector<Site> &relationsOn(ir::Symbol symbol);
  /// The relations under no guard that keep `symbol` continuous after time 0, by having a
  /// derivative of it.
  const std::vector<Site> &holdersOf(ir::Symbol symbol);
  /// All modules that are stronger than `module`.
  [[nodiscard]] std::set<ir::ModuleId> above(ir::ModuleId module);

private:
  void makeTables();

  const ir::Program &program_;
  ir::VariableIndex index_;
  bool hasTables_ = false;
  std::unordered_map<ir::Symbol, std::vector<Site>> relations_;
  std::unordered_map<ir::Symbol, std::vector<Site>> holders_;
  std::map<ir::ModuleId, std::vector<const ir::Priority *>> prioritiesAbove_;
};

/// Each gives the warning for `site`, if it is such a trap.
std::optional<ir::Diagnostic> windowGuardAt(const Site &site, Survey &survey);
std::optional<ir::Diagnostic> staleDrawAt(const Site &site, Survey &survey);

} // namespace hydlac::passes::traps
