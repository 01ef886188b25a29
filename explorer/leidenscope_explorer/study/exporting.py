"""Results as files and as code."""

import io
from pathlib import Path

import leidenscope as ls
from leidenscope.settings import OPTIONS

from ..drawing.colors import Colored
from ..drawing.force import force_layout
from ..drawing.painting import Painting
from ..drawing.scene import Scene
from .document import Document
from .origin import Origin, call
from .result import Result
from .saving import WORKSPACE_SUFFIX

FIGURE_FORMATS = ("png", "svg")
DATA_FORMATS = ("csv", "xlsx", "graphml", "gexf", "clu", "node")
_ALWAYS_STATED = ("min_size", "max_size", "resolution", "seed")


def check_format(suffix: str) -> None:
    known = [*(f".{name}" for name in (*DATA_FORMATS, *FIGURE_FORMATS)), WORKSPACE_SUFFIX]
    if suffix.lower() not in known:
        raise ls.InputError(
            f"Cannot write {suffix or 'a file without an ending'}. Use one of: {', '.join(known)}."
        )


def data_file(document: Document, found: Colored, format: str, names: list[str] | None = None) -> bytes:
    """Graph files get the force layout where the network has no coordinates of its own."""
    positions, geometry = None, document.geometry
    if format in ("graphml", "gexf") and geometry.points is None:
        positions = geometry.force_positions(lambda: force_layout(document.network))
        positions = positions / (positions.std() or 1) * 20 * len(positions) ** 0.5  # Gephi's scale
    stream = io.BytesIO()
    ls.write_partition(
        found.partition,
        stream,
        format=format,
        names=names,
        colors=found.colors.tolist(),
        positions=positions,
        bom=True,
    )
    return stream.getvalue()


def figure_file(document: Document, scene: Scene, painting: Painting, format: str) -> bytes:
    from ..drawing.figure import draw_figure

    return draw_figure(document.geometry, scene, painting, format)


def export_file(partition: ls.Partition, reference: ls.Partition | None, path: Path) -> None:
    """For the command line: any format, by the name's ending."""
    network, format = partition.network, path.suffix.lower()[1:]
    if path.suffix.lower() == WORKSPACE_SUFFIX:
        ls.Workspace(
            network, reference=reference, settings=partition.settings, results={"current": partition}
        ).save(path)
        return
    document, found = Document(network, Origin("memory", "")), Colored.like(partition)
    if format in FIGURE_FORMATS:
        geometry = document.geometry
        force = force_layout(network) if geometry.points is None else None
        scene = geometry.scene(geometry.layouts[0], "both", partition.labels, force)
        assert scene is not None
        content = figure_file(document, scene, Painting.numbered(found, "Community"), format)
    else:
        content = data_file(document, found, format)
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise ls.InputError(f"Cannot write {path}: {error.strerror}.") from error


def snippet(document: Document, result: Result) -> str:
    """Python that gives the very same partition."""
    lines = [f"import leidenscope as ls  # version {ls.__version__}", ""]
    if result.stage == "exact":
        # What the exact solver reaches depends on the clock, so only the saved result is certain.
        lines += [
            "# Save the workspace first.",
            f"partition = ls.Workspace.open('workspace{WORKSPACE_SUFFIX}').results['current']",
        ]
    else:
        options = {
            name: value
            for name, value in result.settings.items()
            if name in _ALWAYS_STATED or value != OPTIONS[name].default
        }
        search = call("ls.detect", "network", {**options, "effort": result.stage})
        lines += [f"network = {document.origin.code()}", f"partition = {search}"]
    return "\n".join([*lines, "print(partition.to_frame())"])
