"""Asks and judges all questions about the model of one seed."""

import json
import shlex
import traceback
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from generator import Generator
from hydat import Json, Malformed
from judge_runs import judge_automaton, judge_states, judge_trace
from judge_verdicts import PropertyJudge, judge_agreement, judge_equivalence
from model import Model
from oracle import Oracle, Wrong
from questions import Examiner, Question
from reals import real
from runs import Ending
from terms import reads
from tool import Reply, Tool

MAX_SHRINKING_STEPS = 25


@dataclass
class Failure:
    kind: str
    seed: int
    report: str


@dataclass
class Trial:
    features: set[str]
    runs: int
    doubtful_runs: int
    outcomes: list[tuple[str, str]] = field(default_factory=list)  # an action, and how it went
    failures: list[Failure] = field(default_factory=list)


def files_of(question: Question, model: Model) -> dict[str, str]:
    other = question.other(model)
    return {"model.hydla": question.program(model).text(),
            **({"other.hydla": other.text()} if other else {})}


def judge(question: Question, answer: Json, oracle: Oracle) -> None:
    if question.formula:
        PropertyJudge(question, question.formula, answer, oracle).judge()
    elif other := question.other(oracle.model):
        judge_equivalence(question, other, answer, oracle)
    elif question.time is None:
        judge_automaton(answer, oracle)
    elif question.action == "at":
        judge_states(real(question.time), answer, oracle)
    else:
        judge_trace(real(question.time), answer, oracle)


def examine(tool: Tool, question: Question, oracle: Oracle) -> Reply:
    try:
        reply = tool.ask(question.arguments(), files_of(question, oracle.model))
        judge(question, reply.answer, oracle)
    except (Malformed, KeyError, json.JSONDecodeError) as error:
        raise Wrong("malformed JSON", "what the manual describes", repr(error)) from error
    return reply


def outcome_of(reply: Reply) -> str:
    if reply.status != 3 and reply.answer.get("exact", True):
        return "decided"
    return "late" if reply.is_late else "unknown"


def smaller_models(model: Model, kept: set[str]) -> Iterator[Model]:
    """Each lacks one wall, or one variable that nothing else reads."""
    if model.walls:
        yield replace(model, walls=model.walls[1:])
    for name in reversed([*model.inputs, *model.states, *model.definitions]):
        gone = (name, name + "'")
        smaller = replace(
            model, states={key: each for key, each in model.states.items() if key not in gone},
            definitions={key: each for key, each in model.definitions.items() if key != name},
            inputs={key: each for key, each in model.inputs.items() if key != name},
            resets=[each for each in model.resets if not each.values.keys() <= set(gone)])
        if smaller.states and "'" not in name and name not in smaller.mentioned() | kept:
            yield smaller


def shrink(tool: Tool, question: Question, model: Model, wrong: Wrong) -> tuple[Model, Wrong]:
    kept = {name.rstrip("'") for name in reads(question.formula)} if question.formula else set()
    candidates = smaller_models(model, kept)
    for _ in range(MAX_SHRINKING_STEPS):
        if (candidate := next(candidates, None)) is None:
            break
        try:
            examine(tool, question, Oracle(candidate))
        except Wrong as again:
            if again.kind == wrong.kind:
                model, wrong = candidate, again
                candidates = smaller_models(model, kept)
    return model, wrong


def describe(tool: Tool, question: Question, model: Model, wrong: Wrong) -> str:
    lines = [line for name, text in files_of(question, model).items()
             for line in (f"// {name}", *text.splitlines())]
    return "\n".join([*lines, f"command:  {shlex.join(tool.command(question.arguments()))}",
                      f"expected: {wrong.expected}", f"actual:   {wrong.actual[:1000]}"])


def run_trial(tool: Tool, seed: int) -> Trial:
    """A fault in the test's own code is reported with its seed, and loses no other result."""
    try:
        return ask_all(tool, seed)
    except Exception:
        failure = Failure("a fault of the test", seed, traceback.format_exc())
        return Trial(set(), runs=1, doubtful_runs=1, failures=[failure])


def ask_all(tool: Tool, seed: int) -> Trial:
    generator = Generator(seed)
    model = generator.generate()
    oracle = Oracle(model)
    trial = Trial(set(generator.features), len(oracle.samples),
                  sum(sample.run.ending is Ending.DOUBT for sample in oracle.samples))
    verdicts: list[tuple[Question, Json]] = []
    for question in Examiner(generator, oracle).questions():
        reply = None
        try:
            reply = examine(tool, question, oracle)
            if question.formula:
                for earlier in verdicts:
                    judge_agreement(earlier, (question, reply.answer))
                verdicts.append((question, reply.answer))
            trial.outcomes.append((question.action, outcome_of(reply)))
        except Wrong as wrong:
            trial.outcomes.append((question.action, "wrong"))
            is_first = reply is None and not trial.failures
            found = shrink(tool, question, model, wrong) if is_first else (model, wrong)
            trial.failures.append(Failure(f"{wrong.kind} ({question.action})", seed,
                                          describe(tool, question, *found)))
    return trial
