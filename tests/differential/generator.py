"""Makes a model from a seed, by adding blocks that read what earlier blocks made.

A rate that can jump reads only earlier variables, so a flow has one solution and never slides.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

from draft import HALF, TIME, Draft
from model import Definition, Model, Range, Reset, State
from reals import Real, real, simple_fraction
from terms import RELATIONS, Term, call, left_limit, number, reads, variable


class Generator(Draft):
    def generate(self) -> Model:
        self.weighted({self.line: 8, self.parabola: 4, self.sawtooth: 2, self.ball: 2,
                       self.exponential: 2, self.oscillator: 2, self.nonlinear: 1, self.tank: 1,
                       self.thermostat: 1, self.driven: 2, self.redrawn: 2, self.crowd: 1,
                       self.by_cases: 1, self.beads: 2, self.clocks: 2})
        for _ in range(self.random.choice((1, 1, 2, 2, 3))):
            self.run = None
            self.weighted({self.line: 2, self.sawtooth: 1, self.gauge: 5, self.implicit: 3,
                           self.switch: 8, self.counter: 4, self.leap: 2, self.integral: 5,
                           self.vote: 2, self.wall: 1, self.redrawn: 1, self.driven: 1,
                           self.surge: 1})
        return self.model

    def weighted(self, blocks: dict[Callable[[], None], int]) -> None:
        self.random.choices(list(blocks), list(blocks.values()))[0]()

    # Blocks that move by themselves

    def moving(self, feature: str, start: Fraction | Range, rate: Callable[[Term], Term]) -> Term:
        self.features.add(feature)
        name = self.fresh("x")
        self.model.states[name] = State(start, rate(variable(name)))
        self.publish(name)
        return variable(name)

    def accelerated(self, feature: str, start: Fraction | Range, speed: Fraction | Range,
                    force: Callable[[Term], Term]) -> str:
        name = self.moving(feature, start, lambda y: variable(y.name + "'")).name
        self.model.states[name + "'"] = State(speed, force(variable(name)))
        self.readable.insert(0, name + "'")
        return name

    def reset(self, guard: Term, values: dict[str, Term | Range]) -> None:
        self.features.add("reset")
        self.model.resets.append(Reset(guard, values))
        self.loose |= {*values, *(name.rstrip("'") for name in values)}

    def line(self) -> None:
        self.moving("polynomial", self.start(-2, -1, 0, 0, 1, 2),
                    lambda _: number(self.pick(1, 1, 1, -1, -1, 2, HALF)))
        if self.chance(0.08):
            self.model.definitions[self.fresh("k")] = Definition(number(self.pick(2, 2, 3, -1)))

    def parabola(self) -> None:
        pull = self.pick(-2, -1, 1, 2)
        self.accelerated("polynomial", self.start(-1, 0, 0, 1), -pull * self.pick(0, HALF, 1, 1, 2),
                         lambda _: number(pull))

    def sawtooth(self) -> None:
        x = self.moving("polynomial", self.start(0, 0, HALF), lambda _: number(self.pick(1, 1, 2)))
        self.reset(call("=", left_limit(x), self.pick(1, 1, 3 * HALF, 2)),
                   {x.name: number(self.pick(0, 0, -1))})

    def by_cases(self) -> None:
        """One rate, written for each side of a level, so the guards decide what is continuous."""
        rate, relation = self.pick(-1, 1), self.random.choice(("<", "<=", ">=", ">"))
        x = self.moving("switched flow", self.start(0, 0, 1),
                        lambda x: call("if", call(relation, x, 0), rate, rate))
        self.reset(call("=", TIME, self.pick(1, 2)), {x.name: number(self.pick(-1, 0, HALF))})
        if self.chance(0.5):
            self.loose.add(self.moving("switched flow", Fraction(0),
                                       lambda _: call("if", call(relation, x, 0), 1, 0)).name)

    def ball(self) -> None:
        y = self.accelerated("polynomial", self.start(1, 1, HALF), self.pick(0, 0, 1),
                             lambda _: number(-2))
        self.reset(call("=", variable(y + "-"), 0),
                   {y + "'": variable(y + "'-") * -self.pick(1, HALF, Fraction(3, 4))})

    def exponential(self) -> None:
        self.moving("exponential", self.start(-1, 0, 1, 2),
                    lambda x: x * self.pick(-1, -1, -2, HALF) + self.pick(0, 1, 2))

    def oscillator(self) -> None:
        if self.chance(0.3):
            self.moving("trigonometric", self.start(0, -1), lambda _: call("cos", TIME * 2))
        else:
            self.accelerated("trigonometric", self.start(0, 1), self.pick(0, 1, 2),
                             lambda y: y * self.pick(-1, -1, -4))

    def nonlinear(self) -> None:
        self.moving("nonlinear", self.start(HALF, 1), lambda x: self.random.choice((
            -(x ** 2), x - x ** 2 * HALF, call("cos", x), number(1) / (x + 1), TIME - x ** 2)))

    def tank(self) -> None:
        self.moving("domain", self.pick(1, Fraction(1, 4), Fraction(9, 4)), lambda h: call(
            "if", call(">", h, 0), call("sqrt", h) * self.pick(-1, -2), 0))

    def thermostat(self) -> None:
        heater = self.fresh("n")
        self.model.states[heater] = State(Fraction(1), number(0))
        x = self.moving("exponential", self.start(-1, 0),
                        lambda x: variable(heater) * 3 - x * self.pick(1, HALF))
        self.reset(call("=", left_limit(x), 1), {heater: number(-1)})
        self.reset(call("=", left_limit(x), -1), {heater: number(1)})
        self.readable.insert(0, heater)

    def driven(self) -> None:
        name = self.fresh("w")
        self.model.inputs[name] = Range(self.pick(-1, 0, HALF), self.pick(1, 2))
        push = variable(name) * self.pick(1, 1, -1, 2)
        if self.chance(0.3):
            self.model.definitions[self.fresh("u")] = Definition(push + 1)
        self.moving("input", self.start(0, 1), lambda x: self.random.choice((
            push, push, push - x, push * (TIME - 1), call("abs", push - HALF))))

    def redrawn(self) -> None:
        if self.model.drawn():
            return self.line()
        x = self.moving("draw", self.pick(1, 3 * HALF), lambda _: number(-1))
        bounds = Range(self.pick(HALF, 1), self.pick(3 * HALF, 2), self.chance(0.3))
        if self.chance(0.6):
            return self.reset(call("=", left_limit(x), 0), {x.name: bounds})
        held = self.held(self.pick(0, 0, 1))
        self.reset(call("=", left_limit(x), 0), {x.name: number(1), held: bounds})

    def crowd(self) -> None:
        """So many guards in one component that they are indexed and their jumps compose."""
        self.features.add("crowded")
        if self.chance(0.5):
            x = self.moving("polynomial", self.start(0), lambda _: number(self.pick(1, 2)))
            n = self.held(Fraction(0))
            for k in self.random.sample(range(1, 20), 14):
                self.reset(call("=", left_limit(x), Fraction(k, 4)),
                           {n: variable(n + "-") + self.pick(1, 2, -1)})
            return
        pulses = []
        for k in self.random.sample(range(2, 18), 13):
            x = self.moving("polynomial", Fraction(0), lambda _: number(1))
            self.readable.pop()
            rings = call("=", left_limit(x), HALF * k)
            self.reset(rings, {x.name: number(0)})
            pulses.append(self.define_switch(rings))
            self.readable.pop()
        self.tally(pulses)

    def beads(self) -> None:
        """Beads on a wire that often meet three at a time, or two at a wall, or stick together."""
        self.features.add("beads")
        names = [self.accelerated("polynomial", Fraction(place), self.pick(-1, 0, 0, 1, 1),
                                  lambda _: number(0)) for place in range(3)]
        kept = self.pick(0, 0, HALF)
        for first, second in self.random.sample(list(combinations(names, 2)), 2 + self.chance(0.5)):
            own, other = variable(first + "'-"), variable(second + "'-")
            self.reset(call("=", variable(first + "-"), variable(second + "-")),
                       {first + "'": own * kept + other * (1 - kept),
                        second + "'": other * kept + own * (1 - kept)})
        for name, wall in ((names[0], Fraction(-1)), (names[-1], self.pick(3, 4))):
            self.reset(call("=", variable(name + "-"), wall), {name + "'": -variable(name + "'-")})

    def clocks(self) -> None:
        """Processes that tick at times that coincide, and read and write what they share."""
        self.features.add("shared")
        shared = [self.held(Fraction(0)) for _ in range(2)]
        for _ in range(3):
            x = self.moving("polynomial", Fraction(0), lambda _: number(1))
            self.readable.pop()
            rings = call(self.random.choice(("=", "=", ">=")), left_limit(x), self.pick(HALF, 1, 2))
            self.reset(rings, {x.name: number(0)})
            read, written = (self.random.choice(shared) for _ in range(2))
            if self.chance(0.4):
                rings = call("&", rings, call("<=", variable(read + "-"), self.pick(0, 1)))
            self.reset(rings, {written: self.random.choice((number(1), variable(read + "-") + 1))})

    # Blocks that read earlier ones

    def held(self, start: Fraction) -> str:
        name = self.fresh("n")
        self.model.states[name] = State(start, number(0))
        self.publish(name, is_loose=True)
        return name

    def define(self, term: Term) -> Term:
        name = self.fresh("u")
        self.model.definitions[name] = Definition(term)
        self.publish(name, [term])
        return variable(name)

    def define_switch(self, guard: Term) -> Term:
        name = self.fresh("a")
        is_weak = self.is_firm(guard) and self.chance(0.7)
        switch = call("if", guard, 1, 0)
        switch.name = "weak" if is_weak else ""
        self.model.definitions[name] = Definition(switch, is_weak=is_weak)
        self.publish(name, [guard], is_weak)
        return variable(name)

    def gauge(self) -> None:
        self.define(self.total() if self.chance(0.7) else self.partial(firm=True))

    def implicit(self) -> None:
        self.features.add("implicit")
        r, a = variable(self.fresh("r")), self.centred(firm=True)
        b = self.centred(firm=True)
        half_sum = call("sqrt", a ** 2 / 4 + Fraction(1, 27))
        equation, solution = self.random.choice((
            (call("&", call("=", r ** 2, a ** 2 + b ** 2), call(">=", r, 0)),
             call("sqrt", a ** 2 + b ** 2)),
            (call("&", call("=", r ** 2, a ** 2), call("<=", r, 0)), -call("abs", a)),
            (call("&", call("=", r ** 2, a), call(">=", r, 0)), call("sqrt", a)),
            (call("=", r ** 3, a), call("cbrt", a)),
            (call("=", r ** 3 + r, a),
             call("cbrt", a / 2 + half_sum) + call("cbrt", a / 2 - half_sum)),
            (call("=", r ** 5 + r, a), call("quintic", a)),
            (call("=", a * r, 1), number(1) / a),
            (call("=", a * r, a * b), call("pivot", a, b))))
        self.model.definitions[r.name] = Definition(solution, equation)
        if solution.op != "pivot":
            self.publish(r.name)

    def switch(self) -> None:
        rates = [name for name, rate in self.model.flows().items() if name[:-1] in self.readable
                 and name[:-1] not in self.loose and rate.args and self.is_firm(rate)
                 and not reads(rate) & set(self.model.inputs)]
        on_left_limits = self.chance(0.25)
        self.features.add("left guard" if on_left_limits else "present guard")
        if on_left_limits:
            guard = left_limit(self.guard())
        elif rates and self.chance(0.2):
            rate = variable(self.random.choice(rates))
            guard = call(self.random.choice(list(RELATIONS)), rate, self.level(rate))
        else:
            guard = self.guard(firm=self.chance(0.6))
        self.define_switch(guard)

    def counter(self) -> None:
        on_left_limits = self.chance(0.7)
        self.features.add("left guard" if on_left_limits else "present guard")
        guard = self.comparison(not on_left_limits, ["="])
        if self.chance(0.3):
            guard = call("&", guard, self.comparison(not on_left_limits))
        added = left_limit(self.plain()) if self.chance(0.3) else number(1)
        n = self.held(Fraction(0))
        self.reset(left_limit(guard) if on_left_limits else guard, {n: variable(n + "-") + added})

    def surge(self) -> None:
        """A variable that is only bounded, and has other bounds at some instants."""
        self.features.add("input")
        guard = left_limit(self.comparison(relations=["="]))
        name = self.fresh("w")
        self.model.inputs[name] = Range(Fraction(0), Fraction(1))
        self.reset(guard, {name: Range(self.pick(2, 3), Fraction(4))})

    def leap(self) -> None:
        """Counts the steps of a variable, by comparing it with its left limit."""
        self.features.add("step")
        inner = self.plain(firm=True)
        u = self.define(self.random.choice((
            call("floor", inner), call("ceil", inner), call("mod", inner, self.pick(1, 2)),
            call("sign", self.centred(firm=True)))))
        n = self.held(Fraction(0))
        self.reset(call(self.random.choice(("<", ">", "!=")), u, left_limit(u)),
                   {n: variable(n + "-") + 1})

    def integral(self) -> None:
        makers: list[Callable[[], Term]] = [self.plain, self.total, self.total, self.two_rates]
        earlier = self.random.choice(makers)()
        level = self.pick(0, 1, 2)
        rate = self.random.choices((lambda _: earlier, lambda x: call("min", 1, number(level) - x),
                                    lambda x: call("abs", x - level) - 1), (8, 1, 1))[0]
        x = self.moving("switched flow", self.start(0, 0, 1), rate)
        if not self.is_firm(earlier):
            self.loose.add(x.name)

    def two_rates(self) -> Term:
        return call("if", self.guard(), self.pick(1, 2), self.pick(0, -1))

    def vote(self) -> None:
        """Pulses that may coincide, and a guard that reads them all."""
        moment = real(self.pick(HALF, 1, 2))
        guards = []
        for _ in range(self.random.choice((2, 3))):
            subject = self.plain() ** 2 if self.chance(0.6) else self.plain()
            level = simple_fraction(self.nominal(subject, moment) or Real(0))
            guards.append(call("=", left_limit(subject), level or self.level(subject)))
        self.tally([self.define_switch(guard) for guard in guards])

    def tally(self, pulses: list[Term]) -> None:
        self.features.add("coincidence")
        self.define_switch(call(">=", sum(pulses[1:], pulses[0]), 2))

    def wall(self) -> None:
        self.features.add("wall")
        term = self.plain(firm=True)
        level = self.level(term)
        is_below = (self.nominal(term, Real(0)) or 0) < real(level)
        relation = self.random.choice(("<", "<=") if is_below else (">", ">="))
        self.model.walls.append(call(relation, term, level))
