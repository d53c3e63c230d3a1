#include "algebra/number/calcium.h"

#include "algebra/budgets.h"
#include "algebra/number/flint.h"
#include "algebra/term/expr_data.h"

#include <acb.h>
#include <acb_mat.h>
#include <acb_poly.h>
#include <antic/nf.h>
#include <antic/nf_elem.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_poly.h>

#include <deque>

namespace {
/// Calcium's headers assign `void *` to typed pointers, which C++ refuses.
struct AnyPointer {
  void *address;
  template <typename T> operator T *() const { return static_cast<T *>(address); }
};
} // namespace
#define flint_malloc(size) (AnyPointer{flint_malloc(size)})
#define flint_realloc(address, size) (AnyPointer{flint_realloc(address, size)})
#include <ca.h>
#undef flint_malloc
#undef flint_realloc

namespace hydlac::algebra {
namespace {

class Converter {
public:
  Converter() { ca_ctx_init(context_); }
  Converter(const Converter &) = delete;
  ~Converter() {
    for (ca_struct &number : numbers_)
      ca_clear(&number, context_);
    ca_ctx_clear(context_);
  }

  bool isZero(const Expr &value) { return ca_check_is_zero(convert(value), context_) == T_TRUE; }

private:
  ca_ptr fresh() {
    ca_ptr number = &numbers_.emplace_back();
    ca_init(number, context_);
    return number;
  }

  ca_ptr convert(const Expr &value) {
    ca_ptr total = fresh();
    for (const Term &term : termsOf(value)) {
      ca_ptr product = fresh();
      ca_set_fmpq(product, raw(term.coefficient), context_);
      for (const AtomPower &power : term.monomial)
        ca_mul(product, product, convert(power), context_);
      ca_add(total, total, product, context_);
    }
    if (value.hasDenominator())
      for (const AtomPower &power : value.data()->denominator)
        ca_div(total, total, convert(power), context_);
    return total;
  }

  ca_ptr convert(const AtomPower &power) {
    const AtomData &atom = *power.atom;
    ca_ptr value = convert(atom.argument);
    if (atom.kind == Atom::Kind::Exp) {
      ca_mul_fmpq(value, value, raw(power.exponent), context_);
      ca_exp(value, value, context_);
      return value;
    }
    applyFunction(value, atom);
    if (power.exponent.abs().numerator() > budgets::maxCalciumRadical * 4 ||
        power.exponent.denominator() > budgets::maxCalciumRadical)
      ca_unknown(value, context_);
    else
      ca_pow_fmpq(value, value, raw(power.exponent), context_);
    return value;
  }

  void applyFunction(ca_ptr value, const AtomData &atom) {
    switch (atom.kind) {
    case Atom::Kind::Base:
      return;
    case Atom::Kind::Pi:
      return ca_pi(value, context_);
    case Atom::Kind::Log:
      return ca_log(value, value, context_);
    case Atom::Kind::Sin:
      return ca_sin(value, value, context_);
    case Atom::Kind::Cos:
      return ca_cos(value, value, context_);
    case Atom::Kind::ArcTan:
      return ca_atan(value, value, context_);
    case Atom::Kind::Root:
      return setRoot(value, atom);
    default:
      return ca_unknown(value, context_);
    }
  }

  void setRoot(ca_ptr value, const AtomData &atom) {
    ca_unknown(value, context_);
    const auto rational = [](const Expr &part) { return part.asRational() != nullptr; };
    if (!std::all_of(atom.coefficients.begin(), atom.coefficients.end(), rational))
      return;
    const long degree = atom.reducesAt;
    fmpq_poly_t polynomial;
    fmpq_poly_init(polynomial);
    for (long i = 0; i <= degree; ++i)
      fmpq_poly_set_coeff_fmpq(polynomial, i,
                               raw(*atom.coefficients[static_cast<size_t>(i)].asRational()));
    qqbar_ptr roots = _qqbar_vec_init(degree);
    qqbar_roots_fmpq_poly(roots, polynomial, 0);
    // Real roots come first, in falling order.
    const long real = std::count_if(roots, roots + degree,
                                    [](const qqbar_struct &x) { return qqbar_is_real(&x) != 0; });
    ca_set_qqbar(value, roots + (real - atom.rootIndex), context_);
    _qqbar_vec_clear(roots, degree);
    fmpq_poly_clear(polynomial);
  }

  ca_ctx_t context_;
  std::deque<ca_struct> numbers_;
};

} // namespace

bool calciumProvesZero(const Expr &constant) {
  return treeSize(constant) <= budgets::maxCalciumSize && Converter().isZero(constant);
}

} // namespace hydlac::algebra
