"""The choice of the reference: the known groups with which a result is compared."""

import leidenscope as ls
from leidenscope.atlases import are_in_17_network_order
from leidenscope.errors import counted

from ..study.controller import Controller
from ..toolkit.markup import HtmlPane, notes
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown
from .partition_file import PartitionFileControl

_WRONG_ORDER = "These labels stand in 17-network order, so the surface is wrong. Add MNI coordinates instead."


class ReferenceControl(View):
    """A drop-down of the node columns and files that can be the reference, and a button to upload another.

    A note under the drop-down gives the number and sizes of the chosen reference's groups.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._dropdown = Dropdown(
            self,
            controller.choose_reference,
            label="Reference",
            description="Known groups to measure the result against, by AMI.",
            **WIDE | {"margin": (18, 10, 4, 10)},
        )
        file = PartitionFileControl(controller, controller.add_reference, "Load a reference…", "reference")
        self._notes = HtmlPane("reference-notes", margin=(2, 12))
        self.add(self._dropdown.widget, self._notes.panel, file.panel)
        self.follow(self._show_reference, "references", "reference", "reference_name")

    def _show_reference(self) -> None:
        data = self.state.data
        choices = [("None", ""), *((name, name) for name in data.references)]
        self._dropdown.set_options(choices, data.reference_name)
        reference = data.reference
        if reference is None:
            self._notes.show(None)
            return
        smallest, largest = reference.sizes.min(), reference.sizes.max()
        span = f"{smallest:,}" if smallest == largest else f"{smallest:,} to {largest:,}"
        sentences = [f"{counted(len(reference.sizes), 'group')} of size {span}."]
        if self._contradicts_atlas(reference):
            sentences.append(_WRONG_ORDER)
        self._notes.show(notes(*sentences, *reference.notes))

    def _contradicts_atlas(self, reference: ls.Partition) -> bool:
        """Whether the groups show that the nodes are in Schaefer's 17-network order, unlike the surface."""
        placement = self.state.data.dataset.plot_data.node_info.atlas
        if placement is None:
            return False
        _, parcel_of_node = placement
        names = [*reference.names, ""]  # the last is for label -1, of the nodes in no group
        return are_in_17_network_order([names[label] for label in reference.labels[parcel_of_node.argsort()]])
