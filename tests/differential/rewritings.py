"""Other programs made from a model: some that mean the same, and some that may not."""

import random
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from model import Definition, Model, Reset, State
from terms import Term, call, number, reads, rewritten, variable

Rule = Callable[[Term], Term]


def with_rule(model: Model, rule: Rule) -> Model:
    def change(term: Term) -> Term:
        return rewritten(term, rule)

    return replace(
        model,
        states={name: State(each.start, change(each.rate)) for name, each in model.states.items()},
        definitions={name: each if each.equation else replace(each, term=change(each.term))
                     for name, each in model.definitions.items()},
        resets=[Reset(change(each.guard), each.values) for each in model.resets],
        walls=[change(each) for each in model.walls])


def comparison_by_kink(term: Term) -> Term:
    """Each form has a value exactly where both sides have one."""
    if term.op in (">=", "<="):
        return call("=", call("min" if term.op == ">=" else "max", *term.args), term.args[1])
    if term.op in (">", "<"):
        return call(term.op, call("max" if term.op == ">" else "min", *term.args), term.args[1])
    if term.op == "=":
        return call("<=", call("abs", term.args[0] - term.args[1]), 0)
    return term


def other_function(term: Term) -> Term:
    first, last = (term.args[0], term.args[-1]) if term.args else (term, term)
    forms: dict[str, Callable[[], Term]] = {
        "abs": lambda: call("max", first, -first),
        "min": lambda: (first + last - call("abs", first - last)) / 2,
        "max": lambda: -call("min", -first, -last),
        "floor": lambda: first - call("mod", first, 1),
        "ceil": lambda: -call("floor", -first),
        "mod": lambda: first - last * call("floor", first / last),
        "sqrt": lambda: first ** Fraction(1, 2),
    }
    return forms[term.op]() if term.op in forms else term


def with_idle_guard(model: Model, chooser: random.Random) -> Model:
    """Adds a guard with a pole or a border, over something that is required anyway."""
    reset = {name + "'" for each in model.resets for name in each.values}
    required = [call("=", variable(name), rate) for name, rate in model.flows().items()
                if name not in reset and not reads(rate)]
    inner = variable(chooser.choice(list(model.states))) - Fraction(chooser.randrange(-2, 5), 2)
    inner = chooser.choice((inner, -inner))
    term = chooser.choice((number(1) / inner, call("sqrt", inner), call("log", inner),
                           call("abs", inner), call("floor", inner)))
    guard = call(chooser.choice("<>"), term, chooser.choice((0, 1, 2)))
    consequent = chooser.choice(required or [call(">=", variable("t"), 0)])
    return replace(model, idle=[*model.idle, (guard, consequent)])


def equal_program(model: Model, seed: int) -> Model:
    chooser = random.Random(seed)
    if chooser.random() < 0.6:
        model = with_rule(model, chooser.choice((comparison_by_kink, other_function)))
    if chooser.random() < 0.5:
        model = with_idle_guard(model, chooser)
    return replace(model, layout=seed + 1)


def nearby_program(model: Model, seed: int) -> Model:
    """Changes one thing slightly. The simulator tells whether that matters."""
    chooser = random.Random(seed)
    swaps = chooser.choice(({"<": "<=", "<=": "<", ">": ">=", ">=": ">"},
                            {"floor": "ceil", "ceil": "floor", "min": "max", "max": "min"}))
    swapped = with_rule(model, lambda term: call(swaps[term.op], *term.args)
                        if term.op in swaps else term)
    options = [swapped] * 3 if swapped.text() != model.text() else []
    for k, reset in enumerate(model.resets[:2]):
        values = reset.values | {name: each + Fraction(1, 8) for name, each in reset.values.items()
                                 if isinstance(each, Term)}
        options.append(replace(model, resets=[*model.resets[:k], Reset(reset.guard, values),
                                              *model.resets[k + 1:]]))
    for name, each in list(model.definitions.items())[-2:]:
        changed = None
        if each.term.op == "if":
            changed = replace(each, term=call("if", each.term.args[0], 0, 0))
        elif not each.equation:
            changed = Definition(each.term * 2)
        if changed:
            options.append(replace(model, definitions=model.definitions | {name: changed}))
    if model.inputs and not model.drawn():
        total = sum(map(variable, model.inputs), variable(chooser.choice(["t", *model.inputs])))
        options += [replace(model, walls=[*model.walls, call("<=", total, 3)])]
    return chooser.choice(options or [model])
