#include "verify/exact/epsilon.h"

#include <algorithm>

namespace hydlac::verify {
namespace {

using algebra::Rational;
using algebra::Region;
using algebra::Relation;
using algebra::Undecided;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

std::vector<Symbol> parametersNamed(const std::vector<std::string> &names) {
  std::vector<Symbol> symbols;
  symbols.reserve(names.size());
  for (const std::string &name : names)
    symbols.push_back(Symbol::parameter(name, 0, 1));
  std::sort(symbols.begin(), symbols.end());
  symbols.erase(std::unique(symbols.begin(), symbols.end()), symbols.end());
  return symbols;
}

bool contains(const std::vector<Symbol> &symbols, Symbol symbol) {
  return std::find(symbols.begin(), symbols.end(), symbol) != symbols.end();
}

/// The result of `work`, or nothing if it is undecided.
template <class Work> auto ifDecided(Work work) -> std::optional<decltype(work())> {
  try {
    return work();
  } catch (const Undecided &) {
    return std::nullopt;
  }
}

/// Answers what a region settles. Questions about `t` are asked within `span`.
class SettledBranch : public algebra::Branch {
public:
  explicit SettledBranch(Region region) : region_(std::move(region)) {}

  bool holds(const Formula &question) override {
    const bool isTimed = contains(question.symbols(), Symbol::time());
    const auto [yes, no] = (isTimed ? region_.restrictedTo(span) : region_).split(question);
    if (yes && no)
      throw Undecided(Undecided::Cause::Sign, "a series changes its form within one case");
    return yes.has_value();
  }

  bool assume(const Formula &condition) override { return holds(condition); }
  [[nodiscard]] const Region &region() const override { return region_; }

  Formula span;

private:
  Region region_;
};

std::optional<ir::Limit> limitOf(const Expr &value, algebra::Infinitesimals &infinitesimals,
                                 algebra::Branch &branch) {
  return ifDecided([&] {
    const auto limit = infinitesimals.limit(value, branch);
    return ir::Limit{limit.infinity, limit.value};
  });
}

Formula timeIs(Relation relation, const Expr &value) {
  return Formula::compare(Symbol::time(), relation, value);
}

} // namespace

/// Presents the values of one case.
class EpsilonMode::Presenter {
public:
  Presenter(EpsilonMode &mode, const Region &region, std::vector<std::string> &warnings)
      : infinitesimals_(mode.infinitesimals_), order_(static_cast<long>(mode.order_)),
        branch_(region), warnings_(warnings) {}

  void present(ir::Phase &phase) {
    const std::optional<Expr> start = phase.start.exact;
    const std::optional<Expr> end = phase.end ? phase.end->exact : std::nullopt;
    present(phase.start);
    if (phase.end)
      present(*phase.end);
    const auto from = finiteLimit(phase.start);
    const auto until = phase.end ? finiteLimit(*phase.end) : std::nullopt;
    if (from && until && *from == *until) {
      // The interval shrinks to a point, so limits are taken at a fixed fraction of it.
      fractionToTime_ = *start + (*end - *start) * Symbol::time();
      fractionSpan_ = timeIs(Relation::Greater, 0) && timeIs(Relation::Less, 1);
    } else if (from) {
      branch_.span =
          timeIs(Relation::Greater, *from) && (until ? timeIs(Relation::Less, *until) : Formula());
    }
    present(phase.values);
  }

  void present(std::vector<ir::Binding> &values) {
    for (ir::Binding &binding : values)
      present(binding.value);
  }

private:
  static std::optional<Expr> finiteLimit(const ir::Quantity &value) {
    return value.limit && value.limit->infinity == 0 ? std::optional(value.limit->value)
                                                     : std::nullopt;
  }

  void present(ir::Quantity &quantity) {
    if (quantity.range) {
      present(quantity.range->lower);
      present(quantity.range->upper);
    }
    if (!quantity.exact)
      return;
    quantity.limit = fractionToTime_ ? limitAcrossInterval(*quantity.exact)
                                     : limitOf(*quantity.exact, infinitesimals_, branch_);
    quantity.exact = shown(*quantity.exact);
  }

  void present(std::optional<algebra::Bound> &bound) {
    if (const auto value = bound ? shown(bound->value) : std::nullopt)
      bound->value = *value;
    else
      bound.reset();
  }

