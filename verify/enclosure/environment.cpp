#include "verify/enclosure/environment.h"

#include "algebra/logic/piecewise.h"
#include "algebra/term/print.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Relation;

bool isUnknown(Symbol symbol) { return symbol.kind() == Symbol::Kind::Auxiliary; }
bool isSettled(SignSet signs) { return isStrict(signs) || signs == SignSet::Zero; }

} // namespace

bool isExact(const Expr &value) { return llvm::none_of(value.symbols(), isUnknown); }

std::string describe(const Expr &value) {
  std::string text = algebra::toString(value);
  std::vector<std::string> names;
  for (const Symbol symbol : value.symbols())
    if (isUnknown(symbol))
      names.push_back(symbol.toString());
  // A name may begin with another, which then sorts before it.
  llvm::sort(names, std::greater());
  for (const std::string &name : names)
    for (size_t at = text.find(name); at != std::string::npos; at = text.find(name, at))
      text.replace(at, name.size(), "...");
  return text;
}

std::pair<Expr, SignSet> normalised(const Expr &value) {
  const algebra::Rational scale = value.leadingCoefficient();
  return {value / scale, algebra::signSetOf(scale.sign())};
}

void EnclosureEnvironment::bind(Symbol parameter, TaylorModel model) {
  models_.emplace_back(parameter, std::move(model));
}

Symbol EnclosureEnvironment::addUnknown(TaylorModel model) {
  // Names are reused, so that a long run does not intern ever more atoms.
  for (size_t index = models_.size();; ++index) {
    const Symbol name = Symbol::auxiliary("~" + std::to_string(index));
    if (llvm::none_of(models_, [&](const auto &entry) { return entry.first == name; }))
      return models_.emplace_back(name, std::move(model)).first;
  }
}

void EnclosureEnvironment::keepOnly(const std::vector<Expr> &values) {
  std::unordered_set<Symbol> live;
  for (const Expr &value : values)
    for (const Symbol symbol : value.symbols())
      live.insert(symbol);
  const auto isDead = [&](Symbol symbol) { return isUnknown(symbol) && live.count(symbol) == 0; };
  llvm::erase_if(models_, [&](const auto &entry) { return isDead(entry.first); });
  llvm::erase_if(facts_,
                 [&](const auto &fact) { return llvm::any_of(fact.first.symbols(), isDead); });
}

std::vector<TaylorModel *> EnclosureEnvironment::models() {
  std::vector<TaylorModel *> all;
  for (auto &entry : models_)
    all.push_back(&entry.second);
  return all;
}

bool EnclosureEnvironment::hasParameters() const {
  return !models_.empty() && !isUnknown(models_[0].first);
}

size_t EnclosureEnvironment::noiseCount() const {
  size_t count = 0;
  for (const auto &entry : models_)
    count = std::max(count, entry.second.noiseCount());
  return count;
}

const TaylorModel &EnclosureEnvironment::modelOf(Symbol symbol) const {
  for (const auto &[name, model] : models_)
    if (name == symbol)
      return model;
  throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                           "nothing determines " + symbol.toString());
}

TaylorModel EnclosureEnvironment::enclose(const Expr &value) const {
  return algebra::Tape({value}).evaluate([&](Symbol symbol) { return modelOf(symbol); })[0];
}

SignSet EnclosureEnvironment::recall(const Expr &value) const {
  const auto [form, scale] = normalised(value);
  SignSet signs = SignSet::Any;
  for (const auto &[fact, known] : facts_)
    if (fact == form)
      signs = signs & known;
  return scale * signs;
}

SignSet EnclosureEnvironment::signsInRegion(const Expr &value, SignSet candidates) const {
  SignSet signs = SignSet::None;
  for (const SignSet sign : {SignSet::Negative, SignSet::Zero, SignSet::Positive}) {
    const Formula question =
        region_.formula() && Formula::compare(value, static_cast<Relation>(sign));
    if (isWithin(sign, candidates) && algebra::satisfiable(question, 1) != algebra::Truth::False)
      signs = signs | sign;
  }
  return signs;
}

SignSet EnclosureEnvironment::signsOf(const Expr &value) const {
  if (value.isConstant()) {
    if (const std::optional<int> sign = algebra::trySign(value))
      return algebra::signSetOf(*sign);
  }
  // Facts that contradict the enclosure come from a fork that no run takes; any answer will do.
  const auto narrowed = [](SignSet signs, SignSet more) {
    return (signs & more) == SignSet::None ? signs : signs & more;
  };
  SignSet signs = narrowed(enclose(value).range().signs(), recall(value));
  if (isSettled(signs) || value.isConstant())
    return signs;
  const algebra::Factorization factors = algebra::factor(value);
  SignSet product = enclose(factors.unit).range().signs();
  for (const auto &[factor, multiplicity] : factors.factors) {
    const SignSet part = narrowed(enclose(factor).range().signs(), recall(factor));
    product = product * (multiplicity % 2 == 0 ? squared(part) : part);
  }
  signs = narrowed(signs, product);
  if (!isSettled(signs) && isExact(value))
    signs = narrowed(signs, signsInRegion(value, signs));
  return signs;
}

