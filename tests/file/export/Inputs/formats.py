"""Reads the three export formats into one kind of model, and rejects what their tools would."""

import math
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path

FUNCTIONS = {name: getattr(math, name) for name in "sin cos asin atan exp log sqrt".split()}
FUNCTIONS["ln"] = math.log
TOLERANCE = 1e-8
NUMBER = r"-?\d+(?:\.\d+)?"


class Term:
    def __init__(self, text):
        assert re.fullmatch(r"[\w\s.+\-*/()]+", text) and "**" not in text, text
        self.text = text.strip()
        self.code = compile(self.text, "<export>", "eval")

    def __call__(self, values):
        return eval(self.code, FUNCTIONS, values)


class Comparison:
    def __init__(self, text):
        self.left, self.sign, self.right = (part.strip() for part in re.split(r"([<>=]+)", text))
        self.excess = Term(f"{self.left} - ({self.right})")

    def __call__(self, values):
        excess = self.excess(values)
        return ("=" if abs(excess) < TOLERANCE else "<" if excess < 0 else ">") in self.sign


@dataclass
class Jump:
    source: str
    target: str
    guard: list
    reset: dict
    label: str = ""


@dataclass
class Machine:
    """`modes` maps each name to its invariant and its rates."""

    modes: dict = field(default_factory=dict)
    jumps: list = field(default_factory=list)


@dataclass
class Model:
    """A set of states is a pair: modes by the name of their machine, and comparisons."""

    variables: list
    machines: dict
    initial: list
    forbidden: list


def split_on(separator, text):
    return [part.strip() for part in (text or "").split(separator) if part.strip()]


def assignments(parts, sign):
    return {name.strip(): Term(value) for name, value in (part.split(sign) for part in parts)}


def spaceex_sets(text):
    sets = []
    for option in split_on("|", "" if text == "false" else text):
        parts = split_on("&", option[1:-1] if "|" in text else option)
        places = [re.fullmatch(r"loc\((\w*)\)==(\w+)", part) for part in parts]
        rest = [Comparison(part) for part, place in zip(parts, places) if not place]
        sets.append((dict(place.groups() for place in places if place), rest))
    return sets


def spaceex_machine(component):
    def parts(node, child):
        return split_on("&", node.findtext("{*}" + child))

    declared = {param.get("name") for param in component.findall("{*}param")} | set(FUNCTIONS)
    for node in component.findall("*/*"):
        if not node.tag.endswith("}note"):
            assert set(re.findall(r"[A-Za-z]\w*", node.text)) <= declared, node.text
    machine, names = Machine(), {}
    for node in component.findall("{*}location"):
        names[node.get("id")] = node.get("name")
        machine.modes[node.get("name")] = (
            [Comparison(part) for part in parts(node, "invariant")],
            assignments(parts(node, "flow"), "' =="))
    for node in component.findall("{*}transition"):
        machine.jumps.append(Jump(
            names[node.get("source")], names[node.get("target")],
            [Comparison(part) for part in parts(node, "guard")],
            assignments(parts(node, "assignment"), ":="), node.findtext("{*}label", "")))
    return machine


def read_spaceex(path):
    settings = dict(re.findall(r'^(\w+) = "(.*)"$', path.with_suffix(".cfg").read_text(), re.M))
    components = {node.get("id"): node for node in ElementTree.parse(path).getroot()}
    system = components[settings["system"]]
    bound = {bind.get("as"): components[bind.get("component")]
             for bind in system.findall("{*}bind")}
    assert all(node.get("key") == node.text for node in system.findall("{*}bind/{*}map"))
    return Model(
        [node.get("name") for node in system.findall("{*}param[@type='real']")],
        {name: spaceex_machine(node) for name, node in (bound or {"": system}).items()},
        spaceex_sets(settings["initially"]), spaceex_sets(settings.get("forbidden", "false")))


