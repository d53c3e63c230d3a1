#include "verify/induction/induction.h"

#include "algebra/logic/simplify.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/mode_property.h"
#include "verify/induction/candidates.h"
#include "verify/induction/checker.h"
#include "verify/induction/k_induction.h"
#include "verify/induction/product.h"
#include "verify/induction/zeno.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Relation;
using ir::Formula;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;
using semantics::InvariantSearch;
using semantics::Property;
/// A case that is not excluded.
using OpenCase = std::optional<std::string>;

constexpr unsigned solverThoroughness = 5;

/// The proof for one component, or one product of components.
class Prover {
public:
  Prover(const ir::AutomatonComponent &component, const Formula &property)
      : component_(component), property_(property),
        refuter_(solverThoroughness, budgets::inductionRefutations) {}

  /// Adds this component's part of the proof.
  OpenCase prove(ir::InductiveInvariant &invariant, Induction &result) {
    CandidatePool pool(component_, property_);
    OpenCase obstacle = attempt(pool.all());
    for (size_t round = 0; round <= budgets::roundsOfBounds && obstacle; ++round) {
      const size_t count = pool.all().size();
      round == 0 ? pool.addSides() : pool.addBounds(*search_);
      if (pool.all().size() != count)
        obstacle = attempt(pool.all());
    }
    while (obstacle && depth_ < budgets::inductionDepth && !component_.jumpsCompose) {
      ++depth_;
      obstacle = findOpenCase(*search_);
    }
    if (obstacle)
      return obstacle;
    addWarnings(result.warnings);
    const bool hasProperty = !property_.condition().isTrue();
    if (hasProperty)
      dropNeedlessCandidates(pool.all());
    InvariantCheck check = checkInvariant(
        component_, KInduction(*search_, property_, refuter_).claim(depth_), property_.condition());
    if (check.objection)
      return "an invariant was found, but its checker did not confirm " + *check.objection;
    llvm::append_range(result.obligations, check.obligations);
    if (hasProperty) {
      describe(invariant.facts);
      invariant.depth = std::max(invariant.depth, depth_);
    }
    return std::nullopt;
  }

private:
  std::unique_ptr<InvariantSearch> searchWith(const std::vector<Formula> &candidates) {
    const std::vector<Property> guesses(candidates.begin(), candidates.end());
    return std::make_unique<InvariantSearch>(component_, refuter_, [&](ModeId id) {
      const Mode &mode = component_.mode(id);
      std::vector<Formula> facts;
      for (const Property &guess : guesses) {
        Formula fact = holdsDuring(mode, guess);
        if (!fact.isTrue() && !fact.isFalse() && !llvm::is_contained(facts, fact))
          facts.push_back(std::move(fact));
      }
      return facts;
    });
  }

  OpenCase attempt(const std::vector<Formula> &candidates) {
    search_ = searchWith(candidates);
    return findOpenCase(*search_);
  }

  /// Where jumps compose: is the property kept at each instant that ends a stay in `id`?
  [[nodiscard]] bool isSafeAtJointInstants(const InvariantSearch &search, KInduction &induction,
                                           ModeId id) const {
    return llvm::all_of(property_.condition().conjuncts(), [&](const Formula &part) {
      const ir::Jump joint = search.jointJumpsFrom(id).instantOf(part.symbols());
      return induction.excludes(joint, !holdsAtInstant(&component_.mode(id), joint, Property(part)),
                                0);
    });
  }

  /// The first case that the facts of `search` and looking back do not exclude.
  OpenCase findOpenCase(const InvariantSearch &search) {
    KInduction induction(search, property_, refuter_);
    const auto failure = [&](const Mode *source, const ir::Effect &effect) {
      const Mode &target = component_.mode(effect.target);
      return target.kind == Mode::Kind::Unresolved ? Formula()
                                                   : !holdsAtInstant(source, effect, property_);
    };
    const auto blame = [&](const ir::Effect &effect, const std::string &when) {
      const Mode &target = component_.mode(effect.target);
      if (target.kind == Mode::Kind::Unresolved)
        return "the automaton is incomplete where " + target.reason;
      return "no invariant was found that excludes a failure " + when;
    };
    for (const ir::Start &start : component_.initial)
      if (!induction.excludes(start, failure(nullptr, start)))
        return blame(start, "at time 0");
    for (size_t index = 0; index < component_.modes.size(); ++index) {
      const auto id = static_cast<ModeId>(index);
      const Mode &mode = component_.mode(id);
      if (component_.jumpsCompose && search.reaches(id) && mode.kind == Mode::Kind::Unresolved)
        return blame({.target = id}, {});
      if (!search.reaches(id) || mode.kind != Mode::Kind::Flowing)
        continue;
      if (component_.jumpsCompose && !mode.isUndetermined() &&
          !isSafeAtJointInstants(search, induction, id))
        return blame({.target = id}, "at a jump from mode " + mode.name);
      const Formula goal =
          Formula::all({!holdsDuring(mode, property_), search.allKnownOf(id), mode.inputBounds,
                        Formula::compare(Symbol::time(), Relation::Greater)});
      if (!induction.excludes(id, goal, depth_))
        return blame({.target = id}, "in mode " + mode.name);
    }
    for (const ir::JumpId taken : search.jumpsTaken()) {
      const ir::Jump &jump = component_.jump(taken);
      const Mode &source = component_.mode(jump.source);
      if ((!component_.jumpsCompose || jump.isBinding) &&
          !induction.excludes(jump, failure(&source, jump), depth_))
        return blame(jump, "at a jump from mode " + source.name);
    }
    return std::nullopt;
  }

