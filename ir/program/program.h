#pragma once

#include "algebra/logic/formula.h"
#include "ir/diagnostics.h"
#include "ir/ids.h"

namespace hydlac::ir {

using algebra::Expr;
using algebra::Formula;
using algebra::Symbol;

/// An index into `Program::modules`.
enum class ModuleId : uint32_t {};
/// Sorted, with no repeats.
using ModuleSet = std::vector<ModuleId>;
/// An index into `Program::components`, and into all that is kept for each of them.
enum class ComponentId : uint32_t {};

struct Constraint;

/// A recursive definition, whose calls are expanded only when a run reaches them.
class Definition {
public:
  virtual ~Definition() = default;
  [[nodiscard]] virtual std::string name() const = 0;
  /// The body with `arguments` put in, one level deep. Its locals stay under Exists.
  [[nodiscard]] virtual Constraint expand(const std::vector<Expr> &arguments) const = 0;
};

/// When a constraint is in force. This and the next two types are defined in typing.h.
enum class Timing : uint8_t {
  Unknown,
  Start,    ///< At time 0 only.
  Instants, ///< Under a guard that waits for a crossing or a jump.
  Lasting,
};

/// What a relation is for.
enum class RelationKind : uint8_t {
  Unknown,
  Initial,   ///< Holds at time 0 only.
  Flow,      ///< An equation for a derivative through an interval.
  Reset,     ///< An equation for the instant of a jump.
  Algebraic, ///< An equation between values through an interval.
  Bound,     ///< An inequality that can apply after time 0.
};

/// What a guard reads. Only in the present tense does its truth at an instant depend on which
/// modules are adopted there.
enum class Tense : uint8_t {
  Unknown,
  Time,       ///< No variable: `t` alone, or nothing.
  LeftLimits, ///< Left limits, and perhaps `t`.
  Present,    ///< Some present value.
};

struct Constraint {
  enum class Kind : uint8_t {
    Relation,    ///< `formula`: one comparison, or true or false.
    Conjunction, ///< All `children`.
    Always,      ///< `[]children[0]`.
    Guarded,     ///< `formula => children[0]`.
    Exists,      ///< `\local.children[0]`; only under a guard, since others are plain variables.
    Call,        ///< `definition(arguments)`; only under Exists.
  };
  Kind kind = Kind::Conjunction;
  /// The pass `type-constraints` fills these three: the second for a Relation, the third for a
  /// Guarded.
  Timing timing = Timing::Unknown;
  RelationKind relationKind = RelationKind::Unknown;
  Tense tense = Tense::Unknown;
  Formula formula;
  /// The variables and left limits of `formula` as written, left to right, even those that cancel:
  /// `x'' = x''` asks for continuity.
  std::vector<Symbol> mentions;
  std::vector<Constraint> children;
  /// A variable whose name no other binder and no global variable has.
  Symbol local;
  std::shared_ptr<const Definition> definition;
  std::vector<Expr> arguments;
  SourceRange range;
};

struct Module {
  std::string name;
  Constraint body;
  SourceRange range;
};

/// Every module of `weaker` is below every module of `stronger`. The order is the transitive
/// closure of all priorities, and has no cycle.
struct Priority {
  ModuleSet weaker;
  ModuleSet stronger;
};

enum class Role : uint8_t {
  Unknown,
  Constant,   ///< One known value for ever.
  Parameter,  ///< One value for ever, from a range.
  Discrete,   ///< Finitely many values, held between jumps.
  Held,       ///< Changed by jumps alone.
  Continuous, ///< Moved by a flow.
  Algebraic,  ///< Defined by other variables.
  Input,      ///< Only bounded.
};

struct Variable {
  /// At order 0.
  Symbol symbol;
  /// The highest derivative written.
  unsigned order = 0;
  /// Bound by `\x.`, so it has a `LocalName`.
  bool isLocal = false;
  /// Filled by the pass `infer-roles`.
  Role role = Role::Unknown;
  SourceRange range;
};

struct Assertion {
  /// Over present values and `t`; a left limit stays one.
  Formula condition;
  SourceRange range;
};

/// The sides of a comparison as they are written, of which a `Formula` keeps only the ratio.
struct WrittenSides {
  Expr left;
  Expr right;
};

/// Modules and variables that no constraint or priority connects to the rest.
struct Component {
  ModuleSet modules;
  /// Indices into `Program::variables`.
  std::vector<uint32_t> variables;
  /// Indices into `Program::priorities` of those whose weaker modules include one of `modules`.
  std::vector<uint32_t> priorities;
};

/// A program with its definitions and lists expanded.
struct Program {
  /// The file name without directory and extension.
  std::string name;
  /// Sorted by name. Variables under Exists are not among them.
  std::vector<Variable> variables;
  std::vector<Module> modules;
  std::vector<Priority> priorities;
  std::vector<Assertion> assertions;
  /// Of the guards, bounds and assertions, but for those that compare a variable with a constant.
  std::vector<WrittenSides> comparisons;
  /// What `--assume` demands of the values at time 0.
  Formula assumption;
  /// Filled by the pass `split-components`. From then on no role or type is Unknown.
  std::vector<Component> components;

  [[nodiscard]] const Module &module(ModuleId id) const { return modules[indexOf(id)]; }
};

/// `owner` is a program or an automaton.
template <class Owner>
std::vector<std::string> namesOf(const Owner &owner, const ModuleSet &modules) {
  std::vector<std::string> names;
  for (const ModuleId id : modules)
    names.push_back(owner.module(id).name);
  return names;
}

} // namespace hydlac::ir