  std::optional<Expr> shown(const Expr &value) {
    if (order_ == 0)
      return value;
    if (auto series = ifDecided([&] { return infinitesimals_.truncated(value, order_, branch_); }))
      return series;
    auto whole = infinitesimals_.exactly(value);
    const std::string warning =
        whole ? "a value with no series in the infinitesimals is shown whole"
              : "a long value with no series in the infinitesimals is left out";
    if (std::find(warnings_.begin(), warnings_.end(), warning) == warnings_.end())
      warnings_.push_back(warning);
    return whole;
  }

  /// Nothing for a value that sweeps a range while the interval lasts.
  std::optional<ir::Limit> limitAcrossInterval(const Expr &value) {
    std::swap(branch_.span, fractionSpan_);
    const auto result =
        limitOf(value.substitute(Symbol::time(), *fractionToTime_), infinitesimals_, branch_);
    std::swap(branch_.span, fractionSpan_);
    return result && result->value.dependsOn(Symbol::time()) ? std::nullopt : result;
  }

  algebra::Infinitesimals &infinitesimals_;
  Rational order_;
  SettledBranch branch_;
  std::vector<std::string> &warnings_;
  std::optional<Expr> fractionToTime_;
  Formula fractionSpan_;
};

EpsilonMode::EpsilonMode(const EpsilonOptions &options)
    : order_(options.order), infinitesimals_(parametersNamed(options.names), options.order),
      unused_(infinitesimals_.symbols()) {}

void EpsilonMode::introduce(const std::vector<Symbol> &parameters, algebra::Branch &branch) {
  const std::vector<Symbol> &small = infinitesimals_.symbols();
  branch.region().formula().forEachComparison([&](const Formula &bound) {
    const std::vector<Symbol> symbols = bound.symbols();
    const auto isSmall = [&](Symbol symbol) { return contains(small, symbol); };
    if (infinitesimals_.occurIn(bound.difference()) &&
        !std::all_of(symbols.begin(), symbols.end(), isSmall))
      throw Undecided(Undecided::Cause::Unsupported,
                      "the range of a parameter depends on an infinitesimal");
  });
  const Formula bounds = branch.region().formula();
  bool isNearZero = true;
  bool isNew = false;
  for (const Symbol symbol : parameters) {
    if (!contains(small, symbol))
      continue;
    isNew = true;
    std::erase(unused_, symbol);
    isNearZero = isNearZero && branch.assume(Formula::compare(symbol, Relation::NotEqual));
    if (isNearZero)
      branch.holds(Formula::compare(symbol, Relation::Greater));
  }
  if (isNew && !(isNearZero && branch.assume(infinitesimals_.eventually(bounds, branch))))
    throw Undecided(Undecided::Cause::Unsupported,
                    "the range of an infinitesimal does not come arbitrarily close to 0");
}

Formula EpsilonMode::rewrite(const Formula &question, algebra::Branch &branch) {
  return infinitesimals_.eventually(question, branch);
}

Expr EpsilonMode::simplify(const Expr &value, algebra::Branch &branch) {
  if (!infinitesimals_.occurIn(value))
    return value;
  Expr shortened = order_ == 0 ? value : infinitesimals_.shortened(value);
  // Expanding now splits the case wherever another parameter changes the form of the series.
  ifDecided([&] { return infinitesimals_.expand(shortened, static_cast<long>(order_), branch); });
  return shortened;
}

Expr EpsilonMode::standardPart(const Expr &value, const Region &region) {
  SettledBranch branch(region);
  const auto limit = limitOf(value, infinitesimals_, branch);
  return limit && limit->infinity == 0 ? limit->value : value;
}

void EpsilonMode::warnOfUnused(std::vector<std::string> &warnings) const {
  for (const Symbol symbol : unused_)
    warnings.push_back(symbol.name() + " is not an infinitesimal, as it has no range at time 0");
}

void EpsilonMode::present(ir::Trace &trace) {
  warnOfUnused(trace.warnings);
  for (ir::Phase &phase : trace.phases)
    Presenter(*this, phase.region, trace.warnings).present(phase);
}

void EpsilonMode::present(ir::Snapshots &snapshots) {
  warnOfUnused(snapshots.warnings);
  for (ir::Snapshot &state : snapshots.states)
    Presenter(*this, state.region, snapshots.warnings).present(state.values);
}

} // namespace hydlac::verify
