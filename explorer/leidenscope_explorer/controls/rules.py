"""The list of all rules, and the two ways of adding some that need no choice of nodes."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls

from ..study.controller import Controller
from ..study.display import new_rules
from ..study.display.rule_rows import RuleRow, rule_marks, rule_rows, without_entries
from ..study.state.groups import SETTINGS
from ..study.state.origin import Upload
from ..study.state.search_options import count_rules
from ..study.wording import explain
from ..toolkit.answers import AnswerButtons, ReaderArguments
from ..toolkit.file_button import file_button
from ..toolkit.markup import HtmlPane, heading, notes, tag
from ..toolkit.rule_list import RuleList
from ..toolkit.view import View
from ..toolkit.widgets import HALF, WIDE, Collapsible, Dropdown

_HINT = "To lock nodes, or keep them together or apart, choose them in the picture or in a list of members."


class RulesControl(View):
    """Lists the rules in plain words, each with a button that removes it."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("pictures")
        self._list = RuleList(partial(self.run_action, self._remove), css_classes=["rule-list"])
        self._bound = Collapsible(self, "Add a bound", lambda: [self.add_child(_BoundForm(controller))])
        self.add(
            heading("Rules"),
            self._list,
            HtmlPane("rules-hint", notes(_HINT), margin=(4, 12, 0, 12)).panel,
            self._bound.panel,
            self.add_child(_RuleFileControl(controller)),
        )
        self.follow(self._list_rules, "dataset", "result", "refusal", "dragging", *SETTINGS)

    def _remove(self, row: RuleRow) -> None:
        label = "Remove a rule" if len(row.entries) == 1 else "Unlock nodes"
        self.controller.editor.change_rules(label, **without_entries(self.state, row.option, row.entries))

    def _list_rules(self) -> None:
        state, settings = self.state, self.state.settings()
        if not count_rules(settings):
            self._runner.cancel()
            self._show([])
        elif not state.browser.dragging:
            inputs = (state.data.dataset, settings, state.outcome.result, rule_marks(state))
            self._runner.submit(lambda _: rule_rows(*inputs), self._show)

    def _show(self, rows: list[RuleRow]) -> None:
        self.clear_error()
        self._list.fill(rows)


