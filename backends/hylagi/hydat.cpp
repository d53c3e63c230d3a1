#include "algebra/term/print.h"
#include "backends/hylagi/plain_names.h"
#include "backends/json/results.h"
#include "backends/json/values.h"
#include "backends/text/values.h"
#include "ir/program/local_name.h"

#include <nlohmann/json.hpp>

namespace hydlac::backends {
namespace {

using nlohmann::json;

/// webHydLa evaluates in doubles.
constexpr int drawnDigits = 12;
constexpr size_t mostKnots = 32;

std::string drawnNumber(double value) {
  const std::string decimal = algebra::toDecimal(algebra::Rational::fromDouble(value), drawnDigits);
  return "(" + hydatFormula(algebra::Rational::parse(decimal).value_or(0)) + ")";
}

double middleOf(const algebra::Bounds &bounds) {
  return ((bounds.lower + bounds.upper) / 2).toDouble();
}

/// A broken line through the middles of some slices. The syntax has no cases, so each knot adds a
/// ramp, (|t - k| + t - k) / 2, with the absolute value as the root of a square.
std::string curveThrough(const std::vector<ir::Slice> &slices, size_t column) {
  const size_t knots = std::min(slices.size(), mostKnots);
  std::string curve;
  double time = middleOf(slices.front().time);
  double value = middleOf(slices.front().values[column]);
  double slope = 0;
  for (size_t knot = 1; knot < knots; ++knot) {
    const ir::Slice &next = slices[knot * (slices.size() - 1) / (knots - 1)];
    const double nextSlope = (middleOf(next.values[column]) - value) / (middleOf(next.time) - time);
    if (!std::isfinite(nextSlope) || !std::isfinite(value))
      continue;
    const std::string offset = "(t-" + drawnNumber(time) + ")";
    if (curve.empty())
      curve.append(drawnNumber(value)).append("+").append(drawnNumber(nextSlope) + "*" + offset);
    else
      curve.append("+" + drawnNumber((nextSlope - slope) / 2))
          .append("*((" + offset + "^2)^(1/2)+")
          .append(offset + ")");
    slope = nextSlope;
    time = middleOf(next.time);
    value = middleOf(next.values[column]);
  }
  return curve;
}

class HydatWriter {
public:
  HydatWriter(const ir::Trace &trace, const Display &display, bool writesDifferences)
      : trace_(trace), display_(display), writesDifferences_(writesDifferences),
        names_(*trace.program) {}

  /// The tree is as deep as the run is long, so it is joined as text and not built as one value.
  std::string write() {
    struct Level {
      const std::vector<uint32_t> *phases;
      size_t next;
      /// What follows the list, up to the end of the object that has it.
      std::string rest;
    };
    std::string text = "{\"first_phases\":[";
    std::vector<Level> levels{{&trace_.roots, 0, afterFirstMember(header())}};
    while (!levels.empty()) {
      Level &level = levels.back();
      if (level.next == level.phases->size()) {
        text += level.rest;
        levels.pop_back();
        continue;
      }
      text += level.next == 0 ? "{\"children\":[" : ",{\"children\":[";
      const uint32_t index = (*level.phases)[level.next++];
      levels.push_back({&trace_.phases[index].children, 0, afterFirstMember(phase(index))});
    }
    return text + '\n';
  }

private:
  std::string afterFirstMember(const json &object) {
    std::string text = dumpJson(object, -1);
    if (text.find(ir::LocalName::mark) != std::string::npos)
      text = dumpJson(withPlainNames(object), -1);
    return "]," + text.substr(1);
  }

  json withPlainNames(const json &value) {
    if (value.is_string())
      return names_.rewrite(value.get_ref<const std::string &>());
    json result = value.is_object() ? json::object() : value;
    if (value.is_object())
      for (const auto &member : value.items())
        result[names_.rewrite(member.key())] = member.key() == "name" && member.value().is_string()
                                                   ? member.value()
                                                   : withPlainNames(member.value());
    else if (value.is_array())
      for (json &element : result)
        element = withPlainNames(element);
    return result;
  }

  json header() {
    // webHydLa plots the first variable, and fails on a phase that lacks it, as one may a local.
    std::vector<ir::Symbol> symbols = variablesOf(trace_);
    std::stable_partition(symbols.begin(), symbols.end(), std::not_fn(ir::LocalName::names));
    json variables = json::array();
    for (const ir::Symbol variable : symbols)
      variables.push_back(variable.toString());
    json parameters = json::object();
    for (const auto &[parameter, region] : regionsAtCreation())
      parameters[parameter.toString()] = rangeJson(hullOf(parameter, region));
    return {{"name", trace_.program->name}, {"parameters", parameters}, {"variables", variables}};
  }

