#include "algebra/term/print.h"
#include "backends/export/horizon.h"
#include "backends/export/notation.h"
#include "passes/urgency/flat_model.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

constexpr Dialect dialect{
    .tool = "Flow*",
    .reserved =
        "mode modes init in inv guard reset jumps unsafe setting time step order min max start end "
        "output plot tm par grid interval octagon cutoff precision gnuplot matlab visualize "
        "uncertain "
        "true false exp sin cos log sqrt",
    .hasFractions = false};

[[noreturn]] void refuse(const std::string &what, const std::string &place, const char *format) {
  throw ExportRefused("Flow* cannot express " + what + " in " + place + "; --emit=" + format +
                      " can");
}

bool hasInverseAngle(const Expr &value) {
  using Kind = algebra::Atom::Kind;
  return llvm::any_of(value.atoms(), [](algebra::Atom atom) {
    if (atom.isConstant() || atom.kind() == Kind::Symbol || atom.kind() == Kind::Root)
      return false;
    return atom.kind() == Kind::ArcSin || atom.kind() == Kind::ArcTan ||
           hasInverseAngle(atom.argument());
  });
}

/// Only flows may be other than polynomial.
void refuseFunctions(const MayAutomaton &model) {
  forEachExpression(model, [](const Expr &value, const std::string &place) {
    if (place.starts_with("the flow") ? hasInverseAngle(value) : !degreeOf(value))
      refuse(toString(value), place, "dreach");
  });
}

Formula formulaOf(const std::map<Symbol, BoxSide> &box) {
  std::vector<Formula> bounds;
  for (const auto &[symbol, extent] : box) {
    bounds.push_back(hasSign(symbol - *extent.lower, 1, true));
    bounds.push_back(hasSign(symbol - *extent.upper, -1, true));
  }
  return Formula::all(std::move(bounds));
}

/// Flow* starts from one box in one mode.
void makeStartABox(MayAutomaton &model) {
  std::map<Symbol, BoxSide> hull;
  for (const StateSet &states : model.initial) {
    std::map<Symbol, BoxSide> box = boxAround(states.condition);
    for (const Symbol variable : model.parts.front().variables)
      box[variable];
    for (const auto &[variable, extent] : box) {
      if (!extent.lower || !extent.upper ||
          !llvm::is_contained(model.parts.front().variables, variable))
        refuse("a value of " + variable.toString() + " without constant bounds", "the initial set",
               "spaceex");
      BoxSide &all = hull.emplace(variable, extent).first->second;
      if (sign(*extent.lower - *all.lower) < 0)
        all.lower = extent.lower;
      if (sign(*extent.upper - *all.upper) > 0)
        all.upper = extent.upper;
    }
  }
  if (model.initial.size() != 1 ||
      llvm::any_of(model.initial.front().condition.conjuncts(), [](const Formula &each) {
        return each.symbols().size() > 1 || degreeOf(each.difference()) != 1;
      }))
    funnelInitialSets(model, formulaOf(hull));
}

class FlowStarWriter {
public:
  explicit FlowStarWriter(MayAutomaton &model)
      : model_(model), part_(model.parts.front()), notation_(dialect, model),
        free_(freeVariablesOf(model)) {
    for (const Location &location : part_.locations)
      modes_.push_back(notation_.freshName(location.name));
  }

  ExportedModel write(const ExportOptions &options) {
    std::vector<std::string> names;
    for (const Symbol variable : part_.variables)
      names.push_back(notation_.name(variable));
    std::string text = "hybrid reachability {\n  state var " + llvm::join(names, ", ") + "\n";
    text += "  setting {\n    fixed steps 0.01\n    time " + timeHorizon(options) + "\n";
    text += "    remainder estimation 1e-4\n    identity precondition\n";
    text += "    gnuplot interval " + names.front() + ", " + names.back() + "\n";
    text += "    fixed orders 5\n    cutoff 1e-12\n    precision 53\n";
    text += "    output " + notation_.freshName(model_.program->name) + "\n";
    text += "    max jumps " + std::to_string(edgeHorizon(options)) + "\n    print off\n  }\n";
    text += "  modes {\n";
    for (size_t index = 0; index < modes_.size(); ++index)
      text += mode(index);
    text += "  }\n  jumps {\n";
    for (const Edge &edge : part_.edges)
      text += jump(edge);
    text += "  }\n" + start() + "}\n";
    if (!model_.program->assertions.empty())
      text += unsafe();
    return {"# " + llvm::join(preamble(model_), "\n# ") + "\n" + text, "",
            distinctWarnings(model_)};
  }

private:
  void warnIfStrict(const Formula &conjunction, const std::string &place) {
    if (llvm::any_of(conjunction.conjuncts(), isStrict))
      model_.warnings.push_back("Flow* has no strict bounds, so those in " + place +
                                " are closed; that may add runs");
  }

  std::string constraints(const Formula &conjunction, const std::string &place) {
    warnIfStrict(conjunction, place);
    std::string text = "{";
    for (const std::string &each : notation_.comparisons(closureOf(conjunction)))
      text += (text.size() > 1 ? "  " : " ") + each;
    return text + " }";
  }

