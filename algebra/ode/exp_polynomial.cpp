#include "algebra/ode/exp_polynomial.h"

#include "algebra/budgets.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

ExpTerm conjugated(ExpTerm wave) {
  wave.rate = wave.rate.conjugate();
  wave.phase = -wave.phase;
  for (Complex &coefficient : wave.amplitude)
    coefficient = coefficient.conjugate();
  return wave;
}

void foldPhase(ExpTerm &wave) {
  if (wave.phase.isZero())
    return;
  const Complex turn{cos(wave.phase), sin(wave.phase)};
  for (Complex &coefficient : wave.amplitude)
    coefficient = coefficient * turn;
  wave.phase = {};
}

void normalize(ExpTerm &wave) {
  if (!wave.oscillates()) {
    foldPhase(wave);
    for (Complex &coefficient : wave.amplitude)
      coefficient.im = {};
  } else if (wave.rate.im.leadingCoefficient().sign() < 0) {
    wave = conjugated(std::move(wave));
  }
}

/// One wave for an atom that varies; for Exp it includes the exponent.
std::optional<ExpTerm> waveOf(const Power &power) {
  const Atom::Kind kind = power.atom.kind();
  if (kind == Atom::Kind::Symbol)
    return ExpTerm{{}, {}, {{}, {1, {}}}};
  if (kind != Atom::Kind::Exp && kind != Atom::Kind::Sin && kind != Atom::Kind::Cos)
    return std::nullopt;
  const auto line = linearPart(power.atom.argument(), Symbol::elapsed());
  if (!line)
    return std::nullopt;
  const Expr &offset = line->rest;
  const Expr &slope = line->coefficient;
  if (kind == Atom::Kind::Exp)
    return ExpTerm{{slope * power.exponent, {}}, {}, {{exp(offset * power.exponent), {}}}};
  return ExpTerm{{{}, slope}, offset, {kind == Atom::Kind::Cos ? Complex{1, {}} : Complex{{}, -1}}};
}

/// Terms of a numerator that have the same powers of varying atoms.
struct Group {
  std::vector<Power> varying;
  std::vector<Expr> factors;
};

std::vector<Group> groupsOf(const Expr &value) {
  const auto isFixed = [](const Power &power) { return !power.atom.dependsOn(Symbol::elapsed()); };
  const auto isSame = [](const Power &a, const Power &b) {
    return a.atom == b.atom && a.exponent == b.exponent;
  };
  std::vector<Group> groups;
  for (Product &term : value.terms()) {
    const auto split = std::stable_partition(term.powers.begin(), term.powers.end(), isFixed);
    auto group = std::find_if(groups.begin(), groups.end(), [&](const Group &each) {
      return std::equal(each.varying.begin(), each.varying.end(), split, term.powers.end(), isSame);
    });
    if (group == groups.end())
      group = groups.insert(group, {{split, term.powers.end()}, {}});
    term.powers.erase(split, term.powers.end());
    group->factors.emplace_back(term);
  }
  return groups;
}

} // namespace

std::optional<ExpPolynomial> ExpPolynomial::of(const Expr &value) {
  Expr reciprocal = 1;
  for (const Power &power : value.denominatorFactors())
    reciprocal *= Expr(power.atom, -power.exponent);
  if (reciprocal.dependsOn(Symbol::elapsed()))
    return std::nullopt;
  ExpPolynomial total;
  for (const Group &group : groupsOf(value)) {
    checkInterrupt();
    ExpPolynomial varying;
    varying.add({{}, {}, {{1, {}}}});
    for (const Power &power : group.varying) {
      const auto wave = waveOf(power);
      const auto count = power.atom.kind() == Atom::Kind::Exp ? 1 : power.exponent.toLong();
      if (!wave || !count || *count > budgets::powerOfAWave)
        return std::nullopt;
      for (long k = 0; k < *count; ++k)
        varying = varying.times(*wave);
    }
    for (ExpTerm &wave : varying.times({{}, {}, {{sum(group.factors) * reciprocal, {}}}}).parts_)
      total.add(std::move(wave));
  }
  return total;
}

void ExpPolynomial::add(ExpTerm wave) {
  normalize(wave);
  auto same = std::find_if(parts_.begin(), parts_.end(), [&](const ExpTerm &other) {
    return other.rate == wave.rate && other.phase == wave.phase;
  });
  if (same == parts_.end()) {
    same = parts_.insert(same, std::move(wave));
  } else {
    same->amplitude.resize(std::max(same->amplitude.size(), wave.amplitude.size()));
    for (size_t k = 0; k < wave.amplitude.size(); ++k)
      same->amplitude[k] += wave.amplitude[k];
  }
  same->amplitude.dropLeadingZeros([](const Complex &value) { return value.isZero(); });
  if (same->amplitude.empty())
    parts_.erase(same);
}

// Re(u) Re(v) is the mean of Re(u v) and Re(u conj(v)).
ExpPolynomial ExpPolynomial::times(const ExpTerm &factor) const {
  std::vector<ExpTerm> halves{factor};
  if (factor.oscillates()) {
    for (Complex &coefficient : halves.front().amplitude)
      coefficient = coefficient * Expr(Rational(1, 2));
    halves.push_back(conjugated(halves.front()));
  }
  ExpPolynomial result;
  for (const ExpTerm &a : parts_)
    for (const ExpTerm &b : halves)
      result.add({a.rate + b.rate, a.phase + b.phase, a.amplitude * b.amplitude});
  return result;
}

Expr ExpPolynomial::toExpr() const {
  const Expr x = Symbol::elapsed();
  std::vector<Expr> terms;
  for (const ExpTerm &wave : parts_) {
    const Complex amplitude = wave.amplitude.valueAt(x);
    Expr value = amplitude.re;
    if (wave.oscillates()) {
      const Expr angle = wave.rate.im * x + wave.phase;
      value = amplitude.re * cos(angle) - amplitude.im * sin(angle);
    }
    terms.push_back(value * exp(wave.rate.re * x));
  }
  return sum(terms);
}

ExpPolynomial ExpPolynomial::startingAt(const Expr &origin) const {
  ExpPolynomial result;
  for (ExpTerm wave : parts_) {
    wave.amplitude =
        shifted(wave.amplitude, {origin, {}}) * ComplexPolynomial{{exp(wave.rate.re * origin), {}}};
    wave.phase += wave.rate.im * origin;
    foldPhase(wave);
    result.add(std::move(wave));
  }
  return result;
}

std::optional<Expr> commonMeasure(const std::vector<Expr> &values) {
  const Expr *first = nullptr;
  Rational measure = 1;
  for (const Expr &value : values) {
    if (value.isZero())
      continue;
    if (first == nullptr)
      first = &value;
    const Rational ratio = value.leadingCoefficient() / first->leadingCoefficient();
    if (!(value == *first * ratio))
      return std::nullopt;
    measure = gcd(measure, ratio);
  }
  return first == nullptr ? std::nullopt : std::optional(*first * measure);
}

} // namespace hydlac::algebra::ode
