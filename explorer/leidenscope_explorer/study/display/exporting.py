"""Exporting a result: as a data file, as a figure, or as the Python code that finds it again."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import leidenscope as ls
from leidenscope.exporting import content_bytes
from leidenscope.io.exports import file_content, positions_in_node_order
from leidenscope.io.roster import has_own_names, is_evaluated
from leidenscope.io.source import write_atomically
from leidenscope.io.writers.export import Export, default_names
from leidenscope.io.writers.output_formats import find_output_format, output_endings
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.force import force_layout
from leidenscope.plotting.picture import NetworkPicture
from leidenscope.settings import OPTIONS, STEERING

from ..state.dataset import Dataset
from ..state.origin import NetworkOrigin, format_call
from ..state.page_state import State
from ..state.result import MeasuredResult, SearchResult
from ..state.setup import checked_setup
from ..storage.workspaces import WORKSPACE_SUFFIX
from .appearance import appearance_of
from .steered_code import scoring, steered_search

FIGURE_FORMATS = ("png", "svg")
_ALWAYS_STATED = ("min_size", "max_size", "resolution", "seed")
_FILE_ENDING = re.compile(r"(\.\w{1,11})(\.gz|\.nii)?$")  # the longest is ".leidenscope"
# What `file_stem` adds. An exported workspace has it in its name already, and should not get it twice.
_ADDED_TO_STEM = re.compile(r"(_subject\d+)?(_top[\d.]+)?_[\d.]+-[\d.]+$")
_MAX_STEM_LENGTH = 80
_MAX_NUMBERS_IN_SNIPPET = 16  # which fit on one line


def output_suffixes() -> list[str]:
    """Return every ending that the command line can save to, with its dot."""
    return [*(f".{name}" for name in (*output_endings(), *FIGURE_FORMATS)), WORKSPACE_SUFFIX]


def check_format(suffix: str) -> None:
    """Refuse an ending that the command line cannot save to."""
    known = output_suffixes()
    if suffix.lower() not in known:
        raise ls.InputError(
            f"Cannot write {suffix or 'a file without an ending'}. Use one of: {', '.join(known)}."
        )


def result_file(
    result: MeasuredResult, reference_name: str, format: str, left: Sequence[tuple[str, str]] = ()
) -> bytes:
    """Return the content of the data file that the page exports for a result.

    As far as the format allows, it also holds the names, the details, the reference, and a record of the
    network's source and adjustments.
    """
    record = _sources(result.dataset.origin) | result.dataset.adjustments.non_default()
    adjustable = result.dataset.adjustable
    if adjustable.build_options.weight is not None and (weight := adjustable.listing.weight_column):
        record["weight"] = weight
    if result.ami is not None and math.isfinite(result.ami):
        record |= {"reference": reference_name, "ami": result.ami}
    names = result.community_names() if result.shown_names or has_own_names(result.partition) else None
    reference = result.reference and result.reference.partition
    options = {"names": names, "bom": True, "details": True, "reference": reference, "extra_record": record}
    return _data_file(result.dataset, result.coloring, format, **options, left=left)


def list_file(result: SearchResult, content: str, format: str, left: Sequence[tuple[str, str]] = ()) -> bytes:
    """Return a file with the "roster" or the "moves" of a result, under the page's names and colours.

    `left` has the nodes that have left since the version from which the start was carried over.
    """
    colors = result.coloring.colors.tolist()
    export = Export(
        partition=result.partition, names=result.community_names(), colors=colors, bom=True, left=left
    )
    return content_bytes(export, content, format)


def _sources(origin: NetworkOrigin) -> dict[str, Any]:
    """Return the names of the input files, without their folders, which visitors must not see."""
    names = {"source": origin.title, "node_table": Path(origin.options.get("nodes", "")).name}
    return {key: name.encode(errors="replace").decode() for key, name in names.items() if name}


def _data_file(dataset: Dataset, found: Coloring, format: str, **options: Any) -> bytes:
    """Return a data file with the numbers and colours of `found`. `options` are fields of an `Export`.

    Graph files get the force layout where the network has no coordinates of its own.
    """
    positions, plot_data = None, dataset.plot_data
    output_format = find_output_format(format)
    assert output_format is not None  # the page and the command line offer no others
    if output_format.is_graph_file and plot_data.node_info.points is None:
        positions = dataset.force_positions()
        positions = positions / (positions.std() or 1) * 20 * len(positions) ** 0.5  # Gephi's scale
    export = Export(
        partition=found.partition,
        numbers=found.slots,
        colors=found.colors.tolist(),
        positions=positions_in_node_order(positions, found.partition.network.nodes),
        **options,
    )
    return file_content(export, output_format)


def figure_file(picture: NetworkPicture, format: str) -> bytes:
    """Draw a picture as an image file. Matplotlib is slow to import, so that waits until it is needed."""
    from leidenscope.plotting.figure import draw_figure

    return draw_figure(picture, format)


def four_views_file(picture: NetworkPicture, format: str) -> bytes:
    """Draw a picture in four views, as one image file."""
    from leidenscope.plotting.figure import draw_four_views

    return draw_four_views(picture, format)


def export_file(
    partition: ls.Partition, reference: ls.Partition | None, path: Path, origin: NetworkOrigin
) -> None:
    """Write a partition for the command line, in the format that the ending of the path names."""
    network, format = partition.network, path.suffix.lower()[1:]
    if path.suffix.lower() == WORKSPACE_SUFFIX:
        # The page would replace communities that no search has found, unless it knows them to be given.
        given = {"stage": "edited", "names": list(enumerate(default_names(partition) or ()))}
        view = {"results": {"current": given}} if is_evaluated(partition) else {}
        ls.Workspace(
            network,
            reference=reference,
            settings=partition.settings,
            results={"current": partition},
            view=view,
        ).save(path)
        return
    dataset, coloring = Dataset(network, NetworkOrigin("memory", "")), Coloring.for_partition(partition)
    if format in FIGURE_FORMATS:
        content = figure_file(_initial_picture(dataset, coloring), format)
    else:
        content = _data_file(
            dataset, coloring, format, names=default_names(partition), extra_record=_sources(origin)
        )
    write_atomically(path, content)


def _initial_picture(dataset: Dataset, coloring: Coloring) -> NetworkPicture:
    """Return the picture of a partition that a page would show before the user changes the display."""
    plot_data, partition = dataset.plot_data, coloring.partition
    force = force_layout(dataset.network) if plot_data.node_info.points is None else None
    scene = plot_data.scene(plot_data.node_info.layouts[0], "both", partition.labels, force)
    assert scene is not None
    result = SearchResult(
        "thorough", partition.settings, coloring, dict(enumerate(default_names(partition) or ()))
    )
    measured = MeasuredResult.of(dataset, result, plain=partition, reference=None)
    state = State(dataset=dataset, result=measured, **checked_setup(dataset, {}))
    return NetworkPicture.of_whole_scene(plot_data, scene, measured.node_colors(), appearance_of(state))


def file_stem(dataset: Dataset, settings: Mapping[str, Any]) -> str:
    """Return a name for exported files that any system accepts, such as "scans_subject3_top10_17-74"."""
    origin, adjustments = dataset.origin, dataset.adjustments
    name = origin.name if origin.kind == "example" else _FILE_ENDING.sub("", origin.title)
    name = _ADDED_TO_STEM.sub("", name)
    name = re.sub(r"[^\w.-]+", "_", name).strip("._")[:_MAX_STEM_LENGTH] or "network"
    if adjustments.subject is not None:
        name += f"_subject{adjustments.subject}"
    if adjustments.keep_strongest is not None:
        name += f"_top{adjustments.keep_strongest:g}"
    return f"{name}_{settings['min_size']:.10g}-{settings['max_size']:.10g}"


def snippet(result: MeasuredResult) -> str:
    """Return Python code that gives the very same partition."""
    dataset = result.dataset
    lines = [f"import leidenscope as ls  # version {ls.__version__}", ""]
    saved = file_stem(dataset, result.settings) + WORKSPACE_SUFFIX
    if (search := _search_lines(result, saved)) is None:
        lines += [
            "# Save the workspace first.",
            f"partition = ls.Workspace.open({saved!r}).results['current']",
        ]
    else:
        network = dataset.origin.python_expression(dataset.adjustable, dataset.adjustments)
        lines += [f"network = {network}", *search]
    lines += _printing_lines(result.coloring.slots.tolist())
    if result.settings["start"] is not None:
        lines.append("print(partition.moves)")
    return "\n".join(lines)


def _search_lines(result: MeasuredResult, saved: str) -> list[str] | None:
    """Return the code that makes the partition from the network, or None if only the workspace has it."""
    if result.found_by == "exact":  # what the exact solver reaches depends on the clock
        return None
    options = {
        name: value
        for name, value in result.settings.items()
        if name in _ALWAYS_STATED or value != OPTIONS[name].default
    }
    if result.found_by not in ("quick", "thorough"):
        del options["seed"]
        return scoring(result.partition, options, saved)
    options["effort"] = result.found_by
    if options.keys().isdisjoint(STEERING):
        return [f"partition = {format_call('ls.detect', 'network', options)}"]
    return steered_search(result.dataset.network, options, saved)


def _printing_lines(numbers: list[int]) -> list[str]:
    """Return the code that prints the membership, with a remark if the page has other numbers for it."""
    printing = "print(partition.to_frame())"
    if numbers == list(range(len(numbers))):
        return [printing]
    remark = "# The library numbers communities from the largest. In the explorer"
    if len(numbers) > _MAX_NUMBERS_IN_SNIPPET:
        return [f"{remark} they keep earlier numbers.", printing]
    return [
        f"{remark} they keep earlier numbers,",
        f"# which from the largest are {', '.join(map(str, numbers))}.",
        printing,
    ]
