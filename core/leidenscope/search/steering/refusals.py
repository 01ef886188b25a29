"""Refusals under rules: naming the rules that conflict, and finding changes with which a search succeeds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ...errors import InfeasibleError, counted
from ...feasibility import describe_limits, format_exactly
from ...messages import Answers
from ...network import Network
from ...partition import Partition
from ...rule_kinds import FEWEST
from ...rules.resolving import Rule, rules_of
from ...settings import OPTIONS, Effort, Settings
from ..widening import ranges_around
from .arithmetic import ConflictError, Demands, analyse
from .solver import solve

# The options that are no rules, and may yet take part in a conflict, with the values that lift them.
_LIMITS: dict[Rule, dict[str, Any]] = {
    Rule("range"): {"min_size": 0, "max_size": None},
    Rule("count"): {"n_communities": None, "max_communities": None},
    Rule("pieces"): {"pieces": "avoid"},
}
_WORK_FOR_NAMING = 0.2  # of CP-SAT, for each set of rules that is tried
_MAX_SETS_TRIED = {"counting": 200, "solver": 24}
_MAX_RULES_NAMED, _MAX_DROPS_OFFERED = 6, 2
_MAX_DROPS_TRIED, _MAX_RANGES_TRIED, _MAX_LIMITS_TRIED = 5, 6, 4


class UnexplainedRefusal(InfeasibleError):
    """The search has failed. `explained` makes the error for the user, which a sweep has no need to wait for.

    `reason` says why the demands are impossible. It is None if they may be possible.
    """

    def __init__(self, demands: Demands, reason: str | None) -> None:
        super().__init__("The rules were not met.", (), reason is not None, code="rules-conflict")
        self.demands, self.reason = demands, reason


def explained(
    error: InfeasibleError, network: Network, settings: Settings, attempt: Callable[[Settings], Partition]
) -> InfeasibleError:
    """Return the refusal with the rules that conflict, and the changes for which `attempt` has succeeded.

    The changes are more moves, a wider range, or dropping a rule. Apart from the ranges, each is an answer of
    the message, with the options that make it.
    """
    statement, named = error.message.statement, [Rule("range")]
    if isinstance(error, UnexplainedRefusal) and error.reason is None:
        named = _in_force(error.demands)
        statement = f"None found: there may or may not be a partition with {_listed(error.demands, named)}."
    elif isinstance(error, UnexplainedRefusal):
        named, reason = _narrowed(error.demands, str(error.reason))
        opening = "This cannot be met" if len(named) == 1 else "These cannot all be met"
        statement = f"{opening}: {_listed(error.demands, named)}. {reason[0].upper()}{reason[1:]}."
    ranges, answers = _remedies(named, error.suggestions, network, settings, attempt)
    advice = "It works if you {remedies}."
    if not ranges and not answers:
        advice, answers = (
            "No single change that was tried is enough. To begin, {remedies}.",
            _first_steps(named, error.suggestions, network, settings),
        )
    phrases = [label[0].lower() + label[1:] for label in answers]
    phrases += [f"use sizes of {format_exactly(low)} to {format_exactly(high)}" for low, high in ranges]
    return InfeasibleError(
        statement,
        ranges,
        error.proven,
        code=error.message.code,
        advice=advice if phrases else "Relax several of the limits and rules.",
        remedies=", or ".join(phrases),
        answers=answers,
        rules=tuple(named),
    )


# Naming the rules.


def _in_force(demands: Demands) -> list[Rule]:
    settings = demands.settings
    applies = (
        settings.min_size > demands.sizes.min() or settings.max_size is not None,
        settings.n_communities is not None or settings.max_communities is not None,
        settings.pieces == "forbid",
    )
    return [rule for rule, is_set in zip(_LIMITS, applies, strict=True) if is_set] + demands.rules.listed()


def _only(demands: Demands, kept: Sequence[Rule]) -> Demands:
    """Return the demands with only these rules and limits."""
    lifted = {
        name: value for rule, values in _LIMITS.items() if rule not in kept for name, value in values.items()
    }
    rules = demands.rules.only(rule for rule in kept if rule not in _LIMITS)
    return demands._replace(settings=replace(demands.settings, **lifted), rules=rules)


def _narrowed(demands: Demands, reason: str) -> tuple[list[Rule], str]:
    """Return some rules that are impossible by themselves, and why.

    Ever smaller blocks of rules are left out, for as long as the rest is still proven impossible.
    """
    try:
        analyse(demands)
        proof = "solver"
    except ConflictError:
        proof = "counting"
    rules, n_tried = _in_force(demands), 0
    block = max(len(rules) // 2, 1)
    while block:
        begin = 0
        while begin < len(rules) and n_tried < _MAX_SETS_TRIED[proof]:
            rest, n_tried = rules[:begin] + rules[begin + block :], n_tried + 1
            try:
                fewer = _only(demands, rest)
                analysis = analyse(fewer)
                if proof == "solver":
                    solve(fewer, analysis, _WORK_FOR_NAMING)
                begin += block
            except ConflictError as still:
                rules, reason = rest, str(still)
        block //= 2
    return rules, reason


def _listed(demands: Demands, rules: Sequence[Rule]) -> str:
    """Return the rules in words, with semicolons between them."""
    phrases = [
        demands.rules.describe(rule)
        for rule in islice((each for each in rules if each not in _LIMITS), _MAX_RULES_NAMED)
    ]
    if n_more := len(set(rules) - set(_LIMITS)) - len(phrases):
        phrases.append(counted(n_more, "more rule"))
    if set(rules) & set(_LIMITS):
        limits = describe_limits(_only(demands, rules).settings)
        phrases.append(limits.removesuffix(" of at least 0"))
    return "; ".join(phrases)


# Finding changes that work.


def _remedies(
    named: Sequence[Rule],
    suggestions: Sequence[tuple[float, float]],
    network: Network,
    settings: Settings,
    attempt: Callable[[Settings], Partition],
) -> tuple[list[tuple[float, float]], Answers]:
    """Return ranges that work, and other changes that do. `suggestions` are ranges that fit by arithmetic."""
    answers, ranges = {}, []

    def works(changes: dict[str, Any], effort: Effort = "quick") -> bool:
        with suppress(InfeasibleError):
            attempt(replace(settings, **changes, effort=effort))
            return True
        return False

    if Rule("max_moves") in named:
        with suppress(InfeasibleError):
            fewest = len(attempt(replace(settings, max_moves=FEWEST)).moves)
            # A search with that limit may lack the luck of the one that found it.
            for n_moves in range(fewest, fewest + _MAX_LIMITS_TRIED):
                changes = {"max_moves": n_moves}
                if any(works(changes, effort) for effort in dict.fromkeys(("quick", settings.effort))):
                    answers[f"Allow {counted(n_moves, 'move')}"] = changes
                    break
    if Rule("range") in named:
        for low, high in islice(ranges_around(network, settings, suggestions), _MAX_RANGES_TRIED):
            if works({"min_size": low, "max_size": high}):
                ranges.append((low, high))
                break
    drops = islice(_ways_to_drop(network, settings, named), _MAX_DROPS_TRIED)
    answers |= dict(islice((drop for drop in drops if works(drop[1])), _MAX_DROPS_OFFERED))
    return ranges, answers


def _first_steps(
    named: Sequence[Rule], suggestions: Sequence[tuple[float, float]], network: Network, settings: Settings
) -> Answers:
    """Return changes that end the conflict between these rules, although others remain."""
    steps: list[tuple[str, dict[str, Any]]] = [
        (f"Use sizes of {format_exactly(low)} to {format_exactly(high)}", {"min_size": low, "max_size": high})
        for low, high in suggestions
    ]
    steps += islice(_ways_to_drop(network, settings, named), _MAX_DROPS_OFFERED)
    if Rule("max_moves") in named:
        steps.append(("Allow any number of moves", {"max_moves": None}))
    return dict(steps[:_MAX_DROPS_OFFERED])


def _ways_to_drop(
    network: Network, settings: Settings, named: Sequence[Rule]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield a label and the changed options for dropping each named rule, or all of a kind if many are."""
    rules = rules_of(network, settings)
    for option in dict.fromkeys(rule.option for rule in reversed(named)):
        entries = [rule.entry for rule in reversed(named) if rule.option == option]
        if option in ("count", "pieces"):
            yield (
                "Allow any number of communities" if option == "count" else "Allow pieces",
                _LIMITS[Rule(option)],
            )
        elif option in ("range", "max_moves"):
            continue
        elif len(entries) > _MAX_DROPS_TRIED:
            yield f"Drop all {OPTIONS[option].noun}", {option: None}
        else:
            values = getattr(settings, option)
            for entry in entries:
                others = values[:entry] + values[entry + 1 :]
                yield f"Drop “{rules.describe(Rule(option, entry))}”", {option: others or None}
