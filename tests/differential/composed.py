"""Runs a component whose jumps compose, by the rule of docs/automata.md."""

from contextlib import suppress

from automaton import Interpreter, parsed
from evaluation import Values, guard_holds, signs_at, value
from hydat import Json, parse
from model import Model
from reals import Doubt, NoValue, Real, real, sign
from runs import Run, Stuck, follow
from simulator import Scenario


class ComposingInterpreter(Interpreter):
    def jump(self, due: list[Json], before: Values, values: dict[str, Real]) -> None:
        if self.mode is None:
            return super().jump(due, before, values)
        events: dict[int, list[Json]] = {}
        for jump in self.jumps():
            if jump in due or guard_holds(parse(jump["joins"]), signs_at(before)):
                events.setdefault(jump["event"], []).append(jump)
        taken = [options[self.preference % len(options)]
                 for options in (self.options(each, before) for each in events.values())]
        for effect, context in taken:
            if effect["binding"]:
                return self.take(effect, context, values)
        for effect, _ in taken:
            for name in effect["undefined"]:
                values.pop(name, None)
        values |= self.demanded(taken, before)
        for name in self.component["composition"]["derived"]:
            values.pop(name, None)
        # An input goes on as the scenario says, whatever it is at the instant.
        self.states |= values | self.scenario.inputs(self.model, self.time)
        self.enter(values)

    def demanded(self, taken: list[tuple[Json, Values]], before: Values) -> dict[str, Real]:
        found: dict[str, Real] = {}
        for effect, context in taken:
            own = {name: before[name] for name in effect["kept"] if name in before}
            for name, term in parsed(effect["instant"]).items():
                try:
                    own[name] = value(term, context)
                except NoValue:
                    raise Stuck(f"{name} = {effect['instant'][name]} has no value") from None
            for name, each in own.items():
                if (sign(found.setdefault(name, each) - each)
                        and name not in self.component["composition"]["contested"]):
                    raise Stuck(f"two jumps disagree on {name}")
        return found

    def enter(self, values: dict[str, Real]) -> None:
        modes = [mode for mode in self.modes.values()
                 if guard_holds(parse(mode["entry"]), signs_at(values))]
        if not modes:
            raise Stuck("no entry holds")
        if self.model.inputs:
            # The inputs to come may decide between modes.
            with suppress(Doubt):
                modes = [mode for mode in modes if self.goes_on(entry_into(mode), values)] or modes
        self.mode = modes[self.preference % len(modes)]


def entry_into(mode: Json) -> Json:
    return {"target": mode["name"], "undefined": [], "instant": {}, "reset": {}}


def run_component(component: Json, model: Model, scenario: Scenario, guide: Run,
                  preference: int) -> Run:
    kind = ComposingInterpreter if component["jumps_compose"] else Interpreter
    return follow(kind(component, model, scenario, guide, preference), real(model.horizon))
