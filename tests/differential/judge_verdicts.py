"""Judges the answers of --check, --reach, --prove and --equiv."""

import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from evaluation import Truth, Values
from hydat import Json, admits, evaluated, in_region, limits, parameter_name, parameter_origin
from model import Model
from oracle import Oracle, Sample, Wrong
from questions import Question
from reals import Doubt, NoValue, Real, close, real, shown
from runs import Ending, Stretch, first_difference, truth_at
from simulator import Scenario, simulate
from terms import Term

PROVED = ("holds", "unreachable", "equivalent")
LATEST_WITNESS = 16
MAX_BORDERS = 3


def summary(answer: Json) -> str:
    parts = [f"{key} {json.dumps(answer[key])}" for key in ("region", "undecided") if answer[key]]
    if witness := answer.get("witness"):
        parts.append(f"witness {json.dumps(witness['parameters'])} at t = {witness.get('time')}")
    return ", ".join([answer["verdict"], *parts, *filter(None, [answer.get("method")])])


def when(stretch: Stretch) -> str:
    return f"{'at' if stretch.start == stretch.end else 'just after'} t = {shown(stretch.start)}"


def is_cleared(answer: Json, point: Values) -> bool:
    """Whether the answer says that no run from the point meets the condition within the bound."""
    return answer["verdict"] in PROVED or not (
        in_region(answer["region"], point) or in_region(answer["undecided"], point))


def judge_domain(answer: Json, oracle: Oracle) -> None:
    for point in oracle.outside_points:
        with suppress(Doubt):
            if in_region(answer["region"], point):
                ranges = oracle.model.parameters().items()
                raise Wrong("a region leaves the declared range",
                            " & ".join(bounds.text(name) for name, bounds in ranges),
                            summary(answer))


def border_samples(answer: Json, oracle: Oracle) -> list[Sample]:
    """Runs from the region's own borders, and from just beside them."""
    ranges = oracle.model.parameters()
    found = {}
    for cell in (answer["region"] or [])[:MAX_BORDERS]:
        for name, bounds in ranges.items():
            base = oracle.samples[-1]
            for source, direction, _ in limits(cell.get(parameter_name(name), {})):
                with suppress(Doubt, NoValue):
                    border = evaluated(source, base.point)
                    if border is not None and real(bounds.low) < border < real(bounds.high):
                        for each in (border, border - direction * Real("0.002")):
                            if bounds.contains(each):
                                found[name, each] = base.scenario.parameters | {name: each}
    return [oracle.sample(Scenario(point)) for point in list(found.values())[:2 * MAX_BORDERS]]


def witness_scenarios(answer: Json, model: Model) -> Iterator[Scenario]:
    """The witness also has values for draws that only other runs make, so each choice is tried."""
    given = {}
    for parameter, source in answer["witness"]["parameters"].items():
        if (value := evaluated(source, {})) is None:
            raise Doubt("the witness depends on a parameter")
        given[parameter_origin(parameter)] = value
    if any(name in model.definitions for name, _ in given) and any(
            (name, 1) not in given for name in model.parameters()):
        raise Doubt("a defined variable stands for a parameter")
    for name, bounds in model.parameters().items():
        if (name, 1) not in given or not bounds.contains(given[name, 1]):
            raise Wrong("a witness leaves the declared range", bounds.text(name), summary(answer))
    start = {name: given[name, 1] for name in model.parameters()}
    draws = [value for (name, _), value in sorted(given.items()) if name in model.drawn()]
    if model.inputs or len(draws) > 5:
        raise Doubt("the witness does not fix a run")
    for count in range(len(draws), -1, -1):
        for chosen in dict.fromkeys(combinations(draws, count)):
            yield Scenario(start, draws=chosen)


def witness_window(witness: Json) -> tuple[Real, Real]:
    if window := witness.get("time_enclosure"):
        return Real(window["lower"]), Real(window["upper"])
    time = evaluated(witness["time"], {})
    if time is None or time > LATEST_WITNESS:
        raise Doubt("the witness is out of reach")
    return time, time