  void dropNeedlessCandidates(std::vector<Formula> candidates) {
    llvm::erase_if(candidates, [&](const Formula &candidate) {
      const Property guess(candidate);
      for (size_t index = 0; index < component_.modes.size(); ++index)
        if (const auto id = static_cast<ModeId>(index);
            search_->reaches(id) &&
            llvm::is_contained(search_->factsOf(id), holdsDuring(component_.mode(id), guess)))
          return false;
      return true;
    });
    if (candidates.size() > budgets::candidateFactsPruned)
      return;
    for (size_t index = candidates.size(); index-- > 0;) {
      std::vector<Formula> fewer = candidates;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(index));
      if (auto search = searchWith(fewer); !findOpenCase(*search)) {
        candidates = std::move(fewer);
        search_ = std::move(search);
      }
    }
  }

  void describe(std::vector<std::string> &lines) {
    for (size_t index = 0; index < component_.modes.size(); ++index) {
      const auto id = static_cast<ModeId>(index);
      const Mode &mode = component_.mode(id);
      if (!search_->reaches(id) || mode.kind != Mode::Kind::Flowing)
        continue;
      Formula known = algebra::simplify(search_->allKnownOf(id), algebra::Assumptions(refuter_));
      for (const ir::Assignment &fixed : llvm::reverse(mode.fixed))
        known = Formula::compare(fixed.target, Relation::Equal, fixed.value) && known;
      lines.push_back("in mode " + mode.name + ": " + algebra::toString(known));
    }
  }

  /// For a mode that is reached, where jumps compose.
  [[nodiscard]] bool mayEndIn(ModeId id) {
    if (component_.mode(id).kind != Mode::Kind::Flowing || component_.mode(id).isUndetermined())
      return true;
    const Formula known = search_->flowIn(id).mayHoldBefore(search_->allKnownOf(id));
    return search_->jointJumpsFrom(id).mayDisagree(algebra::Assumptions(refuter_).with(known));
  }

  [[nodiscard]] bool mayGetStuck() {
    const auto isStuck = [&](const ir::Effect &effect) {
      return component_.mode(effect.target).kind == Mode::Kind::Stuck;
    };
    if (component_.jumpsCompose)
      return llvm::any_of(IdRange<ModeId>(component_.modes.size()),
                          [&](ModeId id) { return search_->reaches(id) && mayEndIn(id); });
    KInduction induction(*search_, property_, refuter_);
    for (const ir::JumpId taken : search_->jumpsTaken())
      if (isStuck(component_.jump(taken)) && !induction.excludes(component_.jump(taken), {}, 1))
        return true;
    return llvm::any_of(component_.initial, isStuck) || reachesUndetermined(*search_);
  }

  void addWarnings(std::vector<std::string> &warnings) {
    const auto add = [&](const std::string &warning) {
      if (!llvm::is_contained(warnings, warning))
        warnings.push_back(warning);
    };
    if (mayGetStuck())
      add("a run may get stuck with no consistent set of modules; the proof covers it until then");
    if (mayBeZeno(*search_, search_->jumpsTaken()))
      add(zenoWarning);
  }

  const ir::AutomatonComponent &component_;
  Property property_;
  algebra::Refuter refuter_;
  std::unique_ptr<InvariantSearch> search_;
  size_t depth_ = 0;
};

Induction proveEachPart(const ir::Automaton &automaton, const Formula &property) {
  std::vector<Formula> open = property.conjuncts();
  std::vector<std::vector<Symbol>> links;
  links.reserve(open.size());
  for (const Formula &part : open)
    links.push_back(part.symbols());
  ir::InductiveInvariant invariant;
  Induction result;
  const auto sets = linkedComponents(automaton, links);
  for (const ComponentSet &set : sets) {
    const std::vector<Symbol> variables = variablesOf(automaton, set);
    // The last set also takes what has no variable.
    const auto own = std::stable_partition(open.begin(), open.end(), [&](const Formula &part) {
      return &set != &sets.back() && llvm::none_of(part.symbols(), [&](Symbol symbol) {
        return llvm::is_contained(variables, symbol.present().withOrder(0));
      });
    });
    const ir::AutomatonComponent component = productOf(automaton, set);
    if (OpenCase obstacle =
            Prover(component, Formula::all({own, open.end()})).prove(invariant, result))
      return {.obstacle = std::move(*obstacle)};
    open.erase(own, open.end());
  }
  if (!open.empty())
    return {.obstacle = "the program has no component"};
  result.invariant = std::move(invariant);
  return result;
}

} // namespace

Induction proveByInduction(const ir::Automaton &automaton, const Formula &property) {
  Induction result;
  if (const auto failure = algebra::failureOf([&] { result = proveEachPart(automaton, property); }))
    result.obstacle = failure->what();
  return result;
}

} // namespace hydlac::verify
