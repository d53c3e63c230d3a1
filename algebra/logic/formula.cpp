#include "algebra/logic/formula.h"

#include "algebra/number/numeric.h"
#include "algebra/term/expr_data.h"

#include <algorithm>
#include <unordered_map>

namespace hydlac::algebra {
namespace {

/// Finds the part that has the same difference as a comparison, or is the same compound.
class PartIndex {
public:
  explicit PartIndex(const std::vector<Formula> &parts) : parts_(parts) {}

  std::optional<size_t> find(const Formula &part) {
    constexpr size_t searchedInOrder = 12;
    if (parts_.size() <= searchedInOrder) {
      for (size_t i = 0; i < parts_.size(); ++i)
        if (matches(parts_[i], part))
          return i;
      return std::nullopt;
    }
    for (size_t i = byHash_.size(); i < parts_.size(); ++i)
      byHash_.emplace(keyOf(parts_[i]), i);
    for (auto [at, end] = byHash_.equal_range(keyOf(part)); at != end; ++at)
      if (matches(parts_[at->second], part))
        return at->second;
    return std::nullopt;
  }

private:
  static size_t keyOf(const Formula &part) {
    return part.kind() == Formula::Kind::Compare ? part.difference().hash() : part.hash();
  }
  static bool matches(const Formula &a, const Formula &b) {
    return a.kind() == Formula::Kind::Compare
               ? b.kind() == a.kind() && a.difference() == b.difference()
               : a == b;
  }