void EnclosureEnvironment::learn(const Expr &value, SignSet signs) {
  if (value.isZero() || signs == SignSet::Any || isStrict(enclose(value).range().signs()))
    return;
  const auto [form, scale] = normalised(value);
  facts_.emplace_back(form, scale * signs);
  // If only one factor can vanish, the fact is about that one.
  const algebra::Factorization factors = algebra::factor(value);
  SignSet rest = enclose(factors.unit).range().signs();
  std::vector<Expr> unsettled;
  for (const auto &[factor, multiplicity] : factors.factors) {
    const SignSet part = enclose(factor).range().signs();
    if (isStrict(part))
      rest = multiplicity % 2 == 0 ? rest : rest * part;
    else
      unsettled.push_back(factor);
    if (!isStrict(part) && multiplicity % 2 == 0 && signs != SignSet::Zero)
      return;
  }
  if (unsettled.size() == 1 && isStrict(rest) && !(unsettled[0] == form))
    facts_.emplace_back(unsettled[0], rest * signs);
}

TaylorModel StateEvaluator::enclose(const Expr &expr) {
  return algebra::Tape({expr}).evaluate([&](Symbol symbol) {
    if (const auto found = models_.find(symbol); found != models_.end())
      return found->second;
    const std::optional<Expr> value = valueOf_(symbol);
    return models_[symbol] = value ? known_.enclose(*value) : known_.modelOf(symbol);
  })[0];
}

SignSet StateEvaluator::signsOf(const Expr &expr) {
  if (const auto found = signs_.find(expr); found != signs_.end())
    return found->second;
  SignSet signs = enclose(expr).range().signs();
  if (!isSettled(signs))
    signs = known_.signsOf(valueOf(expr));
  return signs_[expr] = signs;
}

Truth StateEvaluator::truthOf(const Formula &formula) {
  return formula.truth([&](const Formula &comparison) {
    return algebra::truthOf(comparison.relation(), signsOf(comparison.difference()));
  });
}

NeedsRefinement StateEvaluator::doubtAbout(const Expr &expr) const {
  return NeedsRefinement("enclosures do not show the sign of " + describe(expr), valueOf(expr));
}

SignSet StateEvaluator::signOf(const Expr &expr) {
  const SignSet signs = signsOf(expr);
  if (!isSettled(signs))
    throw doubtAbout(expr);
  return signs;
}

Expr StateEvaluator::integerPartOf(const Expr &expr) {
  const Ball range = enclose(expr).range();
  if (!range.isFinite())
    throw NeedsRefinement("enclosures do not bound " + describe(expr));
  algebra::Rational least = range.bounds().lower.floor();
  for (algebra::Rational most = range.bounds().upper.floor(); least < most;) {
    const algebra::Rational middle = ((least + most) / 2).ceil();
    if (holds(Formula::compare(expr, Relation::GreaterEqual, middle)))
      least = middle;
    else
      most = middle - 1;
  }
  return least;
}

Expr StateEvaluator::withoutFloors(Expr expr) {
  const auto isFloor = [](const algebra::Break &at) {
    return at.kind == algebra::Break::Kind::Floor;
  };
  for (;;) {
    const std::vector<algebra::Break> breaks = algebra::breaksOf(expr);
    const auto inner = llvm::find_if(breaks, isFloor);
    if (inner == breaks.end())
      return expr;
    expr = inner->replaceIn(expr, integerPartOf(inner->inside));
  }
}

bool StateEvaluator::holds(const Formula &formula) {
  const Truth truth = truthOf(formula);
  if (truth != Truth::Unknown)
    return truth == Truth::True;
  if (algebra::hasFloor(formula))
    return holds(formula.mapComparisons([&](const Formula &comparison) {
      return Formula::compare(withoutFloors(comparison.difference()), comparison.relation());
    }));
  const Formula *open = &formula;
  while (open->kind() != Formula::Kind::Compare)
    open = &*llvm::find_if(open->parts(),
                           [&](const Formula &part) { return truthOf(part) == Truth::Unknown; });
  throw doubtAbout(open->difference());
}

} // namespace hydlac::verify::enclosure
