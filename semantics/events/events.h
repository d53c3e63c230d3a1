#pragma once

#include "semantics/events/observers.h"

#include <unordered_map>

namespace hydlac::semantics {

using RuleSet = std::unordered_set<const ir::Constraint *>;

/// Rules that are connected at an instant, through a value or a module that may be dropped.
struct RuleGroup {
  std::vector<LastingRule> rules;
  /// The values that they alone decide; sorted.
  std::vector<ir::Symbol> owned;
};

/// An optional module of flows and default values that has nothing below it. It is dropped exactly
/// where a reset changes one of its values.
struct Hold {
  ir::ModuleId module{};
  /// What it keeps continuous, and the defaults that other rules mention.
  std::vector<ir::Symbol> held;
  /// The derivatives that it alone mentions.
  std::vector<ir::Symbol> defined;
};

/// The instants of a component, taken apart into events that can be resolved one at a time.
///
/// Groups share nothing, so each is an event. A group of only holds and resets is split further. A
/// reset is a guard on left limits whose equations give all its unknowns their values with no help
/// from another rule. Resets that fire together therefore demand just what each demands alone, and
/// drop the holds that any of them would.
struct EventSplit {
  Observers observers;
  std::vector<RuleGroup> groups;
  /// That they need no help is left to `EventResolver::solve` to confirm.
  std::vector<LastingRule> resets;
  std::vector<Hold> holds;
  /// Indices into `holds`, by the values that they hold.
  std::unordered_multimap<ir::Symbol, size_t> holdsOf;
  /// Variables whose resets are optional and of one rank, so that any of them may win.
  std::vector<ir::Symbol> contested;
  /// Other resets are optional too. What comes of it where they disagree is not described.
  bool hasRankedResets = false;
};

/// `facts` hold of the present values at every instant. A group with a rule of `inseparable` stays
/// whole.
EventSplit splitIntoEvents(const ir::Program &program, const ir::Component &component,
                           const std::vector<LastingRule> &rules, const algebra::Assumptions &facts,
                           const RuleSet &inseparable);

} // namespace hydlac::semantics
