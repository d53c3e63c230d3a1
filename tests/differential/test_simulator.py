"""Holds the simulator against calculations by hand, and the judges against false answers."""

import unittest
from fractions import Fraction

from evaluation import Truth, value
from hydat import Json, parse
from model import Definition, Model, Range, Reset, State
from oracle import Oracle, Wrong
from questions import Question
from reals import Doubt, Real, elementary, real
from runs import Ending, Run, timeline
from simulator import Scenario, simulate
from terms import Term, call, left_limit, number, variable
from trial import judge

t, x, y, u, n = map(variable, "txyun")
CLOCK = State(Fraction(0), number(1))
COUNTER = State(Fraction(0), number(0))


def model_of(states: dict[str, State], *resets: Reset, **definitions: Term) -> Model:
    defined = {name: Definition(each) for name, each in definitions.items()}
    return Model(Fraction(4), states, defined, resets=list(resets))


def run_of(states: dict[str, State], *resets: Reset, **definitions: Term) -> Run:
    return simulate(model_of(states, *resets, **definitions), Scenario({}))


def count(guard: Term) -> Reset:
    return Reset(guard, {"n": left_limit(n) + 1})


class SimulatorTest(unittest.TestCase):
    def check(self, run: Run, time: str, name: str, expected: Real | int) -> None:
        values = run.at(Real(time))
        assert values is not None
        self.assertAlmostEqual(values[name], Real(expected), places=35)

    def test_bounces(self) -> None:
        # y = 1 - t^2 lands at t = 1, leaves at speed 1, and peaks at 1/4 half a second later.
        bounce = Reset(call("=", left_limit(y), 0), {"y'": variable("y'-") * Fraction(-1, 2)})
        run = run_of({"y": State(Fraction(1), variable("y'")),
                      "y'": State(Fraction(0), number(-2))}, bounce)
        self.check(run, "1.5", "y", Real("0.25"))
        self.assertNotIn("y''", run.at(Real(1)) or {"y''"})
        with self.assertRaises(Doubt):  # the bounces pile up at t = 3
            run.at(Real("3.5"))

    def test_touch_is_an_event(self) -> None:
        # x = sin(2t) touches 1 at Pi/4 and 5 Pi/4.
        run = run_of({"x": State(Fraction(0), call("cos", t * 2) * 2), "n": COUNTER},
                     count(call("=", left_limit(x), 1)))
        self.check(run, "4", "n", 2)
        self.check(run, "4", "x", elementary("sin", Real(8)))

    def test_nonlinear_flows(self) -> None:
        # x' = -x^2 gives 1/(1 + t); y' = 1/y gives sqrt(1 + 2t).
        run = run_of({"x": State(Fraction(1), -(x ** 2)), "y": State(Fraction(1), number(1) / y)})
        self.check(run, "3", "x", Real("0.25"))
        self.check(run, "4", "y", 3)

    def test_flow_from_a_kink(self) -> None:
        # x' = min(1, 1 - x) starts on its kink and is 1 - x from then on: x = 1 - exp(-t).
        run = run_of({"x": State(Fraction(0), call("min", 1, number(1) - x))})
        self.check(run, "2", "x", 1 - Real(-2).exp())

    def test_steps(self) -> None:
        # The integral of floor(t) up to 3.5 is 1 + 2 + 3/2; mod(t, 3/2) falls at 3/2 and 3.
        run = run_of({"x": State(Fraction(0), call("floor", t)), "n": COUNTER},
                     count(call("<", u, left_limit(u))), u=call("mod", t, Fraction(3, 2)))
        self.check(run, "3.5", "x", Real("4.5"))
        self.check(run, "3", "n", 2)

    def test_guard_across_a_pole(self) -> None:
        # 1/(x - 1) >= 2 on (1, 3/2] only, so y gains 1/2.
        guard = call(">=", number(1) / (x - 1), 2)
        switch = call("if", guard, 1, 0)
        switch.name = "weak"
        run = run_of({"x": CLOCK, "y": State(Fraction(0), u)}, u=switch)
        self.check(run, "1", "u", 0)
        self.check(run, "1.5", "u", 1)
        self.check(run, "4", "y", Real("0.5"))

    def test_endings(self) -> None:
        for term, ending in ((call("sqrt", number(2) - x), Ending.STUCK_AFTER),
                             (call("log", number(2) - x), Ending.STUCK_AT)):
            run = run_of({"x": CLOCK}, u=term)
            self.assertEqual((run.ending, round(run.end, 35)), (ending, 2))

    def test_abstains_from_sliding(self) -> None:
        run = run_of({"x": State(Fraction(1), call("if", call(">", x, 0), -1, 1))})
        self.assertEqual((run.ending, round(run.end, 35)), (Ending.DOUBT, 1))

    def test_timeline(self) -> None:
        # sqrt(2 - t) > 1 until t = 1, and has no value after t = 2.
        formula = call(">", call("sqrt", number(2) - x), 1)
        found = [(round(each.start, 35), round(each.end, 35), each.truth)
                 for each in timeline(run_of({"x": CLOCK}), formula)]
        self.assertEqual(found, [
            (0, 0, Truth.TRUE), (0, 1, Truth.TRUE), (1, 1, Truth.FALSE), (1, 2, Truth.FALSE),
            (2, 2, Truth.FALSE), (2, 4, Truth.NO_VALUE), (4, 4, Truth.NO_VALUE)])

    def test_hydat(self) -> None:
        for source, expected in (("-2^2+3*Floor[7/2]", Fraction(5)), ("E^(2*Log[3])", Fraction(9)),
                                 ("Root[4*#^3-#&, 3]", Fraction(1, 2)),
                                 ("Sin[Pi/6]*Sign[1-2^(1/2)]", Fraction(-1, 2))):
            self.assertAlmostEqual(value(parse(source), {}), real(expected), places=35)


def above(low: str, is_closed: bool, high: str = "1") -> Json:
    return [{"p[x, 0, 1]": {"lower_bounds": [{"value": low, "closed": is_closed}],
                            "upper_bounds": [{"value": high, "closed": True}]}}]


class JudgeTest(unittest.TestCase):
    """x = x0 + t with 0 <= x0 <= 1, so x < 7/4 fails by t = 1 exactly for x0 >= 3/4."""

    def fault(self, verdict: str, region: Json, start: str = "1", time: str = "3/4") -> str | None:
        model = model_of({"x": State(Range(Fraction(0), Fraction(1)), number(1))})
        question = Question("check", Fraction(1), call("<", x, Fraction(7, 4)))
        answer = {"verdict": verdict, "region": region, "undecided": []}
        if region:
            answer["witness"] = {"parameters": {"p[x, 0, 1]": start}, "time": time, "variables": {}}
        try:
            judge(question, answer, Oracle(model))
        except Wrong as wrong:
            return wrong.kind
        return None

    def test_accepts_the_truth(self) -> None:
        self.assertIsNone(self.fault("violated", above("3/4", True)))

    def test_refutes_falsehoods(self) -> None:
        self.assertEqual(self.fault("holds", []), "a false proof")
        self.assertEqual(self.fault("violated", above("3/4", False)), "a region lacks a point")
        self.assertEqual(self.fault("violated", above("7/10", True)),
                         "a region has a point too many")
        self.assertEqual(self.fault("violated", above("3/4", True, "2")),
                         "a region leaves the declared range")
        self.assertEqual(self.fault("violated", above("3/4", True), time="1/2"), "a false witness")


if __name__ == "__main__":
    unittest.main()
