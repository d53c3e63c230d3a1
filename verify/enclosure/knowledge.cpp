#include "verify/enclosure/knowledge.h"

#include "algebra/print.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Relation;

bool isUnknown(Symbol symbol) { return symbol.kind() == Symbol::Kind::Auxiliary; }
bool isSettled(Signs signs) { return isStrict(signs) || signs == Signs::Zero; }
Signs fromSign(int sign) {
  return sign < 0 ? Signs::Negative : sign > 0 ? Signs::Positive : Signs::Zero;
}

} // namespace

Truth truthOf(Relation relation, Signs signs) {
  const auto admitted = static_cast<Signs>(relation);
  if ((signs & admitted) == Signs::None)
    return Truth::False;
  return isWithin(signs, admitted) ? Truth::True : Truth::Unknown;
}

Truth combine(bool isConjunction, size_t count, llvm::function_ref<Truth(size_t)> part) {
  const Truth decisive = isConjunction ? Truth::False : Truth::True;
  Truth result = isConjunction ? Truth::True : Truth::False;
  for (size_t k = 0; k < count; ++k) {
    const Truth truth = part(k);
    if (truth == decisive)
      return truth;
    if (truth == Truth::Unknown)
      result = truth;
  }
  return result;
}

bool isExact(const Expr &value) { return llvm::none_of(value.symbols(), isUnknown); }

std::string describe(const Expr &value) {
  std::string text = algebra::toString(value);
  for (size_t at = text.find('~'); at != std::string::npos; at = text.find('~', at))
    text.replace(at, text.find_first_not_of("0123456789", at + 1) - at, "...");
  return text;
}

std::pair<Expr, Signs> normalised(const Expr &value) {
  const algebra::Rational scale = value.leadingCoefficient();
  return {value / scale, fromSign(scale.sign())};
}

void Knowledge::bind(Symbol parameter, TaylorModel model) {
  models_.emplace_back(parameter, std::move(model));
}

Symbol Knowledge::addUnknown(TaylorModel model) {
  // Names are reused, so that a long run does not intern ever more atoms.
  for (size_t index = models_.size();; ++index) {
    const Symbol name = Symbol::auxiliary("~" + std::to_string(index));
    if (llvm::none_of(models_, [&](const auto &entry) { return entry.first == name; }))
      return models_.emplace_back(name, std::move(model)).first;
  }
}

void Knowledge::keepOnly(const std::vector<Expr> &values) {
  std::unordered_set<Symbol> live;
  for (const Expr &value : values)
    for (const Symbol symbol : value.symbols())
      live.insert(symbol);
  const auto isDead = [&](Symbol symbol) { return isUnknown(symbol) && live.count(symbol) == 0; };
  llvm::erase_if(models_, [&](const auto &entry) { return isDead(entry.first); });
  llvm::erase_if(facts_,
                 [&](const auto &fact) { return llvm::any_of(fact.first.symbols(), isDead); });
}

std::vector<TaylorModel *> Knowledge::models() {
  std::vector<TaylorModel *> all;
  for (auto &entry : models_)
    all.push_back(&entry.second);
  return all;
}

bool Knowledge::hasParameters() const { return !models_.empty() && !isUnknown(models_[0].first); }

size_t Knowledge::noiseCount() const {
  size_t count = 0;
  for (const auto &entry : models_)
    count = std::max(count, entry.second.noiseCount());
  return count;
}

const TaylorModel &Knowledge::modelOf(Symbol symbol) const {
  for (const auto &[name, model] : models_)
    if (name == symbol)
      return model;
  throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                           "nothing determines " + symbol.toString());
}

TaylorModel Knowledge::enclose(const Expr &value) const {
  return algebra::Tape({value}).evaluate([&](Symbol symbol) { return modelOf(symbol); })[0];
}

Signs Knowledge::recall(const Expr &value) const {
  const auto [form, scale] = normalised(value);
  Signs signs = Signs::Any;
  for (const auto &[fact, known] : facts_)
    if (fact == form)
      signs = signs & known;
  return scale * signs;
}

