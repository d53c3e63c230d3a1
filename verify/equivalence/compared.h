// Which values of two programs are held against each other.
#pragma once

#include "ir/program/local_name.h"

namespace hydlac::verify {

/// False for a variable that the text of a program does not name.
inline bool isCompared(algebra::Symbol variable) { return !ir::LocalName::names(variable); }

/// A derivative that only one program gives a value is passed over, as the variable itself tells
/// the trajectory. So is any value at time 0, where a guard with a left limit is off. Otherwise a
/// variable that is free in one program alone keeps the two from being called equivalent.
inline bool mustBeInBoth(algebra::Symbol variable, bool isAtTimeZero) {
  return isCompared(variable) && variable.order() == 0 && !isAtTimeZero;
}

} // namespace hydlac::verify
