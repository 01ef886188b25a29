"""What the picture of the network shows, for the page and for exported figures alike."""

from ..drawing.colors import Colored
from ..drawing.painting import Painting
from ..drawing.scene import Scene
from .state import State


def paintings_of(state: State) -> tuple[Painting, Painting]:
    """The colours on show, and the partition that grouped layouts follow."""
    result = state.result
    if result is None:
        return (Painting.blank(state.document.network.n_nodes),) * 2
    found = Painting.of(result.found, result.community_names())
    if state.step is not None:
        earlier = Colored.like(result.partition.at_step(state.step), result.found)
        return (Painting.numbered(earlier, "Community"),) * 2
    if state.color_by == "plain":
        return (Painting.numbered(result.plain, "Plain"),) * 2
    if state.color_by == "reference" and result.reference is not None:
        return (Painting.of(result.reference, result.reference.partition.names),) * 2
    if state.color_by == "stability":
        if state.stability is None or state.stability[0] is not result.found:
            return Painting.blank(len(found.classes)), found
        return Painting.of_stability(state.stability[1], found.record), found
    return found, found


def scene_of(state: State, grouping: Painting) -> Scene | None:
    geometry = state.document.geometry
    return geometry.scene(state.layout, state.hemisphere, grouping.classes, state.force_positions)