Signs Knowledge::signsInRegion(const Expr &value, Signs candidates) const {
  Signs signs = Signs::None;
  for (const Signs sign : {Signs::Negative, Signs::Zero, Signs::Positive}) {
    const Formula question =
        region_.formula() && Formula::compare(value, static_cast<Relation>(sign));
    if (isWithin(sign, candidates) && algebra::satisfiable(question, 1) != algebra::Satisfiable::No)
      signs = signs | sign;
  }
  return signs;
}

Signs Knowledge::signsOf(const Expr &value) const {
  if (value.isConstant()) {
    if (const std::optional<int> sign = algebra::trySign(value))
      return fromSign(*sign);
  }
  // Facts that contradict the enclosure come from a fork that no run takes; any answer will do.
  const auto narrowed = [](Signs signs, Signs more) {
    return (signs & more) == Signs::None ? signs : signs & more;
  };
  Signs signs = narrowed(enclose(value).range().signs(), recall(value));
  if (isSettled(signs) || value.isConstant())
    return signs;
  const algebra::Factorization factors = algebra::factor(value);
  Signs product = enclose(factors.unit).range().signs();
  for (const auto &[factor, multiplicity] : factors.factors) {
    const Signs part = narrowed(enclose(factor).range().signs(), recall(factor));
    product = product * (multiplicity % 2 == 0 ? squared(part) : part);
  }
  signs = narrowed(signs, product);
  if (!isSettled(signs) && isExact(value))
    signs = narrowed(signs, signsInRegion(value, signs));
  return signs;
}

void Knowledge::learn(const Expr &value, Signs signs) {
  if (value.isZero() || signs == Signs::Any || isStrict(enclose(value).range().signs()))
    return;
  const auto [form, scale] = normalised(value);
  facts_.emplace_back(form, scale * signs);
  // If only one factor can vanish, the fact is about that one.
  const algebra::Factorization factors = algebra::factor(value);
  Signs rest = enclose(factors.unit).range().signs();
  std::vector<Expr> unsettled;
  for (const auto &[factor, multiplicity] : factors.factors) {
    const Signs part = enclose(factor).range().signs();
    if (isStrict(part))
      rest = multiplicity % 2 == 0 ? rest : rest * part;
    else
      unsettled.push_back(factor);
    if (!isStrict(part) && multiplicity % 2 == 0 && signs != Signs::Zero)
      return;
  }
  if (unsettled.size() == 1 && isStrict(rest) && !(unsettled[0] == form))
    facts_.emplace_back(unsettled[0], rest * signs);
}

TaylorModel Evaluator::enclose(const Expr &expr) {
  return algebra::Tape({expr}).evaluate([&](Symbol symbol) {
    if (const auto found = models_.find(symbol); found != models_.end())
      return found->second;
    const std::optional<Expr> value = valueOf_(symbol);
    return models_[symbol] = value ? known_.enclose(*value) : known_.modelOf(symbol);
  })[0];
}

Signs Evaluator::signsOf(const Expr &expr) {
  if (const auto found = signs_.find(expr); found != signs_.end())
    return found->second;
  Signs signs = enclose(expr).range().signs();
  if (!isSettled(signs))
    signs = known_.signsOf(valueOf(expr));
  return signs_[expr] = signs;
}

Truth Evaluator::truthOf(const Formula &formula) {
  if (formula.kind() == Formula::Kind::Compare)
    return enclosure::truthOf(formula.relation(), signsOf(formula.difference()));
  return combine(formula.isTrue() || formula.kind() == Formula::Kind::And, formula.parts().size(),
                 [&](size_t k) { return truthOf(formula.parts()[k]); });
}

Doubt Evaluator::doubtAbout(const Expr &expr) const {
  return Doubt("enclosures do not show the sign of " + describe(expr), valueOf(expr));
}

Signs Evaluator::signOf(const Expr &expr) {
  const Signs signs = signsOf(expr);
  if (!isSettled(signs))
    throw doubtAbout(expr);
  return signs;
}

bool Evaluator::holds(const Formula &formula) {
  const Truth truth = truthOf(formula);
  if (truth != Truth::Unknown)
    return truth == Truth::True;
  const Formula *open = &formula;
  while (open->kind() != Formula::Kind::Compare)
    open = &*llvm::find_if(open->parts(),
                           [&](const Formula &part) { return truthOf(part) == Truth::Unknown; });
  throw doubtAbout(open->difference());
}

} // namespace hydlac::verify::enclosure
