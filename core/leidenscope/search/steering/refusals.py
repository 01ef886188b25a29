"""Refusals under rules: naming the rules that conflict, and finding changes with which a search succeeds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ...errors import InfeasibleError, counted
from ...feasibility import describe_limits, format_exactly
from ...network import Network
from ...partition import Partition
from ...rule_kinds import FEWEST
from ...rules.resolving import Rule, rules_of
from ...settings import OPTIONS, Settings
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
_MAX_RULES_NAMED, _MAX_DROPS_TRIED, _MAX_DROPS_OFFERED, _MAX_RANGES_TRIED = 6, 5, 2, 6


def conflict_error(demands: Demands, conflict: ConflictError) -> InfeasibleError:
    """Return the error for demands that are proven impossible. It names as few rules as it takes."""
    rules, reason = _narrowed(demands, conflict)
    opening = "This cannot be met" if len(rules) == 1 else "These cannot all be met"
    statement = f"{opening}: {_listed(demands, rules)}. {reason[0].upper()}{reason[1:]}."
    return InfeasibleError(statement, code="rules-conflict", rules=tuple(rules))


def none_found_error(demands: Demands) -> InfeasibleError:
    """Return the error for demands that may be possible, although no search has met them."""
    rules = _in_force(demands)
    statement = f"None found: there may or may not be a partition with {_listed(demands, rules)}."
    return InfeasibleError(statement, (), False, code="rules-conflict", rules=tuple(rules))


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


def _narrowed(demands: Demands, conflict: ConflictError) -> tuple[list[Rule], str]:
    """Return some rules that are impossible by themselves, and why.

    Ever smaller blocks of rules are left out, for as long as the rest is still proven impossible.
    """
    try:
        analyse(demands)
        proof = "solver"
    except ConflictError:
        proof = "counting"
    rules, reason, n_tried = _in_force(demands), str(conflict), 0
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


def with_remedies(
    error: InfeasibleError, network: Network, settings: Settings, attempt: Callable[[Settings], Partition]
) -> InfeasibleError:
    """Return the same refusal with the changes for which `attempt` has succeeded.

    They are more moves, a wider range, or dropping one of the rules that it names. Each is an answer of the
    message, with the options that make the change.
    """
    named: Sequence[Rule] = error.message.values.get("rules", [Rule("range")])
    quick, answers, ranges = replace(settings, effort="quick"), {}, []

    def works(changes: dict[str, Any]) -> bool:
        with suppress(InfeasibleError):
            attempt(replace(quick, **changes))
            return True
        return False

    if Rule("max_moves") in named:
        with suppress(InfeasibleError):
            n_moves = len(attempt(replace(settings, max_moves=FEWEST)).moves)
            answers[f"Allow {counted(n_moves, 'move')}"] = {"max_moves": n_moves}
    if Rule("range") in named:
        for low, high in islice(ranges_around(network, settings, error.suggestions), _MAX_RANGES_TRIED):
            if works({"min_size": low, "max_size": high}):
                ranges.append((low, high))
                break
    drops = islice(_ways_to_drop(network, settings, named), _MAX_DROPS_TRIED)
    answers |= dict(islice((drop for drop in drops if works(drop[1])), _MAX_DROPS_OFFERED))

    remedies = [f"use sizes of {format_exactly(low)} to {format_exactly(high)}" for low, high in ranges]
    remedies = [label[0].lower() + label[1:] for label in answers] + remedies
    return InfeasibleError(
        error.message.statement,
        ranges,
        error.proven,
        code=error.message.code,
        advice="It works if you {remedies}." if remedies else "Relax several of the limits and rules.",
        remedies=", or ".join(remedies),
        answers=answers,
        rules=tuple(named),
    )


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
