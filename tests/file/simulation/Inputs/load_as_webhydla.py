"""Reads .hydat files under webHydLa's rules, and fails on all that it would refuse or misread.

Its parser has no decimals, takes `^` to the left, and binds a prefix `-` tighter than `^`. A
formula is accepted only if it has the same value under those rules as under the usual ones.
"""

import json
import math
import re
import sys

FUNCTIONS = {"Log": math.log, "Sin": math.sin, "Cos": math.cos, "Tan": math.tan,
             "ArcSin": math.asin, "ArcCos": math.acos, "ArcTan": math.atan, "Floor": math.floor,
             "Sign": lambda x: (x > 0) - (x < 0)}
TOKEN = re.compile(r"p\[[^]]*\]|\d+|[A-Za-z][A-Za-z0-9]*'*|\S")
OPERATORS = [{"+": lambda a, b: a + b, "-": lambda a, b: a - b},
             {"*": lambda a, b: a * b, "/": lambda a, b: a / b},
             {"^": math.pow}]


def quirky(tokens, names, level=0):
    if level < len(OPERATORS):
        value = quirky(tokens, names, level + 1)
        while tokens and tokens[0] in OPERATORS[level]:
            value = OPERATORS[level][tokens.pop(0)](value, quirky(tokens, names, level + 1))
        return value
    token = tokens.pop(0)
    if token == "(" or token in FUNCTIONS:
        assert token == "(" or tokens.pop(0) == "["
        value = quirky(tokens, names)
        assert tokens.pop(0) in ")]"
        return FUNCTIONS.get(token, float)(value)
    sign, token = (-1, tokens.pop(0)) if token == "-" else (1, token)
    return sign * (float(token) if token.isdigit() else names[token])


def evaluate(text, names):
    tokens = TOKEN.findall(text)
    usual = "".join(f"({names[token]!r})" if token in names else
                    {"^": "**", "[": "(", "]": ")"}.get(token, token) for token in tokens)
    value = quirky(tokens, names)
    assert not tokens, text
    assert math.isclose(value, eval(usual, dict(FUNCTIONS)), abs_tol=1e-9), text
    return value


def load(phase, names, plotted):
    assert phase["parameter_maps"]
    for cell in phase["parameter_maps"]:
        for bounds in cell.values():
            assert "unique_value" in bounds or all(len(side) <= 1 for side in bounds.values())
    time = phase["time"]
    start = evaluate(time.get("time_point") or time["start_time"], names)
    for entry in phase["variable_map"].values():
        evaluate(entry["unique_value"], {**names, "t": start + 0.01})
    assert plotted in phase["variable_map"]
    for child in phase["children"]:
        load(child, names, plotted)


for path in sys.argv[1:]:
    with open(path) as file:
        trace = json.load(file)
    names = {"Pi": math.pi, "E": math.e}
    for name, bounds in trace["parameters"].items():
        ends = [evaluate(bounds[side][0]["value"], {}) for side in ("lower_bounds", "upper_bounds")]
        names[name] = sum(ends) / 2
    assert trace["name"] and trace["first_phases"][0]["children"]
    load(trace["first_phases"][0], names, trace["variables"][0])
