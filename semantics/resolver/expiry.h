#pragma once

#include "semantics/resolver/rules.h"

#include <span>

namespace hydlac::semantics::resolver {

/// Is `symbol` the variable of a copy of a `\x.` body, a derivative of one or a left limit?
bool isCreated(const RuleTable &rules, Symbol symbol);

/// A condition on the values at an instant under which `blocks` can never matter after it: none of
/// their guards holds again, and their relations are flows of their own variables that have a
/// solution for all time. It is false where that cannot be proved.
///
/// Requires: `blocks` are persistent, no other constraint mentions their created variables, and
///           their modules are never dropped.
Formula expiryOf(const RuleTable &rules, std::span<const BlockId> blocks);

} // namespace hydlac::semantics::resolver
