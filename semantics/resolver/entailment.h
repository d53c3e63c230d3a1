// What a solved store says about a guard.
#pragma once

#include "semantics/resolver/store.h"

namespace hydlac::semantics::resolver {

using algebra::Truth;

/// A guard's truth in a store. Where it is Unknown, `remainder` is what it still depends on.
struct GuardTest {
  Truth truth = Truth::Unknown;
  Formula remainder;
  ModuleSet support;
};

/// True if the store entails `guard`, and False if it refutes it or leaves it no real value.
GuardTest testGuard(Store &store, const Formula &guard);

/// A condition over states that keeps its truth as long as `guard` keeps `truth`.
Watch watchFor(Store &store, const Formula &guard, Truth truth);

} // namespace hydlac::semantics::resolver
