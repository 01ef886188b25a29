"""The user's work survives reloads, Back and Forward, lost connections and crashes of the server."""

import json
import re
import time
import zipfile
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from driving import PATIENCE_MS, serving
from proxy import Proxy
from random_user import FILES, RandomUser, expected_partition


class BrowserPage:
    """The page on which a `RandomUser` acts: a real browser, connected through a proxy to its own server."""

    def __init__(self, visitor, folder, stack):
        self.visitor, self.page, self.folder, self._stack = visitor, visitor.page, folder, stack
        self.server = stack.enter_context(serving(autosave=folder))
        self.proxy = Proxy(self.server.url)
        stack.callback(self.proxy.close)
        self.connection_lost, self._last_name = self.page.locator("#connection-lost"), ""
        visitor.open(self.proxy.url, "?example=karate&tab=Communities")

    def open(self, name, content):
        self.visitor.open_file(name, content)

    def switch(self, title):
        self.visitor.choose("Network", title)
        expect(self.page).to_have_title(re.compile(f"^{re.escape(title)}"))

    def drag(self, smallest, largest):
        self.visitor.type("Minimum", smallest)
        self.visitor.type("Maximum", largest)

    def rename(self, community, text):
        self.visitor.rename(community, text)
        self.visitor.until("network.nodes", f"m.data_source.data.group.includes({json.dumps(text)})")
        self._last_name = json.dumps(text)

    def pin(self):
        self.visitor.click("Pin")
        expect(self.page.get_by_role("button", name="Pinned")).to_be_visible()

    def reload(self):
        self.page.reload()

    def pull_the_cable(self):
        self.proxy.unplug()
        self._expect_disabled()
        with self.page.expect_navigation():
            self.proxy.restore()

    def block_the_cable(self):
        self.proxy.block()
        self._expect_disabled()
        self.proxy.restore()
        expect(self.connection_lost).to_be_hidden()

    def kill_the_server(self):
        self._wait_until_saved()
        self.server.process.kill()
        self._expect_disabled()
        options = ("--no-browser", "--port", str(urlsplit(self.server.url).port))
        with self.page.expect_navigation():
            self.server = self._stack.enter_context(serving(autosave=self.folder, options=options))

    def check(self, size_range, partition, names, pins):
        """Assert that the page shows what the user expects, and return the nodes' colours."""
        visitor = self.visitor
        expect(self.page).to_have_url(re.compile("min_size={}&max_size={}\\b".format(*size_range)))
        visitor.settled().shows(partition)
        assert visitor.size_range() == list(size_range)
        visitor.tab("Communities")
        expect(visitor.cells("size")).to_have_text([*map(str, partition.sizes)])
        for community, text in names.items():
            expect(visitor.cells("name").nth(community).locator("input")).to_have_value(text)
        return visitor.drawn_as(partition).tolist()

    def pins(self):
        """Return the titles of the pins that the Compare tab lists."""
        self.visitor.tab("Compare")
        self.visitor.field("Right").locator("[role=combobox]").click()
        options = self.page.locator("li.MuiMenuItem-root").locator("visible=true")
        expect(options).not_to_have_count(0)
        return [text.removeprefix("Pinned: ") for text in options.all_inner_texts() if "Pinned" in text]

    def _expect_disabled(self):
        """Assert that the page says that it has lost the server, and takes no input."""
        expect(self.connection_lost).to_be_visible()
        box = self.visitor.field("Maximum").locator("input")
        shown = box.input_value()
        box.focus()
        self.page.keyboard.type("8\n")
        assert box.input_value() == shown

    def _wait_until_saved(self):
        """Wait until the latest name is on disk, and with it all that came before."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self._last_name not in self._saved_text():
            assert time.monotonic() < deadline
            time.sleep(0.1)

    def _saved_text(self):
        return "".join(
            zipfile.Path(path, "leidenscope.json").read_text() for path in self.folder.glob("*.leidenscope")
        )


class CarefulUser(RandomUser):
    """A crash may lose the last moment's work. A new name lets the test tell when all of it is saved."""

    def kill_the_server(self):
        self.rename()
        self.page.kill_the_server()


