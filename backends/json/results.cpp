#include "backends/json/results.h"

#include "algebra/term/print.h"
#include "backends/json/values.h"
#include "backends/text/values.h"
#include "backends/text/verdict.h"

#include <nlohmann/json.hpp>

namespace hydlac::backends {

using nlohmann::json;

std::string dumpJson(const json &value, int indent) {
  return value.dump(indent, ' ', false, json::error_handler_t::replace);
}

std::string hydatFormula(const ir::Expr &value) { return toString(value, algebra::Syntax::Hydat); }

json rangeJson(const algebra::Range &range) {
  if (range.isPoint())
    return {{"unique_value", hydatFormula(range.lower->value)}};
  const auto side = [](const std::optional<algebra::Bound> &bound) {
    json bounds = json::array();
    if (bound)
      bounds.push_back({{"closed", bound->closed}, {"value", hydatFormula(bound->value)}});
    return bounds;
  };
  return {{"lower_bounds", side(range.lower)}, {"upper_bounds", side(range.upper)}};
}

json cellsJson(const std::vector<algebra::Cell> &cells) {
  json list = json::array();
  for (const algebra::Cell &cell : cells) {
    json &ranges = list.emplace_back(json::object());
    for (const algebra::Range &range : cell)
      ranges[range.parameter.toString()] = rangeJson(range);
  }
  return list;
}

std::string_view stateName(ir::Ending ending) {
  static constexpr std::array<std::string_view, 9> names = {
      "SIMULATED",     "TIME_LIMIT",  "STEP_LIMIT", "ASSERTION", "INCONSISTENCY",
      "NOT_SIMULATED", "INTERRUPTED", "ZENO",       "UNDECIDED"};
  return names.at(static_cast<size_t>(ending));
}

algebra::Rational roundedMidpoint(const algebra::Bounds &bounds, int digits) {
  const algebra::Rational middle = (bounds.lower + bounds.upper) / 2;
  const auto rounded = algebra::Rational::parse(algebra::toDecimal(middle, digits));
  return rounded && bounds.lower <= *rounded && *rounded <= bounds.upper ? *rounded : middle;
}

namespace {

class JsonWriter {
public:
  JsonWriter(const ir::Program &program, const Display &display)
      : program_(program), display_(display) {}

  [[nodiscard]] json quantity(const ir::Quantity &quantity) const {
    json entry = json::object();
    if (quantity.exact)
      entry["exact"] = hydatFormula(*quantity.exact);
    if (const std::optional<algebra::Bounds> bounds = boundsOf(quantity)) {
      DecimalBounds decimals = decimalBounds(*bounds, display_.digits);
      entry["lower"] = std::move(decimals.lower);
      entry["upper"] = std::move(decimals.upper);
    }
    if (quantity.range)
      entry["range"] = rangeJson(*quantity.range);
    if (const std::optional<ir::Limit> &limit = quantity.limit)
      entry["limit"] = limit->infinity != 0 ? limitText(*limit) : hydatFormula(limit->value);
    if (const std::optional<ir::Expr> difference = differenceFromLimit(quantity))
      entry["difference"] = hydatFormula(*difference);
    return entry;
  }

  [[nodiscard]] json values(const std::vector<ir::Binding> &values) const {
    json entries = json::object();
    for (const ir::Binding &binding : values)
      entries[binding.variable.toString()] = quantity(binding.value);
    return entries;
  }

  /// Where the cells cannot be found, `key` is null and `key_formula` describes the region.
  void addRegion(json &object, const std::string &key, const algebra::Region &region,
                 const std::vector<ir::Symbol> &parameters) {
    const std::vector<algebra::Cell> *cells = display_.regions->cellsOf(region, parameters);
    object[key] = cells == nullptr ? json() : cellsJson(*cells);
    if (cells == nullptr)
      object[key + "_formula"] = toString(region.formula(), algebra::Syntax::Hydat);
  }

  [[nodiscard]] json modules(const ir::ModuleSet &modules) const {
    return sortedNames(program_, modules);
  }

  json phase(const ir::Phase &phase, size_t id) {
    json entry = {{"id", id},
                  {"type", phase.isInstant ? "PP" : "IP"},
                  {"start", quantity(phase.start)},
                  {"variables", values(phase.values)},
                  {"dropped", modules(phase.dropped)},
                  {"children", idsOf(phase.children)}};
    entry[phase.ending == ir::Ending::Inconsistency ? "conflict" : "fired"] = modules(phase.fired);
    if (phase.end)
      entry["end"] = quantity(*phase.end);
    else if (phase.isEndless)
      entry["end"] = {{"exact", "Infinity"}};
    addRegion(entry, "region", phase.region, phase.parameters);
    addEnding(entry, phase.ending, phase.reason);
    return entry;
  }

