#include "backends/report/trajectory_data.h"

#include "backends/text/automaton_wording.h"
#include "backends/text/values.h"

#include <nlohmann/json.hpp>

#include <map>
#include <unordered_map>

namespace hydlac::backends {
namespace {

using algebra::Atom;
using algebra::Expr;
using algebra::Formula;
using algebra::Symbol;
using Json = nlohmann::json;

Json boundsJson(const algebra::Bounds &bounds) {
  return Json::array({bounds.lower.toDouble(), bounds.upper.toDouble()});
}

/// An expression is `[terms, divisors]`, a term `[coefficient, powers]` and a power
/// `[atom, exponent]`. Atoms stand in a table, since closed forms share most of them.
class TrajectoryWriter {
public:
  TrajectoryWriter(const ir::Trace &trace, ir::RegionOracle &regions)
      : trace_(trace), regions_(regions) {}

  Json write(const ir::Witness *witness) {
    Json result;
    result["phases"] = Json::array();
    for (const ir::Phase &phase : trace_.phases)
      result["phases"].push_back(phaseJson(phase));
    result["roots"] = trace_.roots;
    result["parameters"] = parametersJson(witness);
    if (trace_.bound.time)
      result["horizon"] = algebra::approximate(*trace_.bound.time);
    result["atoms"] = std::move(atoms_);
    return result;
  }

private:
  size_t atomNumber(Atom atom) {
    if (const auto found = atomNumbers_.find(atom.id()); found != atomNumbers_.end())
      return found->second;
    constexpr const char *kinds[] = {"symbol", "pi",   "base",  "exp",  "log",  "sin",  "cos",
                                     "atan",   "asin", "floor", "root", "sign", "power"};
    Json entry = Json::array({kinds[static_cast<size_t>(atom.kind())]});
    if (atom.kind() == Atom::Kind::Symbol) {
      entry.push_back(atom.symbol().toString());
    } else if (atom.kind() == Atom::Kind::Root) {
      entry.push_back(atom.rootIndex());
      for (const Expr &coefficient : atom.coefficients())
        entry.push_back(expressionJson(coefficient));
    } else if (atom.kind() != Atom::Kind::Pi) {
      entry.push_back(expressionJson(atom.argument()));
      if (atom.kind() == Atom::Kind::Power)
        entry.push_back(expressionJson(atom.exponent()));
    }
    atoms_.push_back(std::move(entry));
    return atomNumbers_[atom.id()] = atoms_.size() - 1;
  }

  Json powersJson(const std::vector<algebra::Power> &powers) {
    Json result = Json::array();
    for (const algebra::Power &power : powers)
      result.push_back(Json::array({atomNumber(power.atom), power.exponent.toDouble()}));
    return result;
  }

  /// A constant is a plain number, worked out here where no digits cancel.
  Json expressionJson(const Expr &value) {
    if (value.isConstant())
      return algebra::approximate(value);
    Json terms = Json::array();
    for (const algebra::Product &term : value.terms())
      terms.push_back(Json::array({term.coefficient.toDouble(), powersJson(term.powers)}));
    return Json::array({std::move(terms), powersJson(value.denominatorFactors())});
  }

  Json formulaJson(const Formula &formula) {
    if (formula.kind() == Formula::Kind::Compare)
      return {{"signs", static_cast<unsigned>(formula.relation())},
              {"of", expressionJson(formula.difference())}};
    Json parts = Json::array();
    for (const Formula &part : formula.parts())
      parts.push_back(formulaJson(part));
    return {{formula.isTrue() || formula.kind() == Formula::Kind::And ? "all" : "any", parts}};
  }

