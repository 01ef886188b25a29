"""The commands that need no page. Their docstrings are the help text."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from cyclopts import Parameter

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.io.roster import broken_one_by_one
from leidenscope.option_kinds import AUTO
from leidenscope.settings import Resolution

from ..study.display.exporting import export_file, output_suffixes
from ..study.display.significance import z_and_p
from ..study.state.search_options import MAIN_OPTIONS
from .console import print_json, print_notes, progress_bar
from .reading_options import ReadingFlags, ReferenceFlags
from .results import (
    check_output,
    check_outputs,
    check_table_output,
    json_of,
    output_partition,
    output_table,
    save_lists,
    summary_of,
)
from .search_options import LimitFlags, ScaleFlags, ScoreFlags, SearchFlags
from .steering_options import ListFlags, RuleFlags, load_communities

# Each group of flags is one parameter of a command. These are the groups when none of their flags is given.
_READING, _REFERENCE, _LIMITS, _SEARCH = ReadingFlags(), ReferenceFlags(), LimitFlags(), SearchFlags()
_SCALES, _SCORING, _RULES, _LISTS = ScaleFlags(), ScoreFlags(), RuleFlags(), ListFlags()
_RULES_BROKEN = 1  # the exit status of `evaluate` that says so. Bad input has 2
_NO_STRUCTURE = (
    "No structure was found: at no size do stable communities stand out from those of random networks "
    "with the same degrees."
)
_SCHEDULER_TIMEOUT = 10  # seconds
_OUTPUT_HELP = f"Save to this {', '.join(output_suffixes()[:-1])} or {output_suffixes()[-1]}."


def info(file: str, /, *, json: bool = False, reading: ReadingFlags = _READING) -> None:
    """Say how a file is understood.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        json: Print JSON with nodes, edges, weighted, signed, columns and notes.
    """
    network = reading.load(file)
    columns = list(network.nodes.columns)
    if json:
        counts = {"nodes": network.n_nodes, "edges": network.n_edges, "weighted": network.weighted}
        print_json({**counts, "signed": network.signed, "columns": columns, "notes": network.notes})
        return
    print(f"{counted(network.n_nodes, 'node')}, {counted(network.n_edges, _edge_noun(network))}")
    if columns:
        print("Node columns:", ", ".join(map(repr, columns)))


def suggest(
    file: str,
    /,
    *,
    output: Path | None = None,
    json: bool = False,
    searching: ScaleFlags = _SCALES,
    reading: ReadingFlags = _READING,
) -> None:
    """Find the scales at which a network has structure, and print a CSV table of size ranges, best first.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        output: Save the table to this .csv file.
        json: Print the rows as JSON.
    """
    check_table_output(output, file, "The suggestions are saved as CSV.")
    network = reading.load(file)
    with progress_bar("Looking for structure") as progress:
        table = ls.suggest_ranges(network, **searching.given(), progress=progress)
    if table.empty:
        print_notes([_NO_STRUCTURE])
    else:
        flags = " ".join(f"--{name.replace('_', '-')} {table[name].iloc[0]:.12g}" for name in MAIN_OPTIONS)
        print_notes([f"Found {counted(len(table), 'scale')}. To use the best, give detect {flags}"])
    output_table(table, output, json)


def detect(
    file: str,
    /,
    *,
    output: Annotated[Path | None, Parameter(help=_OUTPUT_HELP)] = None,
    json: bool = False,
    limits: LimitFlags = _LIMITS,
    searching: SearchFlags = _SEARCH,
    steering: RuleFlags = _RULES,
    lists: ListFlags = _LISTS,
    comparing: ReferenceFlags = _REFERENCE,
    reading: ReadingFlags = _READING,
) -> None:
    """Find communities and print node,community as CSV.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        json: Print JSON with modularity, sizes, membership and, with a reference, ami. A start adds names
            and moves.
    """
    check_outputs(output, lists.files(), file, steering.rules_file(file))
    network = reading.load(file, steering.names_rules)
    reference = comparing.load(network, reading)
    options = _with_rules(searching.given(limits), steering.load(network, file, reading), lists)
    with progress_bar("Searching") as progress:
        partition = ls.detect(network, **options, progress=progress)
    _print_fitted_resolution(limits, partition)
    output_partition(reading.origin(file), partition, reference, {}, output, json)
    save_lists(partition, lists.files())


def evaluate(
    file: str,
    communities: str,
    /,
    *,
    communities_column: str | None = None,
    output: Path | None = None,
    json: bool = False,
    limits: LimitFlags = _LIMITS,
    scoring: ScoreFlags = _SCORING,
    steering: RuleFlags = _RULES,
    lists: ListFlags = _LISTS,
    comparing: ReferenceFlags = _REFERENCE,
    reading: ReadingFlags = _READING,
) -> None:
    """Score communities that you have, and list the limits and rules that they break.

    No search runs. The exit status is 0 if all are met, 1 if any is broken, and 2 for bad input.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        communities: A node column, or a file such as an earlier result or a workspace.
        communities_column: Which column of that file holds the communities.
        output: Save them to this file, as for detect.
        json: Print JSON as for detect, with broken_rules.
    """
    check_outputs(output, lists.files(), file, steering.rules_file(file))
    if limits.given().get("resolution") == AUTO:
        raise ls.InputError(
            "Fitting a resolution takes a search, and evaluate runs none. Give --resolution a number."
        )
    network = reading.load(file, steering.names_rules)
    reference = comparing.load(network, reading)
    labels = load_communities(communities, communities_column, "communities_column", network, reading)
    options = _with_rules(scoring.given(limits), steering.load(network, file, reading), lists)
    partition = ls.evaluate(network, labels, **options)
    print_notes(note for note in partition.notes if note not in partition.broken_rules)
    if output is not None:
        export_file(partition, reference, output, reading.origin(file))
    save_lists(partition, lists.files())
    broken = broken_one_by_one(partition)
    if json:
        print_json(json_of(partition, reference, {"broken_rules": broken}))
    else:
        print(summary_of(partition, reference), *broken or ["Every limit and rule is met."], sep="\n")
    if broken:
        sys.stdout.flush()
        sys.exit(_RULES_BROKEN)


def exact(
    file: str,
    /,
    *,
    time_limit: float = 60,
    gap: float = 0.0,
    model: Literal["auto", "assignment", "pair", "community"] = "auto",
    output: Path | None = None,
    json: bool = False,
    limits: LimitFlags = _LIMITS,
    comparing: ReferenceFlags = _REFERENCE,
    reading: ReadingFlags = _READING,
) -> None:
    """Find the best partition there is, or bound the distance to it. Ctrl-C ends it early.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        time_limit: Seconds after which to report what has been proved.
        gap: Stop once the bound is within this share of the result.
        model: Which integer program to use; auto shares the time among them.
        output: Save to this file, as for detect.
        json: Print JSON as for detect, with upper_bound and optimal.
    """
    check_output(output, file)
    network = reading.load(file)
    reference = comparing.load(network, reading)
    with progress_bar("Proving") as progress, _interrupt_as_event() as stop:
        result = ls.solve_exact(
            network,
            **limits.given(),
            time_limit=time_limit,
            gap=gap,
            model=model,
            progress=progress,
            cancel=stop,
        )
    _print_fitted_resolution(limits, result.partition)
    proof = {"upper_bound": result.upper_bound, "optimal": result.optimal}
    output_partition(reading.origin(file), result.partition, reference, proof, output, json)
    bound = f"No partition exceeds {result.upper_bound:.6f}: this one is within {result.gap:.2%}."
    print_notes(["Proven optimal." if result.optimal else bound])


def sweep(
    file: str,
    /,
    *,
    resolutions: str | None = None,
    ranges: str | None = None,
    seeds: int = 1,
    scheduler: str | None = None,
    output: Path | None = None,
    json: bool = False,
    limits: LimitFlags = _LIMITS,
    searching: SearchFlags = _SEARCH,
    steering: RuleFlags = _RULES,
    comparing: ReferenceFlags = _REFERENCE,
    reading: ReadingFlags = _READING,
) -> None:
    """Run many searches and print a CSV table with one row for each setting and seed.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        resolutions: Values such as 0.5,1,2, or FROM:TO:COUNT on a log scale. The default is 0.1:10:21.
        ranges: Sweep size ranges instead, such as 10:20,15:40.
        seeds: How many seeds to run at each setting.
        scheduler: The address of a Dask scheduler to run on. Needs the dask extra.
        output: Save the table to this .csv file.
        json: Print the rows as JSON.
    """
    if resolutions and ranges:
        raise ls.InputError("Give --resolutions or --ranges, not both.")
    check_table_output(output, file, "A sweep is saved as CSV.")
    grid = _parse_ranges(ranges) if ranges else _parse_resolutions(resolutions or "0.1:10:21")
    network = reading.load(file, steering.names_rules)
    options = _with_rules(searching.given(limits), steering.load(network, file, reading))
    options |= {"reference": comparing.load(network, reading), "seeds": seeds}
    with _dask_client(scheduler) as executor, progress_bar("Sweeping") as progress:
        run: Any = ls.sweep_ranges if ranges else ls.sweep_resolution
        table = run(network, grid, **options, executor=executor, progress=progress)
    output_table(table, output, json)


def chance(
    file: str,
    /,
    *,
    nulls: int = 99,
    scheduler: str | None = None,
    json: bool = False,
    limits: LimitFlags = _LIMITS,
    searching: SearchFlags = _SEARCH,
    steering: RuleFlags = _RULES,
    reading: ReadingFlags = _READING,
) -> None:
    """Repeat a search on random networks with the same degrees, and print z and p.

    Args:
        file: A network file, an example's name, or netzschleuder:DATASET/NETWORK.
        nulls: How many random networks to search. --seed also chooses them.
        scheduler: The address of a Dask scheduler to run on. Needs the dask extra.
        json: Print JSON with observed, nulls, z and p.
    """
    network = reading.load(file, steering.names_rules)
    options = _with_rules(searching.given(limits), steering.load(network, file, reading))
    with _dask_client(scheduler) as executor, progress_bar("Rewiring") as progress:
        partition = ls.detect(network, **options)
        answer = ls.against_chance(
            partition,
            nulls=nulls,
            seed=partition.settings["seed"],
            executor=executor,
            threads=searching.threads,
            progress=progress,
        )
    _print_fitted_resolution(limits, partition)
    print_notes(answer.notes)
    if json:
        figures = {"observed": answer.observed, "nulls": answer.nulls.tolist(), "z": answer.z, "p": answer.p}
        print_json(figures | {"settings": partition.settings, "version": ls.__version__})
        return
    name = "CPM quality" if partition.settings["quality"] == "cpm" else "Modularity"
    print(
        f"{name} {answer.observed:.6f}, against a mean of {answer.nulls.mean():.6f} in "
        f"{counted(len(answer.nulls), 'rewiring')}: {z_and_p(answer)}"
    )


def _with_rules(options: dict[str, Any], rules: dict[str, Any], lists: ListFlags = _LISTS) -> dict[str, Any]:
    """Return the options together with the rules, unless flags ask for what cannot go together."""
    if rules and options.get("method") == "penalty":
        raise ls.InputError(
            "The paper's penalty method knows sizes only. Leave out --method, or the start and rules."
        )
    if lists.moves is not None and "start" not in rules:
        raise ls.InputError("--moves lists who leaves their community of the start. Give one with --start.")
    return options | rules


def _print_fitted_resolution(limits: LimitFlags, partition: ls.Partition) -> None:
    if limits.given().get("resolution") == AUTO:
        print_notes([f"Fitted resolution: {partition.resolution:g}"])


def _edge_noun(network: ls.Network) -> str:
    if network.signed:
        return "signed edge"
    return "weighted edge" if network.weighted else "unweighted edge"


def _parse_resolutions(text: str) -> list[Resolution]:
    """Read a list such as "0.5,1,auto", or "0.1:10:3" for three values from 0.1 to 10 on a log scale."""
    try:
        if ":" not in text:
            return [AUTO if value == AUTO else float(value) for value in text.split(",")]
        first, last, count = text.split(":")
        return [float(f"{value:.6g}") for value in np.geomspace(float(first), float(last), int(count))]
    except ValueError as error:
        raise ls.InputError(f"Write --resolutions as 0.5,1,2 or as 0.1:10:21, not {text!r}.") from error


def _parse_ranges(text: str) -> list[tuple[float, float | None]]:
    """Read pairs such as "10:20,15:40". A missing minimum is 1, and a missing maximum is no limit."""
    try:
        pairs = (pair.split(":") for pair in text.split(","))
        return [(float(low or 1), float(high) if high else None) for low, high in pairs]
    except ValueError as error:
        raise ls.InputError(f"Write --ranges as 10:20,15:40, not {text!r}.") from error


@contextmanager
def _dask_client(address: str | None) -> Iterator[Any]:
    """Connect to a Dask scheduler. Without an address, yield None, for which the library uses threads."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise ls.InputError('--scheduler needs Dask. In the project folder: pip install ".[dask]"') from error
    try:
        client = Client(address, timeout=_SCHEDULER_TIMEOUT)
    except (OSError, ValueError) as error:
        raise ls.InputError(f"No Dask scheduler answers at {address!r}. Check its address.") from error
    with client:
        yield client


@contextmanager
def _interrupt_as_event() -> Iterator[threading.Event]:
    """Make Ctrl-C set an event in place of raising, so that the solver can return what it has so far."""
    stop = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