def test_nothing_is_lost_and_nothing_is_stale_through_reloads_cuts_and_crashes(new_visitor, tmp_path):
    with ExitStack() as stack:
        page = BrowserPage(new_visitor(), tmp_path, stack)
        user = CarefulUser(page, seed=3)
        actions = 2 * ["open", "switch", "drag", "rename", "pin"]
        user.perform([*actions, "drag", "reload", "pull_the_cable", "block_the_cable", "kill_the_server"])
        user.switch(max(user.notes, key=lambda name: len(user.notes[name].pins)))
        assert (
            page.pins() == [f"{low} to {high}, resolution 1" for low, high in user.current_notes.pins] != []
        )


def test_back_and_forward_keep_the_page_and_the_address_in_agreement(visit):
    visitor = visit("?example=karate")
    page = visitor.page
    # The network and the range after each of four steps. Then come three back, a reload, and three forward.
    states = [("karate", 15, 19), ("karate", 3, 19), ("caves.csv", 4, 8), ("caves.csv", 4, 18)]
    steps = [
        lambda: None,
        lambda: visitor.type("Minimum", 3),
        lambda: visitor.open_file("caves.csv", FILES["caves.csv"]),
        lambda: visitor.type("Maximum", 18),
    ]
    steps += 3 * [page.go_back] + [page.reload] + 3 * [page.go_forward]
    for step, state in zip(steps, [*states, *states[2::-1], *states], strict=True):
        step()
        visitor.shows(expected_partition(*state))
        expect(page).to_have_url(re.compile("min_size={}&max_size={}$".format(*state[1:])))
        for label, size in zip(("Minimum", "Maximum"), state[1:], strict=True):
            expect(visitor.field(label).locator("input")).to_have_value(str(size))
        visitor.settled()
        page.wait_for_timeout(500)  # changes in quick succession share one entry

    stranger = visit("?" + urlsplit(page.url).query)
    expect(stranger.part("notice")).to_contain_text("not kept here")
    visitor.click("while the server has room…")
    expect(page.locator(".kept-entry").first).to_contain_text("caves.csv")
    visitor.click("Forget")
    visitor.click("Forget it for good")
    expect(visitor.field("Network")).to_contain_text("Brain")
    expect(page.locator(".kept-entry", has_text="caves.csv")).to_have_count(0)


@pytest.mark.parametrize("is_exported", [False, True])
def test_leaving_warns_where_work_is_not_saved(new_visitor, unsaved_server, is_exported):
    visitor, warnings = new_visitor().open(unsaved_server.url, "?example=karate&tab=Communities"), []
    visitor.page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    visitor.rename(0, f"Mine {is_exported}")
    visitor.until("connection", "m.at_risk")
    if is_exported:
        visitor.click("Export")
        assert visitor.download("Workspace")[:2] == b"PK"
        visitor.until("connection", "!m.at_risk")
    visitor.page.reload()
    assert warnings == ([] if is_exported else ["beforeunload"])
    expect(visitor.cells("name").first.locator("input")).to_have_value(f"Mine {is_exported}")


@pytest.fixture(scope="module")
def unsaved_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unused")
    with serving("karate", "--no-autosave", autosave=folder) as server:
        yield server
    assert list(folder.iterdir()) == []


def test_a_slow_browser_skips_the_results_that_are_outdated(visit):
    visitor = visit("?example=les_miserables")
    # It stops confirming what it has drawn, as if it were busy, while the settings go on changing.
    visitor.model(
        "connection",
        """(window.draw = requestAnimationFrame, window.due = [],
            window.requestAnimationFrame = callback => due.push(callback), 1)""",
    )
    box = visitor.field("Maximum").locator("input")
    for largest in range(17, 31):
        box.evaluate("box => box.onkeydown(new KeyboardEvent('keydown', {key: 'ArrowUp'}))")
        expect(box).to_have_value(str(largest))
    assert visitor.model("connection", "m.sent - m.seen") <= 3
    visitor.page.evaluate("window.requestAnimationFrame = draw; due.forEach(callback => draw(callback))")
    visitor.settled().shows(expected_partition("les_miserables", 8, 30))
