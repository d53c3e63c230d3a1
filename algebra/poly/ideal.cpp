// Buchberger's algorithm, with the atoms as independent unknowns. Every polynomial that it makes is
// in the ideal, so a basis that is cut short still proves what it reduces to zero.

#include "algebra/poly/ideal.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <llvm/ADT/STLExtras.h>

#include <array>
#include <map>
#include <set>

namespace hydlac::algebra {
namespace {

constexpr size_t maxUnknowns = 15;
constexpr long maxDegree = 64;

/// The degree, then each exponent negated. Arrays then compare in graded reverse lexicographic
/// order, which keeps bases small.
using Exponents = std::array<int, maxUnknowns + 1>;

Exponents operator+(Exponents a, const Exponents &b) {
  for (size_t i = 0; i < a.size(); ++i)
    a[i] += b[i];
  return a;
}

Exponents operator-(Exponents a, const Exponents &b) {
  for (size_t i = 0; i < a.size(); ++i)
    a[i] -= b[i];
  return a;
}

bool divides(const Exponents &a, const Exponents &b) {
  return std::equal(a.begin() + 1, a.end(), b.begin() + 1, std::greater_equal());
}

Exponents commonMultiple(const Exponents &a, const Exponents &b) {
  Exponents result{};
  for (size_t i = 1; i < a.size(); ++i) {
    result[i] = std::min(a[i], b[i]);
    result[0] -= result[i];
  }
  return result;
}

/// The leading term is the first.
using Sparse = std::map<Exponents, Rational, std::greater<>>;

const Exponents &leadOf(const Sparse &polynomial) { return polynomial.begin()->first; }

class GroebnerBasis {
public:
  bool contains(const Expr &value, std::span<const Expr> generators) {
    std::optional<Sparse> rest = convert(value);
    if (!rest)
      return false;
    for (const Expr &generator : generators)
      if (std::optional<Sparse> polynomial = convert(generator))
        add(std::move(*polynomial));
    for (size_t tried = 0; work_ < budget_; addNextPair()) {
      if (std::exchange(tried, basis_.size()) != basis_.size())
        reduce(*rest);
      if (rest->empty() || pairs_.empty())
        break;
    }
    return rest->empty();
  }

private:
  std::optional<Sparse> convert(const Expr &value) {
    Sparse result;
    for (const Term &term : termsOf(value)) {
      Exponents exponents{};
      for (const auto &[atom, exponent] : term.monomial) {
        const AtomPower unknown{atom, Rational(exponent.sign()) / exponent.denominator()};
        const auto index = static_cast<size_t>(llvm::find(unknowns_, unknown) - unknowns_.begin());
        const Rational degree = exponent / unknown.exponent;
        if (index == maxUnknowns || degree > maxDegree)
          return std::nullopt;
        if (index == unknowns_.size())
          unknowns_.push_back(unknown);
        exponents[index + 1] = -static_cast<int>(*degree.toLong());
        exponents[0] -= exponents[index + 1];
      }
      result.emplace(exponents, term.coefficient);
    }
    return result;
  }

  /// total += factor * monomial * polynomial.
  void addMultiple(Sparse &total, const Rational &factor, const Exponents &monomial,
                   const Sparse &polynomial) {
    for (const auto &[exponents, coefficient] : polynomial) {
      const auto term = total.try_emplace(exponents + monomial).first;
      term->second += factor * coefficient;
      work_ += 1 + term->second.bits() / 64;
      if (term->second.isZero())
        total.erase(term);
    }
  }

  void reduce(Sparse &polynomial) {
    checkInterrupt();
    for (auto term = polynomial.begin(); term != polynomial.end() && work_ < budget_;) {
      const Exponents exponents = term->first;
      const auto divisor = llvm::find_if(llvm::reverse(basis_), [&](const Sparse &member) {
        return divides(leadOf(member), exponents);
      });
      if (divisor != basis_.rend())
        addMultiple(polynomial, -term->second, exponents - leadOf(*divisor), *divisor);
      term = polynomial.upper_bound(exponents);
    }
  }

  void add(Sparse polynomial) {
    reduce(polynomial);
    if (polynomial.empty())
      return;
    const Rational leading = polynomial.begin()->second;
    for (auto &term : polynomial)
      term.second /= leading;
    const Exponents &lead = leadOf(polynomial);
    const auto meet = [&](size_t index) { return commonMultiple(leadOf(basis_[index]), lead); };
    // Buchberger's two criteria: a pair is needless if it factors through this member, or if its
    // leading terms share no unknown.
    std::erase_if(pairs_, [&](const auto &pair) {
      const auto &[multiple, first, second] = pair;
      return divides(lead, multiple) && meet(first) != multiple && meet(second) != multiple;
    });
    for (size_t index = 0; index < basis_.size(); ++index)
      if (meet(index) != leadOf(basis_[index]) + lead)
        pairs_.emplace(meet(index), index, basis_.size());
    work_ += pairs_.size();
    basis_.push_back(std::move(polynomial));
  }

  void addNextPair() {
    const auto [multiple, first, second] = pairs_.extract(pairs_.begin()).value();
    Sparse difference;
    addMultiple(difference, 1, multiple - leadOf(basis_[first]), basis_[first]);
    addMultiple(difference, -1, multiple - leadOf(basis_[second]), basis_[second]);
    add(std::move(difference));
  }

  std::vector<AtomPower> unknowns_;
  /// Each has the leading coefficient 1.
  std::vector<Sparse> basis_;
  /// Of members whose leading terms are still to be cancelled; the least common multiple first.
  std::set<std::tuple<Exponents, size_t, size_t>> pairs_;
  size_t work_ = 0;
  size_t budget_ = budgets::idealWork;
};

} // namespace

bool isInIdeal(const Expr &value, std::span<const Expr> generators) {
  return GroebnerBasis().contains(value, generators);
}

} // namespace hydlac::algebra
