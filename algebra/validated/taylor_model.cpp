#include "algebra/validated/taylor_model.h"

#include "algebra/validated/arb_view.h"

#include <llvm/ADT/SmallVector.h>

#include <algorithm>
#include <map>

namespace hydlac::algebra {

/// The monomials of degree 1 to `degree` in some parameters, by rising degree.
struct Monomials {
  struct Product {
    size_t left;
    size_t right;
    size_t result;
  };
  unsigned degree = 1;
  std::vector<unsigned> degrees;
  std::vector<bool> isSquare;
  /// Every pair whose product is kept.
  std::vector<Product> products;
};

namespace {

size_t workDone = 0;

void countWork(size_t multiplications) {
  const auto limbs = static_cast<size_t>(WorkingPrecision::bits()) / 128;
  workDone += multiplications * (2 + limbs + limbs * limbs / 8);
}

/// A monomial as the sorted list of its factors.
using Factors = std::vector<size_t>;

std::vector<Factors> listMonomials(size_t count, unsigned degree) {
  std::vector<Factors> list;
  for (size_t k = 0; k < count; ++k)
    list.push_back({k});
  for (size_t next = 0; next < list.size() && list[next].size() < degree; ++next) {
    for (size_t k = list[next].back(); k < count; ++k) {
      Factors longer = list[next];
      longer.push_back(k);
      list.push_back(std::move(longer));
    }
  }
  return list;
}

Monomials makeMonomials(size_t count, unsigned degree) {
  const std::vector<Factors> list = listMonomials(count, degree);
  Monomials result{degree};
  for (size_t left = 0; left < list.size(); ++left) {
    const Factors &factors = list[left];
    result.degrees.push_back(static_cast<unsigned>(factors.size()));
    result.isSquare.push_back(std::all_of(factors.begin(), factors.end(), [&](size_t factor) {
      return std::count(factors.begin(), factors.end(), factor) % 2 == 0;
    }));
    for (size_t right = 0; right < list.size() && factors.size() + list[right].size() <= degree;
         ++right) {
      Factors product(factors.size() + list[right].size());
      std::merge(factors.begin(), factors.end(), list[right].begin(), list[right].end(),
                 product.begin());
      const auto found = std::find(list.begin(), list.end(), product);
      result.products.push_back({left, right, static_cast<size_t>(found - list.begin())});
    }
  }
  return result;
}

const Monomials &monomialsOf(size_t count, unsigned degree) {
  static std::map<std::pair<size_t, unsigned>, Monomials> made;
  const auto [entry, isNew] = made.try_emplace({count, degree});
  if (isNew)
    entry->second = makeMonomials(count, degree);
  return entry->second;
}

/// An upper bound on a sum of absolute values; much cheaper than a ball.
class Magnitude {
public:
  Magnitude() { mag_init(value_); }
  Magnitude(const Magnitude &other) { mag_init_set(value_, other.value_); }
  Magnitude &operator=(const Magnitude &) = delete;
  ~Magnitude() { mag_clear(value_); }