  [[nodiscard]] std::map<ir::Symbol, algebra::Region> regionsAtCreation() const {
    std::map<ir::Symbol, algebra::Region> regions;
    const auto visit = [&](const std::vector<uint32_t> &phases,
                           const std::vector<ir::Symbol> &known) {
      for (const uint32_t index : phases) {
        const ir::Phase &phase = trace_.phases[index];
        for (const ir::Symbol parameter : phase.parameters)
          if (!std::binary_search(known.begin(), known.end(), parameter))
            if (const auto [entry, isNew] = regions.try_emplace(parameter, phase.region); !isNew)
              entry->second = display_.regions->unionOf(entry->second, phase.region);
      }
    };
    visit(trace_.roots, {});
    for (const ir::Phase &phase : trace_.phases)
      visit(phase.children, phase.parameters);
    return regions;
  }

  /// A slider needs constant bounds.
  algebra::Range hullOf(ir::Symbol parameter, const algebra::Region &region) {
    const std::vector<algebra::Cell> *cells = display_.regions->cellsOf(region, {parameter});
    if (cells == nullptr || cells->empty())
      return {parameter};
    return {parameter, cells->front().front().lower, cells->back().front().upper};
  }

  json phase(uint32_t index) {
    const ir::Phase &phase = trace_.phases[index];
    json entry = {{"id", index + 1},
                  {"type", phase.isInstant ? "PP" : "IP"},
                  {"simulation_state", stateName(phase.ending)},
                  {"time", timeOf(phase)},
                  {"variable_map", json::object()}};
    if (!phase.reason.empty())
      entry["reason"] = phase.reason;
    for (size_t column = 0; column < phase.values.size(); ++column)
      addValue(entry, phase, column);
    const std::vector<algebra::Cell> *cells =
        display_.regions->cellsOf(phase.region, phase.parameters);
    json maps =
        cells == nullptr || cells->empty() ? json::array({json::object()}) : cellsJson(*cells);
    if (cells == nullptr)
      entry["parameter_formula"] = toString(phase.region.formula(), algebra::Syntax::Hydat);
    entry["parameter_map"] = maps.front();
    entry["parameter_maps"] = std::move(maps);
    return entry;
  }

  void addValue(json &entry, const ir::Phase &phase, size_t column) const {
    const ir::Quantity &value = phase.values[column].value;
    const std::string name = phase.values[column].variable.toString();
    if (const auto exact = writesDifferences_ ? differenceFromLimit(value) : value.exact) {
      entry["variable_map"][name]["unique_value"] = hydatFormula(*exact);
    } else if (value.enclosure) {
      const std::string curve = phase.slices.empty() ? "" : curveThrough(phase.slices, column);
      json &enclosed = entry["variable_map"][name] = enclosure(*value.enclosure);
      enclosed["unique_value"] = curve.empty() ? middle(*value.enclosure) : curve;
    } else if (value.range) {
      entry["ranges"][name] = rangeJson(*value.range);
    }
  }

  [[nodiscard]] json timeOf(const ir::Phase &phase) const {
    json time = json::object();
    const auto add = [&](const std::string &key, const ir::Quantity &value) {
      if (value.exact) {
        time[key] = hydatFormula(*value.exact);
      } else if (value.enclosure) {
        time[key] = middle(*value.enclosure);
        time[key + "_enclosure"] = enclosure(*value.enclosure);
      }
    };
    add(phase.isInstant ? "time_point" : "start_time", phase.start);
    if (!phase.isInstant && phase.end)
      add("end_time", *phase.end);
    else if (phase.isEndless)
      time["end_time"] = "Infinity";
    return time;
  }

  [[nodiscard]] json enclosure(const algebra::Bounds &bounds) const {
    const DecimalBounds decimals = decimalBounds(bounds, display_.digits);
    return {{"lower", decimals.lower}, {"upper", decimals.upper}};
  }

  [[nodiscard]] std::string middle(const algebra::Bounds &bounds) const {
    return hydatFormula(roundedMidpoint(bounds, display_.digits + 3));
  }

  const ir::Trace &trace_;
  const Display &display_;
  bool writesDifferences_;
  PlainNames names_;
};

} // namespace

std::string hydatOf(const ir::Trace &trace, const Display &display) {
  return HydatWriter(trace, display, false).write();
}

std::string hydatOfDifferences(const ir::Trace &trace, const Display &display) {
  return HydatWriter(trace, display, true).write();
}

} // namespace hydlac::backends
