"""Runs a component of hydlac's JSON automaton, as docs/automata.md defines it.

The automaton must be exact, and all its jumps urgent.
"""

from contextlib import suppress
from copy import copy

from evaluation import Values, guard_holds, signs_at, value
from hydat import Json, parameter_origin, parse
from model import Model
from reals import Doubt, NoValue, Real, close
from runs import Flow, Run, Stuck, next_interval
from simulator import Scenario
from terms import Term, call, constant, number, variable


def parsed(assignments: Json) -> dict[str, Term]:
    return {name: parse(source) for name, source in assignments.items()}


class Interpreter:
    """Takes its inputs from the scenario, and its choices from the run that it is to match.

    Where several jumps are due, any may be taken: `preference` says which.
    """

    def __init__(self, component: Json, model: Model, scenario: Scenario, guide: Run,
                 preference: int) -> None:
        self.component = component
        self.model = model
        self.scenario = scenario
        self.guide = guide
        self.preference = preference
        self.modes = {mode["name"]: mode for mode in component["modes"]}
        self.mode: Json = None
        self.time = Real(0)
        self.states: dict[str, Real] = {}

    def jumps(self) -> list[Json]:
        return [jump for jump in self.component["jumps"] if jump["source"] == self.mode["name"]]

    def instant(self, time: Real, left: Values | None) -> dict[str, Real]:
        self.time = time
        before = {**(left or {}), "t": time}
        inputs = self.scenario.inputs(self.model, time)
        due = self.component["initial"] if left is None else [
            jump for jump in self.jumps() if guard_holds(parse(jump["guard"]), signs_at(before))]
        values = dict(before)
        self.states = before | inputs
        if left is None or due:
            self.jump(due, before, values)
        if any(before.get(name, now) != now for name, now in inputs.items()):
            # What depends on an input that changes now is compared after this instant.
            return {name: values[name] for name in self.model.states if name in values}
        return values

    def jump(self, due: list[Json], before: Values, values: dict[str, Real]) -> None:
        options = self.options(due, before)
        if self.model.inputs:
            # The inputs to come may decide between modes, as where they can hold a state still.
            options = [option for option in options if self.goes_on(*option)] or options
        self.take(*options[self.preference % len(options)], values)

    def options(self, due: list[Json], before: Values) -> list[tuple[Json, Values]]:
        """The effects that allow the chosen values, each with the values that it reads."""
        found: list[tuple[Json, Values]] = []
        for effect in due:
            context = {**before, **{name: self.choice(name) for name in effect["choices"]}}
            if (guard_holds(parse(effect["choice_bounds"]), signs_at(context))
                    and self.chooses_alike(effect, context)):
                found.append((effect, context))
        if not found:
            raise Stuck("no start or jump allows the chosen values")
        return found

    def goes_on(self, effect: Json, context: Values) -> bool:
        trial = copy(self)
        trial.states = dict(self.states)
        try:
            trial.take(effect, context, {})
            next_interval(trial.flow(), self.time, self.time + 1)
        except Stuck:
            return False
        return True

    def chosen(self) -> Values:
        known = self.guide.at(self.time) or {}
        return {**self.scenario.parameters, **known} if self.time == 0 else known

    def chooses_alike(self, effect: Json, context: Values) -> bool:
        """An effect may be for a single value of a parameter or a draw, and then has no choice."""
        chosen = self.chosen()
        names = self.model.drawn() if self.time else self.model.parameters()
        return all(close(chosen[name], value(parse(effect["instant"][name]), context))
                   for name in names if name in chosen and name in effect["instant"])

    def choice(self, parameter: str) -> Real:
        name, _ = parameter_origin(parameter)
        known = self.chosen()
        if name not in known:
            raise Doubt(f"nothing says what to choose for {parameter}")
        return known[name]

    def take(self, effect: Json, context: Values, values: dict[str, Real]) -> None:
        target = self.modes[effect["target"]]
        if target["kind"] == "stuck" and self.guide.is_stuck_by(self.time):
            raise Stuck(target["reason"])  # a stuck mode does not say if the instant has a solution
        for name in effect["undefined"]:
            values.pop(name, None)
        for key, assigned in (("instant", values), ("reset", self.states)):
            for name, term in parsed(effect[key]).items():
                assigned.pop(name, None)
                with suppress(Doubt):
                    try:
                        assigned[name] = value(term, context)
                    except NoValue:
                        raise Stuck(f"{name} = {effect[key][name]} has no value") from None
        if target["kind"] == "stuck":
            values.clear()
        self.mode = target

    def flow(self) -> Flow:
        if self.mode["kind"] != "flowing":
            raise Stuck(f"it enters the mode {self.mode['name']}")
        rates = parsed(self.mode["flow"]) | dict.fromkeys(self.mode["inputs"], number(0))
        if not rates.keys() <= self.states.keys():
            raise Doubt("a state has no value to start from")
        definitions = parsed(self.mode["definitions"])
        demands = [parse(self.mode[key]) for key in ("invariant", "input_bounds")]
        demands += [call("=", variable(name), constant(given))
                    for name, given in self.scenario.inputs(self.model, self.time).items()
                    if name in definitions]
        return Flow(start={name: self.states[name] for name in rates}, rates=rates,
                    definitions=definitions, demands=demands,
                    events=[parse(jump["guard"]) for jump in self.jumps()],
                    until=self.scenario.next_change(self.model, self.time))