  const std::vector<Formula> &parts_;
  std::unordered_multimap<size_t, size_t> byHash_;
};

} // namespace

Formula Formula::constant(bool value) {
  Formula result;
  result.kind_ = value ? Kind::True : Kind::False;
  return result;
}

Formula Formula::compare(const Expr &difference, Relation relation) {
  if (const std::optional<int> side = trySign(difference))
    return constant(admits(relation, *side));
  const Rational leading = difference.leadingCoefficient();
  Formula result;
  result.kind_ = Kind::Compare;
  result.relation_ = leading.sign() < 0 ? mirrored(relation) : relation;
  result.difference_ = scaled(difference, 1 / leading);
  return result;
}

Formula Formula::compare(const Expr &left, Relation relation, const Expr &right) {
  return compare(left - right, relation);
}

Formula Formula::hasSign(const Expr &value, SignSet signs) {
  if (signs == SignSet::None || signs == SignSet::Any)
    return constant(signs == SignSet::Any);
  return compare(value, admitting(signs));
}

Formula Formula::all(std::vector<Formula> parts) { return join(Kind::And, std::move(parts)); }
Formula Formula::any(std::vector<Formula> parts) { return join(Kind::Or, std::move(parts)); }

Formula Formula::join(Kind kind, std::vector<Formula> parts) {
  const bool neutral = kind == Kind::And;
  if (parts.size() == 1)
    return std::move(parts[0]);
  std::vector<Formula> kept;
  PartIndex index(kept);
  // False once the part decides the whole.
  const auto add = [&](const Formula &part) {
    if (part.isTrue() || part.isFalse())
      return part.isTrue() == neutral;
    const std::optional<size_t> twin = index.find(part);
    if (!twin) {
      kept.push_back(part);
    } else if (part.kind_ == Kind::Compare) {
      const SignSet a = admittedBy(kept[*twin].relation_);
      const SignSet b = admittedBy(part.relation_);
      const SignSet signs = neutral ? a & b : a | b;
      if (signs == SignSet::None || signs == SignSet::Any)
        return false;
      kept[*twin].relation_ = admitting(signs);
    }
    return true;
  };
  for (const Formula &part : parts)
    if (!(part.kind_ == kind ? std::all_of(part.parts().begin(), part.parts().end(), add)
                             : add(part)))
      return constant(!neutral);
  if (kept.size() < 2)
    return kept.empty() ? constant(neutral) : std::move(kept[0]);
  Formula result;
  result.kind_ = kind;
  result.parts_ = std::make_shared<const std::vector<Formula>>(std::move(kept));
  return result;
}

const std::vector<Formula> &Formula::parts() const {
  static const std::vector<Formula> none;
  return parts_ ? *parts_ : none;
}

std::vector<Formula> Formula::conjuncts() const {
  return kind_ == Kind::And || isTrue() ? parts() : std::vector{*this};
}

std::vector<Symbol> Formula::symbols() const {
  if (kind_ == Kind::Compare)
    return difference_.symbols();
  std::vector<Symbol> found;
  forEachComparison([&](const Formula &comparison) {
    const std::vector<Symbol> own = comparison.difference_.symbols();
    found.insert(found.end(), own.begin(), own.end());
  });
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

bool Formula::dependsOn(Symbol symbol) const {
  if (kind_ == Kind::Compare)
    return difference_.dependsOn(symbol);
  return std::any_of(parts().begin(), parts().end(),
                     [&](const Formula &part) { return part.dependsOn(symbol); });
}

void Formula::forEachComparison(llvm::function_ref<void(const Formula &)> visit) const {
  if (kind_ == Kind::Compare)
    visit(*this);
  for (const Formula &part : parts())
    part.forEachComparison(visit);
}

Formula Formula::mapComparisons(llvm::function_ref<Formula(const Formula &)> map) const {
  if (!parts_)
    return kind_ == Kind::Compare ? map(*this) : *this;
  std::vector<Formula> mapped;
  mapped.reserve(parts_->size());
  for (const Formula &part : *parts_) {
    Formula image = part.mapComparisons(map);
    if (kind_ == Kind::And ? image.isFalse() : image.isTrue())
      return image;
    mapped.push_back(std::move(image));
  }
  return join(kind_, std::move(mapped));
}

Formula Formula::substitute(Substitution replacement) const {
  return mapComparisons([&](const Formula &comparison) {
    const Expr image = comparison.difference_.substitute(replacement);
    return image.data() == comparison.difference_.data() ? comparison
                                                         : compare(image, comparison.relation_);
  });
}

Formula Formula::settledBy(llvm::function_ref<SignSet(const Expr &)> signsOf) const {
  return mapComparisons([&](const Formula &comparison) {
    const Truth answer = truthOf(comparison.relation_, signsOf(comparison.difference_));
    return answer == Truth::Unknown ? comparison : constant(answer == Truth::True);
  });
}

Truth Formula::truth(llvm::function_ref<Truth(const Formula &)> ofComparison) const {
  if (!parts_)
    return kind_ == Kind::Compare ? ofComparison(*this) : truthOf(isTrue());
  return combine(kind_ == Kind::And, *parts_,
                 [&](const Formula &part) { return part.truth(ofComparison); });
}

bool Formula::evaluate(llvm::function_ref<int(const Expr &)> signOf) const {
  return truth([&](const Formula &comparison) {
           return truthOf(admits(comparison.relation_, signOf(comparison.difference_)));
         }) == Truth::True;
}

size_t Formula::hash() const {
  uint64_t seed = mixHash(static_cast<uint64_t>(kind_) * 8 + static_cast<uint64_t>(relation_),
                          difference_.hash());
  for (const Formula &part : parts())
    seed = mixHash(seed, part.hash());
  return seed;
}

Formula Formula::operator!() const {
  if (isTrue() || isFalse())
    return constant(isFalse());
  Formula result = *this;
  if (kind_ == Kind::Compare) {
    result.relation_ = negated(relation_);
    return result;
  }
  std::vector<Formula> opposite;
  opposite.reserve(parts_->size());
  for (const Formula &part : *parts_)
    opposite.push_back(!part);
  result.kind_ = kind_ == Kind::And ? Kind::Or : Kind::And;
  result.parts_ = std::make_shared<const std::vector<Formula>>(std::move(opposite));
  return result;
}

bool operator==(const Formula &a, const Formula &b) {
  return a.kind_ == b.kind_ && a.relation_ == b.relation_ && a.difference_ == b.difference_ &&
         (a.parts_ == b.parts_ || a.parts() == b.parts());
}

bool Decider::isZero(const Expr &value) {
  if (value.isConstant())
    if (const std::optional<int> side = trySign(value))
      return *side == 0;
  return holds(Formula::compare(value, Relation::Equal));
}

int Decider::signOf(const Expr &value) {
  if (const std::optional<int> side = trySign(value))
    return *side;
  if (holds(Formula::compare(value, Relation::Greater)))
    return 1;
  return holds(Formula::compare(value, Relation::Less)) ? -1 : 0;
}

bool ask(Decider &decider, const Formula &question) {
  return question.isTrue() || (!question.isFalse() && decider.holds(question));
}

bool ask(Decider &decider, const Expr &value, Relation relation) {
  return ask(decider, Formula::compare(value, relation));
}

} // namespace hydlac::algebra
