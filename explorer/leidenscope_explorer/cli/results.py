"""How the commands check their output files, and then save or print a table or a partition."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.exporting import check_ending
from leidenscope.io.roster import Roster, has_own_names, has_start

from ..study.display.exporting import check_format, export_file
from ..study.state.origin import NetworkOrigin
from .console import print_json, print_notes


def check_output(output: Path | None, file: str) -> None:
    """Refuse an output that cannot be written. Call it before the search, so that no result is lost."""
    if output is not None:
        check_format(output.suffix)
        _check_place(output, file)


def check_outputs(output: Path | None, lists: Mapping[str, Path], file: str, rules_file: str | None) -> None:
    """Do the same for the roster and the moves too, and keep all three from replacing the file of rules."""
    check_output(output, file)
    for content, path in lists.items():
        check_ending(content, path.suffix.lower()[1:])
        _check_place(path, file)
    paths = [path for path in (output, *lists.values()) if path is not None]
    if len({path.resolve() for path in paths}) < len(paths):
        raise ls.InputError("Give --output, --roster and --moves each a file of its own.")
    for path in paths:
        if rules_file is not None and _is_same_file(path, rules_file):
            raise ls.InputError(f"{path} holds the rules. Choose another name for the output.")


def _check_place(output: Path, file: str) -> None:
    if output.is_dir():
        raise ls.InputError(f"Cannot write {output}: it is a folder.")
    if not output.parent.is_dir():
        raise ls.InputError(f"Cannot write {output}: no such folder.")
    if _is_same_file(output, file):
        raise ls.InputError(f"{output} is the network itself. Choose another name for the output.")


def _is_same_file(output: Path, file: str) -> bool:
    return output.exists() and Path(file).exists() and output.samefile(file)


def check_table_output(output: Path | None, file: str, reason: str) -> None:
    """Refuse what `check_output` refuses, and with `reason` any name that does not end in .csv."""
    if output is not None and output.suffix.lower() != ".csv":
        raise ls.InputError(f"{reason} End the name with .csv.")
    check_output(output, file)


def output_table(table: pd.DataFrame, output: Path | None, json: bool) -> None:
    """Save or print a table as the flags ask. Without `output` and `json`, it is printed as CSV."""
    if json:
        print_json(table.to_dict("records"))
    if output is not None or not json:
        try:
            table.to_csv(output or sys.stdout.buffer, index=False, lineterminator="\n")
        except PermissionError as error:
            raise ls.InputError(f"Cannot write {output}: {error.strerror}.") from error


def output_partition(
    origin: NetworkOrigin,
    partition: ls.Partition,
    reference: ls.Partition | None,
    extra: dict[str, Any],
    output: Path | None,
    json: bool,
) -> None:
    """Summarise a partition on standard error, and save or print it as the flags ask.

    Without `output` and `json`, it is printed as CSV. `extra` holds further keys for the JSON.
    """
    print_notes([summary_of(partition, reference), *partition.notes])
    if output is not None:
        export_file(partition, reference, output, origin)
    if json:
        print_json(json_of(partition, reference, extra))
    elif output is None:
        ls.write_partition(partition, sys.stdout.buffer, format="csv")


def save_lists(partition: ls.Partition, lists: Mapping[str, Path]) -> None:
    """Save the roster and the moves. They are for people, who open a CSV file in Excel, so it has a mark."""
    content: Any
    # The roster comes last, as only its figure can still be refused.
    for content in sorted(lists):
        ls.write_partition(partition, lists[content], content=content, bom=True)


def summary_of(partition: ls.Partition, reference: ls.Partition | None) -> str:
    """Return one line with the sizes, the modularity, any AMI, and with a start how many nodes moved."""
    sizes = partition.sizes
    summary = (
        f"{counted(len(sizes), 'community', 'communities')} of {sizes.min():,.10g} to "
        f"{sizes.max():,.10g}, modularity {partition.modularity:.6f}"
    )
    if reference is not None:
        summary += f", AMI {ls.ami(partition, reference):.4f}"
    if has_start(partition):
        summary += f", {counted(len(partition.moves), 'node')} moved"
        if n_new := len(Roster(partition, partition.names).new_nodes):
            summary += f", {n_new:,} new"
    return summary


def json_of(partition: ls.Partition, reference: ls.Partition | None, extra: dict[str, Any]) -> dict[str, Any]:
    """Return what `--json` prints for a partition, with the further keys of `extra`."""
    steering: dict[str, Any] = {"names": partition.names} if has_own_names(partition) else {}
    if has_start(partition):
        steering["moves"] = [
            {"node": str(node), "from": origin, "to": None if pd.isna(to) else to}
            for node, origin, to in partition.moves.itertuples(index=False)
        ]
    return {
        "modularity": partition.modularity,
        "quality": partition.quality,
        "resolution": partition.resolution,
        **({} if reference is None else {"ami": ls.ami(partition, reference)}),
        **extra,
        "sizes": partition.sizes.tolist(),
        "in_range": partition.in_range,
        "disconnected": partition.disconnected,
        "cut_off": partition.cut_off,
        **steering,
        "settings": partition.settings,
        "version": ls.__version__,
        "membership": dict(
            zip(map(str, partition.network.nodes.index), partition.labels.tolist(), strict=True)
        ),
    }