  /// `origin` is put for the time, so that a late phase loses no digits to a large `t`.
  Json quantityJson(const ir::Quantity &quantity, const Expr &origin = {}) {
    Json result = Json::object();
    if (quantity.exact)
      result["exact"] =
          expressionJson(quantity.exact->substitute(Symbol::time(), origin + Symbol::time()));
    else if (quantity.enclosure)
      result["between"] = boundsJson(*quantity.enclosure);
    else if (quantity.range && quantity.range->lower && quantity.range->upper)
      result["between"] = Json::array({expressionJson(quantity.range->lower->value),
                                       expressionJson(quantity.range->upper->value)});
    return result;
  }

  Json phaseJson(const ir::Phase &phase) {
    const std::optional<Expr> &start = phase.start.exact;
    const Expr origin = start && start->isConstant() && !phase.isInstant ? *start : Expr();
    Json result;
    result["instant"] = phase.isInstant;
    result["origin"] = algebra::approximate(origin);
    result["start"] = quantityJson(phase.start);
    if (phase.end)
      result["end"] = quantityJson(*phase.end);
    result["endless"] = phase.isEndless;
    result["region"] = formulaJson(phase.region.formula());
    result["values"] = Json::array();
    for (const auto &[variable, value] : phase.values) {
      result["values"].push_back(quantityJson(value, origin));
      result["values"].back()["name"] = variable.toString();
    }
    result["slices"] = Json::array();
    for (const ir::Slice &slice : phase.slices) {
      Json row = Json::array({boundsJson(slice.time)});
      for (const algebra::Bounds &bounds : slice.values)
        row.push_back(boundsJson(bounds));
      result["slices"].push_back(std::move(row));
    }
    result["fired"] = namesOf(*trace_.program, phase.fired);
    if (phase.ending != ir::Ending::None)
      result["ending"] = endingText(phase.ending, phase.reason);
    result["children"] = phase.children;
    return result;
  }

  /// Each parameter with the ranges that it has in the phases that make it.
  Json parametersJson(const ir::Witness *witness) {
    std::map<Symbol, Json> ranges;
    const auto addNew = [&](const ir::Phase &phase, const std::vector<Symbol> &known) {
      for (const Symbol parameter : phase.parameters)
        if (std::find(known.begin(), known.end(), parameter) == known.end())
          addRanges(ranges.emplace(parameter, Json::array()).first->second, phase, parameter);
    };
    for (const uint32_t root : trace_.roots)
      addNew(trace_.phases[root], {});
    for (const ir::Phase &phase : trace_.phases)
      for (const uint32_t child : phase.children)
        addNew(trace_.phases[child], phase.parameters);

    Json result = Json::array();
    for (const auto &[parameter, own] : ranges) {
      result.push_back(
          {{"name", parameter.toString()}, {"label", parameterLabel(parameter)}, {"ranges", own}});
      for (const auto &[symbol, value] :
           witness != nullptr ? witness->parameters : algebra::Point())
        if (symbol == parameter)
          result.back()["start"] = algebra::approximate(value);
    }
    return result;
  }

  void addRanges(Json &ranges, const ir::Phase &phase, Symbol parameter) {
    const auto endJson = [](const std::optional<algebra::Bound> &bound) {
      return bound ? Json{{"value", algebra::approximate(bound->value)}, {"closed", bound->closed}}
                   : Json();
    };
    if (const auto *cells = regions_.cellsOf(phase.region, {parameter}))
      for (const algebra::Cell &cell : *cells)
        ranges.push_back(Json::array({endJson(cell.front().lower), endJson(cell.front().upper)}));
    else
      ranges.push_back(Json::array({nullptr, nullptr}));
  }

  const ir::Trace &trace_;
  ir::RegionOracle &regions_;
  Json atoms_ = Json::array();
  std::unordered_map<uint32_t, size_t> atomNumbers_;
};

} // namespace

std::string trajectoryData(const ir::Trace &trace, const ir::Witness *witness,
                           ir::RegionOracle &regions) {
  return TrajectoryWriter(trace, regions)
      .write(witness)
      .dump(-1, ' ', true, Json::error_handler_t::replace);
}

} // namespace hydlac::backends