def flowstar_constraints(text):
    constraints = [Comparison(part) for part in split_on("  ", text)]
    for each in constraints:
        assert each.sign in ("<=", ">=", "=") and re.fullmatch(NUMBER, each.right), text
        assert not set(each.left) & set("/("), text
    return constraints


def read_flowstar(path):
    text = re.sub(r"#.*", "", path.read_text())
    block = r"\{([^{}]*)\}"
    machine = Machine()
    for name, kind, rates, invariant in re.findall(
            rf"(\w+) \{{\s*(poly ode \d|nonpoly ode) {block}\s*inv {block}", text):
        assert kind == "nonpoly ode" or not set(rates) & set("/("), rates
        machine.modes[name] = (
            flowstar_constraints(invariant), assignments(split_on("\n", rates), "' ="))
    for source, target, guard, reset in re.findall(
            rf"(\w+) -> (\w+)\s*guard {block}\s*reset {block}\s*\w+ aggregation", text):
        machine.jumps.append(Jump(source, target, flowstar_constraints(guard),
                                  assignments(split_on("  ", reset), "' :=")))
    [(mode, box)] = re.findall(rf"init \{{\s*(\w+) {block}", text)
    bounds = []
    for name, low, high in re.findall(rf"(\w+) in \[({NUMBER}), ({NUMBER})\]", box):
        texts = [f"{name} = {low}"] if low == high else [f"{name} >= {low}", f"{name} <= {high}"]
        bounds += map(Comparison, texts)
    unsafe = dict(re.findall(rf"(\w+) {block}", text.partition("unsafe {")[2]))
    assert not unsafe or set(unsafe) == set(machine.modes)
    return Model(
        split_on(",", re.search(r"state var (.*)", text)[1]), {"": machine}, [({"": mode}, bounds)],
        [({"": name}, flowstar_constraints(body)) for name, body in unsafe.items()])


def operands(connective, formula):
    """The operands of `(connective a b)`, or the formula alone."""
    if not formula.startswith(f"({connective} "):
        return [formula]
    found, depth = [], 0
    for letter in formula[len(connective) + 2:-1]:
        if depth == 0 and letter == "(":
            found.append("")
        depth += {"(": 1, ")": -1}.get(letter, 0)
        found[-1] += letter
    return [each.strip() for each in found]


def dreach_atoms(formula):
    return [] if formula == "true" else [each[1:-1] for each in operands("and", formula)]


def dreach_sets(text):
    return [({"": mode}, [Comparison(atom) for atom in dreach_atoms(option)])
            for mode, formula in re.findall(r"@(\d+) (.*);", text)
            for option in operands("or", formula)]


def read_dreach(path):
    text = re.sub(r"//.*", "", path.read_text())
    variables = re.findall(r"^\[.*\] (\w+);", text, re.M)
    variables.remove("time")
    for number in re.findall(r"\b[\d.]+", text):
        assert len(number.replace(".", "").strip("0")) <= 6, number
    machine = Machine()
    for mode, invariant, flow, jumps in re.findall(
            r"\{ mode (\d+);\s*(?:invt:(.*?))?flow:(.*?)jump:(.*?)\}", text, re.S):
        rates = {name: Term(rate) for name, rate in re.findall(r"d/dt\[(\w+)\] = (.*);", flow)}
        machine.modes[mode] = ([Comparison(each[1:-1]) for each in split_on(";", invariant)], rates)
        for guard, target, reset in re.findall(r"(\S.*) ==> @(\d+) (.*);", jumps):
            resets = assignments(dreach_atoms(reset), "' =")
            assert set(resets) == set(rates), reset
            machine.jumps.append(
                Jump(mode, target, [Comparison(atom) for atom in dreach_atoms(guard)], resets))
    initial, goal = text.partition("\ninit:")[2].split("\ngoal:")
    assert initial.count("@") == 1
    return Model(variables, {"": machine}, dreach_sets(initial), dreach_sets(goal))


def read(name, path):
    return {"spaceex": read_spaceex, "flowstar": read_flowstar, "dreach": read_dreach}[name](
        Path(path))
