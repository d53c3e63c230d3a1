#pragma once

// For .cpp files of this folder only: views of hydlac's numbers as FLINT's and Arb's.

#include "algebra/term/expr.h"

#include <arb.h>
#include <flint/fmpq.h>

namespace hydlac::algebra {

static_assert(sizeof(Rational) == sizeof(fmpq));

inline const fmpq *raw(const Rational &value) { return reinterpret_cast<const fmpq *>(&value); }
/// The caller leaves the fraction in lowest terms.
inline fmpq *raw(Rational &value) { return reinterpret_cast<fmpq *>(&value); }

inline Rational fromInteger(const fmpz_t value) {
  Rational result;
  fmpz_set(fmpq_numref(raw(result)), value);
  return result;
}

/// Owns an `arb_t`.
class ScopedArb {
public:
  ScopedArb() { arb_init(&value_); }
  ScopedArb(const ScopedArb &other) : ScopedArb() { arb_set(&value_, &other.value_); }
  ScopedArb &operator=(const ScopedArb &) = delete;
  ~ScopedArb() { arb_clear(&value_); }
  operator arb_ptr() { return &value_; }
  operator arb_srcptr() const { return &value_; }

private:
  arb_struct value_;
};

/// A ball that holds `constant`, computed at `precision` bits; not finite if that is too few.
void toArb(arb_ptr result, const Expr &constant, long precision);
/// The same with a ball for each symbol.
void toArb(arb_ptr result, const Expr &value, llvm::function_ref<void(arb_ptr, Symbol)> valueOf,
           long precision);

/// The real roots, ascending, of a polynomial with `coefficients`, constant first. Nothing unless
/// all complex roots are simple and `precision` separates them.
std::optional<std::vector<ScopedArb>> isolateRealRoots(const std::vector<ScopedArb> &coefficients,
                                                       long precision);

} // namespace hydlac::algebra
