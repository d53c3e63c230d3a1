"""Judges the answers that describe runs: states, traces and automata."""

import json
from contextlib import suppress

from composed import run_component
from evaluation import Values
from hydat import Json, admits, in_region, may_lie
from judge_verdicts import different_value
from model import Model
from oracle import Oracle, Sample, Wrong
from reals import Doubt, NoValue, Real, real, shown, side
from runs import Ending, Run, first_difference

GIVEN_UP = ("UNDECIDED", "INTERRUPTED", "ZENO", "STEP_LIMIT", "NOT_SIMULATED")


def mismatch(variables: Json, values: Values, point: Values, model: Model) -> str | None:
    for name, value in values.items():
        if name in variables:
            if not admits(variables[name], value, point):
                return f"{name} = {shown(value)}, not {json.dumps(variables[name])}"
        elif name in model.states:
            return f"{name} = {shown(value)}, not absent"
    return None


def judge_states(time: Real, answer: Json, oracle: Oracle) -> None:
    # Enclosures may list outcomes that they cannot exclude.
    is_sharp = oracle.model.is_deterministic() and "enclos" not in str(answer.get("warnings"))
    for sample in oracle.samples:
        with suppress(Doubt):
            states, ends = ([each for each in answer.get(key, [])
                             if in_region(each["region"], sample.point)]
                            for key in ("states", "not_reached"))
            values = sample.run.at(time)
            if values is None:
                if states and (is_sharp or not ends and oracle.model.is_deterministic()):
                    raise Wrong("a state after the run's end", ended(sample), json.dumps(states))
                continue
            faults = [mismatch(state["variables"], values, sample.point, oracle.model)
                      for state in states]
            has_given_up = any(each["state"] in GIVEN_UP for each in ends)
            if any(faults) and (is_sharp or all(faults) and not has_given_up):
                raise Wrong("a wrong value", f"on {sample.name}, {next(filter(None, faults))}",
                            f"{len(states)} state(s) for these parameters")
            if not has_given_up and (not states or ends and is_sharp):
                raise Wrong("a run is lost", f"{sample.name} reaches that time", json.dumps(ends))


def ended(sample: Sample) -> str:
    run = sample.run
    return f"{sample.name} {run.ending.value} t = {shown(run.end)}, as {run.reason}"


def judge_trace(bound: Real, answer: Json, oracle: Oracle) -> None:
    """Each state of each run is in some phase, unless hydlac has given up before."""
    for sample in oracle.samples:
        with suppress(Doubt, NoValue):
            phases = [phase for phase in answer["phases"]
                      if in_region(phase["region"], sample.point)]
            for time in sample.run.sample_times():
                if side(time - bound) < 0 and (values := sample.run.at(time)):
                    judge_covered(phases, values, sample, oracle.model)


def judge_covered(phases: list[Json], values: Values, sample: Sample, model: Model) -> None:
    time = values["t"]
    faults = []
    for phase in phases:
        if not may_lie(phase["start"], -1, time, sample.point):
            continue
        if phase["state"] in GIVEN_UP:
            return
        end = phase.get("end", phase["start"])
        if phase["state"] != "INCONSISTENCY" and may_lie(end, 1, time, sample.point):
            fault = mismatch(phase["variables"], values, sample.point | {"t": time}, model)
            if fault is None:
                return
            faults.append(f"phase {phase['id']}: {fault}")
    raise Wrong("a trace misses a state", f"a phase for {sample.name} at t = {shown(time)}",
                "; ".join(faults) or "none has that time")


def judge_automaton(answer: Json, oracle: Oracle) -> None:
    if not answer["exact"]:
        return
    if not all(jump.get("urgent", True)
               for component in answer["components"] for jump in component["jumps"]):
        return  # nothing tells the interpreter when to take a jump that is not urgent
    model = oracle.model
    for k, sample in enumerate(oracle.samples):
        runs = [run_component(component, model, sample.scenario, sample.run, k)
                for component in answer["components"]]
        # A run ends with the first of its components, so the others are compared up to there.
        first = min(runs, key=lambda run: (run.end.quantize(Real("1e-30")), lateness(run)))
        for run in runs:
            bound = real(model.horizon) if run is first else first.end - Real("1e-9")
            if difference := first_difference(sample.run, run, bound, different_value):
                raise Wrong("a complete automaton has another run",
                            f"{sample.name} of the program (first) and the automaton (second) "
                            "are equal", difference)


def lateness(run: Run) -> int:
    """Orders the endings at one time."""
    return (Ending.DOUBT, Ending.STUCK_AT, Ending.STUCK_AFTER, Ending.HORIZON).index(run.ending)
