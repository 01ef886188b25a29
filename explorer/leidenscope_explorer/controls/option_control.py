"""A control for any option of `detect`, made from the option's declaration."""

from typing import Any

import panel_material_ui as pmui

from leidenscope.ids import LARGEST_EXACT_FLOAT
from leidenscope.option_kinds import Choice, Integer, NodeValues, Number, Switch
from leidenscope.settings import OPTIONS, plain_value

from ..study.controller import Controller
from ..study.state.groups import HIGHEST_NUMBER
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown


class OptionControl(View):
    """Shows one option in a widget that suits its kind, and writes the user's changes to the state."""

    def __init__(self, controller: Controller, name: str) -> None:
        super().__init__(controller)
        self._name, self._option = name, OPTIONS[name]
        kind, set_value = self._option.kind, self.state.setter(name)
        texts: dict[str, Any] = {
            "label": self._option.label,
            "description": self._option.tooltip or self._option.help,
        }
        self.widget: Any
        if isinstance(kind, Choice | NodeValues):
            self._dropdown = Dropdown(self, set_value, **texts, **WIDE)
            self.widget, show = self._dropdown.widget, self._show_in_dropdown
        elif isinstance(kind, Switch):
            self.widget, show = pmui.Switch(**texts, size="small", margin=(6, 10, 0, 16)), self._show_value
            self.on_input(self.widget, set_value)
        elif isinstance(kind, Number) and self._option.default is not None:
            is_whole = isinstance(kind, Integer)
            most = min(kind.most, LARGEST_EXACT_FLOAT if is_whole else HIGHEST_NUMBER)
            self.widget, show = NumberBox(kind.least, most, whole=is_whole, **texts, **WIDE), self._show_value
            self.on_input(self.widget, set_value)
        else:  # a list, or a number that can be left out
            self.widget, show = pmui.TextInput(placeholder=kind.example, **texts, **WIDE), self._show_as_text
            self.on_input(self.widget, self._read_text)
        self.add(self.widget)
        self.follow(show, name, "dataset", "method")

    def _value(self) -> Any:
        """Return the value that the search gets, which the choice of method may have overruled."""
        return self.state.settings()[self._name]

    def _show_value(self) -> None:
        self.widget.value = self._value()

    def _show_in_dropdown(self) -> None:
        kind, value = self._option.kind, self._value()
        choices: list[tuple[str, Any]] = [("None", None)] if self._option.default is None else []
        if isinstance(kind, Choice):
            choices += [(label, word) for word, label in kind.labels.items()]
        else:
            choices += [(column, column) for column in self.state.data.dataset.network.nodes.columns]
        if value not in [each for _, each in choices]:
            choices.append((kind.summary(value).capitalize(), value))
        self._dropdown.set_options(choices, value)

    def _show_as_text(self) -> None:
        self.clear_error()
        value = self._value()
        self.widget.value = "" if value is None else self._option.kind.to_text(value)

    def _read_text(self, text: str) -> None:
        """Set the option from what was typed. An empty box sets the default."""
        name, value = self._name, self._option.default
        if text.strip():
            typed = self._option.kind.from_text(name, text.strip())
            value = plain_value(name, {name: typed}, self.state.data.dataset.network)
        self.state.update(**{name: value})