  [[nodiscard]] json witness(const ir::Witness &witness) const {
    json entry = {{"parameters", json::object()},
                  {"variables", values(witness.values)},
                  {"steps", json::array()}};
    for (const auto &[parameter, value] : witness.parameters)
      entry["parameters"][parameter.toString()] = hydatFormula(value);
    addTime(entry, witness.time);
    for (const ir::WitnessStep &step : witness.steps)
      addTime(entry["steps"].emplace_back(json{{"fired", modules(step.fired)}}), step.time);
    if (witness.variable)
      entry["variable"] = witness.variable.toString();
    if (witness.partingTime)
      entry["parting_time"] = quantity(*witness.partingTime);
    if (witness.otherValue)
      entry["other_value"] = quantity(*witness.otherValue);
    return entry;
  }

  static void addEnding(json &entry, ir::Ending ending, const std::string &reason) {
    entry["state"] = stateName(ending);
    if (!reason.empty())
      entry["reason"] = reason;
  }

  static json idsOf(const std::vector<uint32_t> &phases) {
    json ids = json::array();
    for (const uint32_t index : phases)
      ids.push_back(index + 1);
    return ids;
  }

  static json bound(const ir::RunBound &bound) {
    return {{"phases", bound.phases ? json(*bound.phases) : json()},
            {"time", bound.time ? hydatFormula(*bound.time) : "Infinity"}};
  }

private:
  [[nodiscard]] std::optional<algebra::Bounds> boundsOf(const ir::Quantity &quantity) const {
    if (!quantity.exact || !quantity.exact->isConstant())
      return quantity.enclosure;
    try {
      return algebra::enclose(*quantity.exact, 4L * display_.digits + 16);
    } catch (const algebra::Unfinished &) {
      return std::nullopt;
    }
  }

  void addTime(json &entry, const ir::Quantity &time) const {
    if (time.exact) {
      entry["time"] = hydatFormula(*time.exact);
    } else if (time.enclosure) {
      entry["time"] = hydatFormula(roundedMidpoint(*time.enclosure, display_.digits + 3));
      entry["time_enclosure"] = quantity(time);
    }
  }

  const ir::Program &program_;
  const Display &display_;
};

std::string document(json object, const std::vector<std::string> &warnings) {
  if (!warnings.empty())
    object["warnings"] = warnings;
  return dumpJson(object, 2) + '\n';
}

} // namespace

std::string traceJson(const ir::Trace &trace, const Display &display) {
  JsonWriter writer(*trace.program, display);
  json object = {{"name", trace.program->name},
                 {"bound", JsonWriter::bound(trace.bound)},
                 {"first_phases", JsonWriter::idsOf(trace.roots)},
                 {"phases", json::array()}};
  json &phases = object["phases"];
  for (const ir::Phase &phase : trace.phases)
    phases.push_back(writer.phase(phase, phases.size() + 1));
  return document(std::move(object), trace.warnings);
}

std::string snapshotsJson(const ir::Snapshots &snapshots, const Display &display) {
  JsonWriter writer(*snapshots.program, display);
  json object = {{"time", hydatFormula(snapshots.time)}, {"states", json::array()}};
  for (const ir::Snapshot &state : snapshots.states) {
    const bool isReached = !state.values.empty() || state.ending == ir::Ending::None;
    json entry = json::object();
    writer.addRegion(entry, "region", state.region, state.parameters);
    if (isReached)
      entry["variables"] = writer.values(state.values);
    else
      JsonWriter::addEnding(entry, state.ending, state.reason);
    object[isReached ? "states" : "not_reached"].push_back(std::move(entry));
  }
  return document(std::move(object), snapshots.warnings);
}

std::string verdictJson(const ir::Verdict &verdict, const Display &display) {
  const ir::Findings &found = verdict.findings();
  JsonWriter writer(*found.program, display);
  json object = {{"verdict", answerName(verdict.answer())},
                 {"question", found.question},
                 {"bound", JsonWriter::bound(found.bound)}};
  writer.addRegion(object, "region", found.region, found.parameters);
  writer.addRegion(object, "domain", found.domain, found.parameters);
  writer.addRegion(object, "undecided", found.undecided, found.parameters);
  for (const ir::Behaviour &behaviour : found.behaviours) {
    json row = {{"jumps", json::array()}};
    for (const ir::ModuleSet &fired : behaviour.jumps)
      row["jumps"].push_back(writer.modules(fired));
    writer.addRegion(row, "region", behaviour.region, found.parameters);
    object["behaviours"].push_back(std::move(row));
  }
  if (const ir::Witness *witness = verdict.witness())
    object["witness"] = writer.witness(*witness);
  if (!found.reason.empty())
    object["reason"] = found.reason;
  if (!found.reason.empty() && (found.checked.phases || found.checked.time))
    object["checked"] = JsonWriter::bound(found.checked);
  if (const ir::Proof *proof = verdict.proof()) {
    if (const std::string method = methodText(*proof); !method.empty())
      object["method"] = method;
    if (const std::vector<std::string> lines = invariantLines(*proof); !lines.empty())
      object["invariant"] = lines;
  }
  for (const ir::Symbol parameter : found.infinitesimals)
    object["small_enough"].push_back(parameter.toString());
  if (found.usesEnclosures)
    object["enclosures"] = true;
  return document(std::move(object), found.warnings);
}

} // namespace hydlac::backends