class _BoundForm(View):
    """Adds a bound on each community's sum of a column, or on its number of nodes of one category."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._measure: new_rules.Measure | None = None
        self._category: str | None = None
        self._measures = Dropdown(
            self,
            self._choose_measure,
            label="In each community",
            description="Limit the sum of a column of numbers, or the number of nodes of one category.",
            **WIDE,
        )
        self._categories = Dropdown(
            self, self._choose_category, label="Category", description="Which nodes to count.", **WIDE
        )
        self._least, self._most = (
            pmui.TextInput(label=label, placeholder="no limit", **HALF) for label in ("At least", "At most")
        )
        add = pmui.Button(
            label="Add",
            variant="outlined",
            size="small",
            margin=(8, 4, 4, 4),
            align="center",
            description="Add this bound. It replaces an earlier one on the same thing.",
        )
        self._hint = HtmlPane("bound-hint", margin=(2, 12, 6, 12))
        self._limits = pn.Row(self._least, self._most, add, sizing_mode="stretch_width", margin=(0, 6))
        self.add(self._measures.widget, self._categories.widget, self._limits, self._hint.panel)
        self.on_input(add, self._add_bound, "clicks")
        for box in (self._least, self._most):
            self.on_input(box, self._add_bound, "enter_pressed")
        self.follow(self._show_choices, "dataset")
        self.follow(self._show_total, "result")

    def _choose_measure(self, measure: new_rules.Measure) -> None:
        self._measure = measure
        for box in (self._least, self._most):  # limits on one column say nothing about another
            box.param.update(value="", value_input="")
        self.run_refresh(self._show_choices)

    def _choose_category(self, category: str) -> None:
        self._category = category
        self.run_refresh(self._show_total)

    def _add_bound(self, _: int) -> None:
        if self._measure is not None:
            typed = (box.value_input or "" for box in (self._least, self._most))
            bound = new_rules.read_bound(self._measure.column, self._category, *typed)
            changes = new_rules.with_added(self.state, {"bounds": [bound]})
            self.controller.editor.change_rules("Add a bound", **changes)

    def _show_choices(self) -> None:
        dataset = self.state.data.dataset
        # Counting the members of the start's own communities is rarely wanted, so that column goes last.
        measures = sorted(
            new_rules.measures(dataset), key=lambda each: each.column == self.state.value("start")
        )
        if self._measure not in measures:
            self._measure = next(iter(measures), None)
        measure = self._measure
        categories = (
            [] if measure is None or measure.is_sum else new_rules.categories(dataset, measure.column)
        )
        if self._category not in categories:
            self._category = next(iter(categories), None)
        self._measures.set_options([(each.label, each) for each in measures], measure)
        self._categories.set_options([(each, each) for each in categories], self._category)
        self._measures.widget.visible = self._limits.visible = measure is not None
        self._categories.widget.visible = bool(categories)
        self._show_total()

    def _show_total(self) -> None:
        dataset, result = self.state.data.dataset, self.state.outcome.result
        if self._measure is None:
            self._hint.show(notes("A bound needs a node column. Open the network with a node table."))
        else:
            count = None if result is None else len(result.partition.sizes)
            self._hint.show(
                notes(new_rules.describe_total(dataset, self._measure.column, self._category, count))
            )


class _RuleFileControl(View):
    """Adds the rules of a file to those in use. If the file cannot be used, nothing changes."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("files")
        self._file = Upload("", b"")  # about which a question is open
        self._has_loaded = False  # any file, since this network was opened
        self._text = HtmlPane("rule-file-text", margin=(2, 10))
        self._answers = AnswerButtons(self, lambda options: self._read(self._file, options))
        button = file_button(
            self,
            lambda file: self._read(file, {}),
            "Load rules…",
            "A table or a sheet with one rule in each row, such as: together, Ann, Bo.",
            css_classes=["rules-file"],
        )
        self.add(button, self._text.panel, self._answers.panel)
        self.follow(self._stop_reading, "open_count")
        self.follow(self._offer_own_sheets, "open_count", "workbook", *SETTINGS)

    def _stop_reading(self) -> None:
        self._runner.cancel()
        self._has_loaded = False
        self.clear_error()

    def _offer_own_sheets(self) -> None:
        """Drop what was said about a file. Until one is loaded, offer the rules in the network's workbook."""
        self._clear_text()
        data = self.state.data
        sheets = [] if self._has_loaded else new_rules.sheets_of_rules(data.dataset)
        if sheets and data.workbook is not None and data.workbook[0] == data.dataset.key:
            self._file = data.workbook[1]
            self._text.show(notes("Your workbook holds rules too."))
            self._answers.set_options({f"Load the sheet “{name}”": {"sheet": name} for name in sheets})
        elif sheets and not count_rules(self.state.settings()):
            self._text.show(notes("Your workbook holds rules too. To use them, load that same file here."))

    def _clear_text(self) -> None:
        self._file = Upload("", b"")
        self._text.show(None)
        self._answers.set_options({})

    def _read(self, file: Upload, options: ReaderArguments) -> None:
        dataset, start = self.state.data.dataset, self.state.value("start")

        def try_to_read(_: object) -> dict[str, Any] | ls.InputError:
            try:
                return new_rules.read_rule_file(file, dataset, start, **options)
            except ls.InputError as error:
                return error

        self._runner.submit(try_to_read, partial(self.run_action, self._finish, file))

    def _finish(self, file: Upload, outcome: dict[str, Any] | ls.InputError) -> None:
        self._clear_text()
        if isinstance(outcome, ls.InputError):
            self._file = file
            text, css = (
                (outcome.message.statement, "question") if outcome.answers else (explain(outcome), "error")
            )
            self._text.show(tag("div", text, css=css, role="alert"))
            self._answers.set_options(outcome.answers)
            return
        before, changes = self.state.settings(), new_rules.with_added(self.state, outcome)
        self._has_loaded = True
        self.controller.editor.change_rules("Load rules", **changes)
        self._text.show(notes(new_rules.describe_added(before, changes)))
