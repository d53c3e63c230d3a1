#include "backends/automaton.h"
#include "algebra/term/print.h"
#include "backends/text/automaton_wording.h"
#include "ir/automaton/flow_class.h"

#include <nlohmann/json.hpp>

namespace hydlac::backends {
namespace {

using Json = nlohmann::ordered_json;
constexpr algebra::Syntax syntax = algebra::Syntax::Hydat;

/// An object that grows copies all that is in it.
Json roomyObject() {
  constexpr size_t keys = 16;
  Json result = Json::object();
  result.get_ref<Json::object_t &>().reserve(keys);
  return result;
}

Json symbolsJson(const std::vector<algebra::Symbol> &symbols) {
  Json result = Json::array();
  for (const algebra::Symbol symbol : symbols)
    result.push_back(symbol.toString());
  return result;
}

Json assignmentsJson(const std::vector<ir::Assignment> &assignments) {
  // The targets differ, and an ordered object would search all its keys for each.
  Json::object_t result;
  result.reserve(assignments.size());
  for (const auto &[target, value] : assignments)
    result.emplace_back(target.toString(), toString(value, syntax));
  return result;
}

Json modeJson(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
              const ir::Mode &mode) {
  Json result;
  result["name"] = mode.name;
  result["kind"] = nameOf(mode.kind);
  if (component.jumpsCompose)
    result["entry"] = toString(mode.entry, syntax);
  if (mode.kind != ir::Mode::Kind::Flowing) {
    result["reason"] = mode.reason;
    result["conflict"] = namesOf(automaton, mode.fired);
    return result;
  }
  result["dynamics"] = toString(mode.flowClass);
  result["flow"] = assignmentsJson(mode.flow);
  result["fixed"] = assignmentsJson(mode.fixed);
  result["definitions"] = assignmentsJson(mode.definitions);
  result["inputs"] = symbolsJson(mode.inputs);
  result["input_bounds"] = toString(mode.inputBounds, syntax);
  result["invariant"] = toString(mode.invariant, syntax);
  result["adopted"] = namesOf(automaton, mode.fired);
  result["dropped"] = namesOf(automaton, mode.dropped);
  return result;
}

Json withEffect(Json result, const ir::Automaton &automaton,
                const ir::AutomatonComponent &component, const ir::Effect &effect) {
  result["target"] = component.mode(effect.target).name;
  result["choices"] = symbolsJson(effect.choices);
  result["choice_bounds"] = toString(effect.choiceBounds, syntax);
  result["instant"] = assignmentsJson(effect.instant);
  result["undefined"] = symbolsJson(effect.undefined);
  result["reset"] = assignmentsJson(effect.reset);
  result["adopted"] = namesOf(automaton, effect.fired);
  result["dropped"] = namesOf(automaton, effect.dropped);
  if (effect.isSeam)
    result["seam"] = true;
  if (effect.mayBeSpurious)
    result["may_be_spurious"] = true;
  return result;
}

Json compositionJson(const ir::AutomatonComponent &component) {
  const ir::Composition &rule = component.composition;
  Json result;
  result["contested"] = symbolsJson(rule.contested);
  result["derived"] = symbolsJson(rule.derived);
  result["derived_bounds"] = toString(rule.derivedBounds, syntax);
  result["on_disagreement"] =
      rule.onDisagreement ? Json(component.mode(*rule.onDisagreement).name) : Json();
  return result;
}

Json componentJson(const ir::Automaton &automaton, const ir::AutomatonComponent &component) {
  Json result = roomyObject();
  result["variables"] = symbolsJson(component.variables);
  result["modules"] = namesOf(automaton, component.modules);
  for (const char *list : {"initial", "modes", "jumps"})
    result[list] = Json::array();
  for (const ir::Start &start : component.initial)
    result["initial"].push_back(withEffect({}, automaton, component, start));
  for (const ir::Mode &mode : component.modes)
    result["modes"].push_back(modeJson(automaton, component, mode));
  for (const ir::Jump &jump : component.jumps) {
    Json head = roomyObject();
    head["source"] = component.mode(jump.source).name;
    if (jump.isUrgent)
      head["surface"] = toString(jump.surface, syntax);
    else
      head["urgent"] = false;
    head["guard"] = toString(jump.guard, syntax);
    if (component.jumpsCompose) {
      head["event"] = indexOf(jump.event);
      head["joins"] = toString(jump.joins, syntax);
      head["kept"] = symbolsJson(jump.kept);
      head["binding"] = jump.isBinding;
    }
    result["jumps"].push_back(withEffect(std::move(head), automaton, component, jump));
  }
  result["jumps_compose"] = component.jumpsCompose;
  if (component.jumpsCompose)
    result["composition"] = compositionJson(component);
  return result;
}

} // namespace

std::string automatonJson(const ir::Automaton &automaton) {
  Json result = roomyObject();
  result["name"] = automaton.name;
  result["components"] = Json::array();
  for (const ir::AutomatonComponent &component : automaton.components)
    result["components"].push_back(componentJson(automaton, component));
  result["complete"] = automaton.isComplete();
  result["gaps"] = automaton.gaps;
  result["exact"] = automaton.isExact();
  result["approximations"] = automaton.approximations;
  return result.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace hydlac::backends