  std::string mode(size_t index) {
    const Location &location = part_.locations[index];
    size_t degree = 0;
    std::string rates;
    for (const auto &[variable, rate] : location.flow) {
      degree = std::max(degree, degreeOf(rate).value_or(SIZE_MAX));
      rates += "        " + notation_.name(variable) + "' = " + notation_.expression(rate) + "\n";
    }
    const char *kind = degree == SIZE_MAX ? "nonpoly ode"
                       : degree > 2       ? "poly ode 2"
                                          : "poly ode 1";
    return "    " + modes_[index] + " {\n      " + kind + " {\n" + rates + "      }\n      inv " +
           constraints(location.invariant, "invariants") + "\n    }\n";
  }

  std::string interval(const BoxSide &extent) {
    const std::string lower = notation_.expression(*extent.lower);
    return "[" + lower + ", " + notation_.expression(*extent.upper) + "]";
  }

  /// A value that the jump leaves open becomes an interval added to the one reset that has it.
  std::string resets(const Edge &edge, const Formula &choiceBounds) {
    std::map<Symbol, BoxSide> unused = boxAround(choiceBounds);
    std::string text;
    for (const ir::Assignment &reset : edge.reset) {
      Expr value = reset.value;
      std::string spread;
      for (const Symbol choice : free_) {
        if (!value.dependsOn(choice))
          continue;
        const BoxSide extent = std::exchange(unused[choice], {});
        const Expr slope = value.derivative(choice);
        if (!extent.lower || !extent.upper || !slope.isConstant())
          refuse("the open value " + toString(reset.value), "the reset of " + edge.origin,
                 "dreach");
        BoxSide scaled{slope * *extent.lower, slope * *extent.upper};
        if (sign(slope) < 0)
          std::swap(scaled.lower, scaled.upper);
        if (!spread.empty())
          refuse("a sum of open values", "the reset of " + edge.origin, "dreach");
        spread = " + " + interval(scaled);
        value -= slope * choice;
      }
      text += " " + notation_.name(reset.target) + "' := " + notation_.expression(value);
      text += spread + " ";
    }
    return "{" + (text.empty() ? " " : text) + "}";
  }

  std::string jump(const Edge &edge) {
    std::vector<Formula> guard;
    std::vector<Formula> choiceBounds;
    for (const Formula &each : edge.guard.conjuncts()) {
      const bool boundsChoice = mentionsAny(each.symbols(), free_);
      if (boundsChoice && (each.symbols().size() > 1 || degreeOf(each.difference()) != 1))
        refuse(toString(each), "the reset of " + edge.origin, "dreach");
      (boundsChoice ? choiceBounds : guard).push_back(each);
    }
    warnIfStrict(Formula::all(choiceBounds), "resets");
    std::string text = "    " + modes_[edge.source] + " -> " + modes_[edge.target] + "\n";
    text += "      guard " + constraints(Formula::all(guard), "guards") + "\n";
    text += "      reset " + resets(edge, Formula::all(choiceBounds)) + "\n";
    return text + "      parallelotope aggregation { }\n";
  }

  std::string start() {
    const StateSet &states = model_.initial.front();
    warnIfStrict(states.condition, "the initial set");
    std::string text = "  init {\n    " + modes_[states.locations.front().second] + " {\n";
    for (const auto &[variable, extent] : boxAround(states.condition))
      text += "      " + notation_.name(variable) + " in " + interval(extent) + "\n";
    return text + "    }\n  }\n";
  }

  /// A mode that is not listed would count as wholly unsafe.
  std::string unsafe() {
    const std::string &any = notation_.name(part_.variables.front());
    const std::string nothing = "{ " + any + " >= 1  " + any + " <= 0 }";
    std::string text = "unsafe {\n";
    for (size_t index = 0; index < modes_.size(); ++index) {
      const std::vector<Formula> conditions = conditionsAt(model_, index, model_.forbidden);
      if (!conditions.empty() && mentionsAny(conditions.front().symbols(), free_))
        refuse(toString(conditions.front()), "an assertion", "spaceex");
      text += "  " + modes_[index] + " ";
      text += conditions.empty() ? nothing : constraints(conditions.front(), "the unsafe set");
      text += "\n";
    }
    return text + "}\n";
  }

  MayAutomaton &model_;
  const Part &part_;
  Notation notation_;
  std::vector<Symbol> free_;
  std::vector<std::string> modes_;
};

} // namespace

ExportedModel exportFlowStar(const ir::Automaton &automaton, const ExportOptions &options) {
  MayAutomaton model = flatModelFor(dialect.tool, automaton);
  refuseFunctions(model);
  // Flow* takes one unsafe set for each mode.
  if (llvm::count_if(model.forbidden,
                     [](const StateSet &states) { return states.locations.empty(); }) > 1)
    funnelForbiddenSets(model);
  makeStartABox(model);
  return FlowStarWriter(model).write(options);
}

} // namespace hydlac::backends