  void add(const Magnitude &other) { mag_add(value_, value_, other.value_); }
  void add(const Ball &ball) {
    Magnitude size;
    arb_get_mag(size.value_, arbOf(ball));
    add(size);
  }
  void add(const std::vector<Ball> &balls) {
    for (const Ball &ball : balls)
      add(ball);
  }
  void addProduct(const Magnitude &a, const Magnitude &b) {
    mag_addmul(value_, a.value_, b.value_);
  }
  void widen(Ball &ball) const { arb_add_error_mag(arbOf(ball), value_); }

private:
  mag_t value_;
};

void addMultiples(std::vector<Ball> &sum, const Ball &factor, const std::vector<Ball> &balls) {
  if (sum.size() < balls.size())
    sum.resize(balls.size());
  for (size_t k = 0; k < balls.size(); ++k)
    sum[k].addProduct(factor, balls[k]);
}

void addAll(std::vector<Ball> &sum, const std::vector<Ball> &balls) {
  if (sum.size() < balls.size())
    sum.resize(balls.size());
  for (size_t k = 0; k < balls.size(); ++k)
    sum[k] += balls[k];
}

} // namespace

size_t TaylorModel::work() { return workDone; }

TaylorModel TaylorModel::parameter(const Ball &range, size_t index, size_t count, unsigned degree) {
  TaylorModel result(range.midpoint());
  result.monomials_ = &monomialsOf(count, degree);
  result.terms_.resize(result.monomials_->degrees.size());
  result.terms_[index] = range.radius();
  return result;
}

Ball TaylorModel::range() const {
  Ball result = constant_;
  Magnitude spread;
  for (size_t k = 0; k < terms_.size(); ++k) {
    if (monomials_->isSquare[k]) {
      const Ball half = terms_[k].timesPowerOfTwo(-1);
      result += half;
      spread.add(half);
    } else {
      spread.add(terms_[k]);
    }
  }
  spread.add(noise_);
  spread.widen(result);
  return result;
}

Ball TaylorModel::error() const {
  Ball result = constant_ - constant_.midpoint();
  for (const Ball &term : terms_)
    result.widen(term.radius());
  for (const Ball &noise : noise_)
    result.widen(noise);
  return result.magnitude();
}

TaylorModel TaylorModel::midpoint() const {
  TaylorModel result = *this;
  mag_zero(arb_radref(arbOf(result.constant_)));
  for (std::vector<Ball> *balls : {&result.terms_, &result.noise_})
    for (Ball &ball : *balls)
      mag_zero(arb_radref(arbOf(ball)));
  return result;
}

void TaylorModel::nameRemainder(size_t index) {
  if (!constant_.isFinite())
    return;
  noise_.resize(index + 1);
  noise_[index] = constant_.radius();
  constant_ = constant_.midpoint();
}

void TaylorModel::addMultiple(const Ball &factor, const TaylorModel &other) {
  if (factor.isZero())
    return;
  if (other.monomials_ != nullptr)
    monomials_ = other.monomials_;
  addMultiples(terms_, factor, other.terms_);
  addMultiples(noise_, factor, other.noise_);
  countWork(other.terms_.size() + other.noise_.size());
}

void TaylorModel::addProductOfVariations(const TaylorModel &a, const TaylorModel &b) {
  Magnitude noiseOfA;
  Magnitude noiseOfB;
  Magnitude termsOfA;
  Magnitude allOfB;
  noiseOfA.add(a.noise_);
  noiseOfB.add(b.noise_);
  termsOfA.add(a.terms_);
  allOfB.add(b.terms_);
  allOfB.add(noiseOfB);
  Magnitude dropped;
  dropped.addProduct(noiseOfA, allOfB);
  dropped.addProduct(termsOfA, noiseOfB);
  if (!a.terms_.empty() && !b.terms_.empty()) {
    monomials_ = a.monomials_;
    terms_.resize(a.terms_.size());
    for (const Monomials::Product &product : monomials_->products)
      terms_[product.result].addProduct(a.terms_[product.left], b.terms_[product.right]);
    countWork(monomials_->products.size() + terms_.size());
    // Going up in a, the terms of b that make too high a degree go further down.
    Magnitude tail;
    size_t tailStart = b.terms_.size();
    for (size_t k = 0; k < a.terms_.size(); ++k) {
      while (tailStart > 0 &&
             monomials_->degrees[tailStart - 1] + monomials_->degrees[k] > monomials_->degree)
        tail.add(b.terms_[--tailStart]);
      Magnitude term;
      term.add(a.terms_[k]);
      dropped.addProduct(term, tail);
    }
  }
  dropped.widen(constant_);
}

void TaylorModel::addProduct(const TaylorModel &a, const TaylorModel &b) {
  if (a.isZero() || b.isZero()) {
    if (!a.constant_.isFinite() || !b.constant_.isFinite())
      constant_ = Ball::undefined();
    return;
  }
  constant_.addProduct(a.constant_, b.constant_);
  countWork(1);
  if (!b.isBall())
    addMultiple(a.constant_, b);
  if (!a.isBall())
    addMultiple(b.constant_, a);
  if (!a.isBall() && !b.isBall())
    addProductOfVariations(a, b);
}

TaylorModel &TaylorModel::operator+=(const TaylorModel &other) {
  constant_ += other.constant_;
  if (other.monomials_ != nullptr)
    monomials_ = other.monomials_;
  addAll(terms_, other.terms_);
  addAll(noise_, other.noise_);
  return *this;
}

TaylorModel &TaylorModel::operator*=(const Ball &factor) {
  constant_ *= factor;
  for (std::vector<Ball> *balls : {&terms_, &noise_})
    for (Ball &ball : *balls)
      ball *= factor;
  countWork(1 + terms_.size() + noise_.size());
  return *this;
}

TaylorModel operator-(TaylorModel a, const TaylorModel &b) {
  a.addProduct(Ball(-1), b);
  return a;
}

TaylorModel operator*(const TaylorModel &a, const TaylorModel &b) {
  TaylorModel product;
  product.addProduct(a, b);
  return product;
}

TaylorModel apply(const Elementary &function, const TaylorModel &argument) {
  if (argument.isBall())
    return expand(function, argument.constant_, 1)[0];
  const size_t degree = argument.terms_.empty() ? 1 : argument.monomials_->degree;
  const Ball range = hull(argument.range(), argument.constant_);
  const std::vector<Ball> overRange = expand(function, range, degree + 2);
  const std::vector<Ball> coefficients = expand(function, argument.constant_, degree + 1);
  TaylorModel variation = argument;
  variation.constant_ = Ball();
  // Horner's scheme, with Lagrange's remainder as the leading coefficient.
  TaylorModel result = overRange.back();
  for (size_t k = degree + 1; k-- > 0;)
    result = result * variation + coefficients[k];
  if (!isBelow(result.error(), overRange[0].radius()))
    return overRange[0];
  return result;
}

TaylorModel reciprocal(const TaylorModel &value) {
  return apply({Elementary::Kind::Power, -1}, value);
}

} // namespace hydlac::algebra