class PropertyJudge:
    def __init__(self, question: Question, formula: Term, answer: Json, oracle: Oracle) -> None:
        self.question, self.formula, self.answer, self.oracle = question, formula, answer, oracle
        self.sought = Truth.TRUE if question.action == "reach" else Truth.FALSE
        # A property with no value does not hold, but need not be called violated.
        self.allowed = {self.sought} | ({Truth.NO_VALUE} if question.action != "reach" else set())

    def refute(self, kind: str, expected: str) -> None:
        raise Wrong(kind, expected, summary(self.answer))

    def abstain_if_too_fine(self, sample: Sample) -> None:
        """Where a term is singular at an instant, zeros are sought no nearer to it than this."""
        if "witness" in self.answer:
            time, _ = witness_window(self.answer["witness"])
            if any(0 < abs(time - each["t"]) < Real("1e-9") for each in sample.run.instants):
                raise Doubt("the witness is too near an instant")

    def judge(self) -> None:
        judge_domain(self.answer, self.oracle)
        samples = self.oracle.samples
        if self.question.time is not None:
            samples = samples + border_samples(self.answer, self.oracle)
        if self.question.action != "prove" or self.answer["verdict"] in PROVED:
            for sample in samples:
                with suppress(Doubt):
                    self.judge_sample(sample)
        if "witness" in self.answer:
            with suppress(Doubt):
                self.judge_witness()

    def judge_sample(self, sample: Sample) -> None:
        bound = real(self.question.time or self.oracle.model.horizon)
        if self.question.phases and sample.run.instants:
            # Each point phase is an instant of the run, so the phases cover at least this.
            bound = sample.run.instants[:(self.question.phases + 1) // 2][-1]["t"]
        search = self.oracle.search(sample.run, self.formula, bound)
        met = [search.first[truth] for truth in Truth if truth in self.allowed & set(search.first)]
        is_proved = self.answer["verdict"] in PROVED
        if met and is_cleared(self.answer, sample.point):
            kind = "a false proof" if is_proved else "a region lacks a point"
            self.refute(kind if met[0].truth is self.sought else kind + " with no value",
                        f"on {sample.name}, it is {met[0].truth.value} {when(met[0])}")
        # A constraint that fails at time 0 only narrows the range of the parameters.
        is_a_start = bool(sample.run.instants) or not self.oracle.model.parameters()
        if (is_proved and is_a_start and self.question.time is not None
                and sample.run.is_stuck_by(bound)):
            self.refute("a proof up to a bound that a run does not reach",
                        f"{sample.name} {sample.run.ending.value} t = {shown(sample.run.end)}")
        if (not met and search.is_complete and self.oracle.model.is_deterministic()
                and self.question.time is not None
                and in_region(self.answer["region"], sample.point)):
            self.abstain_if_too_fine(sample)
            self.refute("a region has a point too many",
                        f"on {sample.name}, it is never {self.sought.value} within the bound")

    def judge_witness(self) -> None:
        witness = self.answer["witness"]
        low, high = witness_window(witness)
        if self.question.time is not None and low > real(self.question.time) + Real("1e-30"):
            self.refute("a witness is past the bound", f"t <= {self.question.time}")
        faults: list[tuple[str, str]] = []
        for scenario in witness_scenarios(self.answer, self.oracle.model):
            sample = self.oracle.sample(scenario, high + Real("0.01"))
            try:
                fault = self.replay(sample, low) if low == high else self.scan(sample, low, high)
            except Doubt:
                if not faults:
                    raise
                continue
            if fault is None:
                return
            faults.append(fault)
        self.refute(*faults[0])

    def replay(self, sample: Sample, time: Real) -> tuple[str, str] | None:
        values = sample.run.at(time)
        if values is None:
            return "a false witness", f"{sample.name} has no solution by then"
        truth = truth_at(self.formula, values)
        if truth is Truth.DOUBTFUL:
            raise Doubt("the witness is too near a border")
        if truth not in self.allowed:
            return "a false witness", f"on {sample.name}, it is {truth.value} then"
        for name, quantity in self.answer["witness"]["variables"].items():
            if name in values and not admits(quantity, values[name], sample.point):
                return ("a wrong value in a witness",
                        f"{name} = {shown(values[name])}, not {json.dumps(quantity)}")
        return None

    def scan(self, sample: Sample, low: Real, high: Real) -> tuple[str, str] | None:
        margin = Real("1e-24")
        if sample.run.ending is Ending.DOUBT and sample.run.end <= high + margin:
            raise Doubt(sample.run.reason)
        if any(stretch.truth in self.allowed | {Truth.DOUBTFUL}
               and stretch.start <= high + margin and stretch.end >= low - margin
               for stretch in self.oracle.timeline(sample.run, self.formula)):
            return None
        self.abstain_if_too_fine(sample)
        return "a false witness", f"on {sample.name}, it is not {self.sought.value} near that time"


def different_value(first: Values, second: Values) -> str | None:
    return next((f"{name} is {shown(value)} and {shown(second[name])}"
                 for name, value in first.items()
                 if name in second and not close(value, second[name])), None)


def judge_equivalence(question: Question, other: Model, answer: Json, oracle: Oracle) -> None:
    judge_domain(answer, oracle)
    if question.variation is None:
        if answer["verdict"] == "different" and all(
                sample.run.ending is not Ending.DOUBT for sample in oracle.samples):
            raise Wrong("a program differs from its rewriting", "equivalent", summary(answer))
        return
    bound = real(question.time or oracle.model.horizon)
    if question.time is not None or answer["verdict"] in PROVED:
        for sample in oracle.samples:
            if not sample.run.instants and answer["verdict"] not in PROVED:
                continue  # regions are over the values with which the first program can start
            difference = first_difference(sample.run, simulate(other, sample.scenario), bound,
                                          different_value)
            with suppress(Doubt):
                if difference and is_cleared(answer, sample.point):
                    raise Wrong("a difference is missed", f"on {sample.name}, {difference}",
                                summary(answer))
    if "witness" in answer and oracle.model.is_deterministic():
        with suppress(Doubt):
            _, time = witness_window(answer["witness"])
            until = time + Real("0.01")
            sample = oracle.sample(next(witness_scenarios(answer, oracle.model)), until)
            runs = (sample.run, simulate(other, sample.scenario, until))
            if (all(run.ending is not Ending.DOUBT for run in runs)
                    and not first_difference(*runs, time, different_value)
                    and not first_difference(*runs, until, different_value)):
                raise Wrong("a false difference", f"on {sample.name}, they agree until then",
                            summary(answer))


def judge_agreement(first: tuple[Question, Json], second: tuple[Question, Json]) -> None:
    """Of two answers about one property, one may not prove what the other refutes in its bound."""
    for (proving, proof), (refuting, refutation) in ((first, second), (second, first)):
        if (proof["verdict"] in PROVED and "witness" in refutation
                and refuted(proving) is refuted(refuting)
                and (proving.action == "prove"
                     or (proving.time, proving.phases) == (refuting.time, refuting.phases))
                and (is_goal(proving) == is_goal(refuting))):
            raise Wrong("two answers contradict each other",
                        f"agreement with {' '.join(first[0].arguments())}: {summary(first[1])}",
                        summary(second[1]))


def is_goal(question: Question) -> bool:
    """Whether it seeks where its formula is true, not where a property is false."""
    return question.action == "reach" and question.formula is refuted(question)


def refuted(question: Question) -> Term | None:
    formula = question.formula
    return formula.args[0] if formula and formula.op == "!" else formula
