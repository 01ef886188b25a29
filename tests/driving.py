"""Start the explorer, and use it in Chromium as a person would. The benchmarks do so too."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

import leidenscope as ls

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 90_000))  # enough for a first compilation on a busy machine
_QUIET_CHROMIUM = [
    *("--disable-background-networking", "--disable-component-update", "--disable-gpu"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.*",
]
# JavaScript for the colour of each node in the figure `m`: of its parcel on a surface, or else of its dot.
NODE_COLORS = """((nodes, parcels) => parcels?.data_source.get_length()
    ? parcels.glyph.fill_color.transform.palette.map(color => color.slice(0, 7))
    : Array.from(nodes.data_source.data.color)
)(...["nodes", "parcels"].map(layer => m.renderers.find(each => each.name == `${m.name}.${layer}`)))"""

expect.set_options(timeout=PATIENCE_MS)


def launch_chromium(playwright):
    """Launch the system's Chromium, or else Playwright's.

    The headless shell is preferred, as it opens a page in half the time.
    """
    installed = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))
    found = os.environ.get("CHROMIUM") or next(filter(None, installed), None)
    return playwright.chromium.launch(executable_path=found, args=_QUIET_CHROMIUM)


def detect(network, **options):
    """Call `ls.detect` with the page's default for `pieces`, which differs from the library's."""
    options.setdefault("pieces", "allow" if options.get("method") == "penalty" else "avoid")
    return ls.detect(network, **options)


def best_scale(network):
    """Return the range and the resolution at which the page starts on a new network with structure."""
    best = next(ls.suggest_ranges(network).itertuples())
    return {"min_size": best.min_size, "max_size": best.max_size, "resolution": best.resolution}


class Served:
    """An explorer that runs in a process of its own, with its `url` and all its `output` so far."""

    def __init__(self, process, log):
        self.process, self._log = process, log
        self.url = self.wait_for(r"http://\S+")[0]

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, pattern):
        """Wait until the output matches this pattern, and return the match."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not (match := re.search(pattern, self.output)):
            assert self.process.poll() is None and time.monotonic() < deadline, self.output
            time.sleep(0.02)
        return match


@contextmanager
def serving(
    *arguments,
    command=(sys.executable, "-m", "leidenscope_explorer"),
    options=("--no-browser", "--port", "0"),
    autosave=None,
    **popen,
):
    """Run the explorer with these arguments while the block lasts, and yield it as a `Served`.

    Work is saved in the folder `autosave`, or else in a temporary one. `popen` goes to `subprocess.Popen`.
    """
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log"
        popen["env"] = popen.get("env", os.environ) | {
            "LEIDENSCOPE_AUTOSAVE": str(autosave or Path(folder) / "work")
        }
        with log.open("w") as stream:
            process = subprocess.Popen(
                [*command, *map(str, arguments), *options], stdout=stream, stderr=stream, **popen
            )
        try:
            yield Served(process, log)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(20)
            finally:
                process.kill()


class Visitor:
    """One person with one page of the explorer, in a browser context of their own.

    Requests beyond loopback are blocked. They are listed in `problems`, together with any script error.

    Charts are found by the names of their Bokeh models. A figure has a name such as "network", and each of
    its layers one such as "network.nodes".
    """

    def __init__(self, browser, size=(1440, 900)):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        self.context.set_default_timeout(PATIENCE_MS)
        self.problems = []
        self.context.on("request", self._note_if_outside)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))

    def _note_if_outside(self, request):
        if re.match(r"https?://(?!127\.0\.0\.\d+[:/])", request.url):
            self.problems.append(f"asked for {request.url}")

    def open(self, url, query=""):
        """Load the page, and wait for its thorough result."""
        self.page.goto(url + query)
        return self.settled()

    def settled(self):
        """Wait until the page is connected and shows the thorough result."""
        expect(self.part("notice")).to_contain_text("Thorough result")
        self.page.wait_for_function("document.title.endsWith('– Leidenscope')")  # once it is connected
        expect(self.page.locator("#loader")).to_be_hidden()
        return self

    def part(self, css_class):
        """Locate a block of text by its CSS class, such as "notice" or "headline"."""
        return self.page.locator(f".{css_class} > div").first

    def click(self, text):
        """Click the first visible button whose label ends in this text."""
        self.page.locator("button", has_text=re.compile(rf"{re.escape(text)}$")).locator(
            "visible=true"
        ).first.click()

    def tab(self, name):
        self.page.locator("[role=tab]", has_text=name).click()

    def field(self, label):
        """Locate the visible input or drop-down with this label."""
        labels = self.page.locator("label", has_text=re.compile(rf"^{re.escape(label)}\s*$")).locator(
            "visible=true"
        )
        return labels.last.locator("..")

    def type(self, label, value):
        """Type a value into the box with this label, and press Enter."""
        box = self.field(label).locator("input")
        box.click()  # which waits while the page is disabled
        box.fill(str(value))
        box.press("Enter")
        box.blur()

    def choose(self, label, option):
        """Choose the first option with this text in the drop-down with this label."""
        self.field(label).locator("[role=combobox]").click()
        item = self.page.locator("li.MuiMenuItem-root", has_text=option).first
        item.click()
        expect(item).to_be_hidden()

    def open_file(self, name, content):
        """Upload a network, and open it as the preview has understood it."""
        self.upload("network-file", name, content)
        expect(self.part("preview")).to_contain_text(re.compile(f"{re.escape(name)}: .* nodes"))
        self.click("Open")
        expect(self.field("Network")).to_contain_text(name)
        expect(self.part("preview")).to_be_hidden()

    def cells(self, column, table="communities"):
        """Locate the cells of one column of a table, by the column's key and the table's CSS class."""
        return self.page.locator(f".{table} td[data-key='{column}']")

    def rename(self, community, text):
        """Type a name for a community in the Communities tab."""
        editor = self.cells("name").nth(community).locator("input")
        editor.click()
        editor.fill(text)
        editor.press("Enter")

    def unfold(self, title):
        self.page.get_by_text(title, exact=True).click()

    def upload(self, css_class, name, content):
        """Give a file to the upload button with this CSS class."""
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f".{css_class} input").set_input_files(file)

    def choose_figure(self, title):
        """Choose a figure in the export dialog, and wait until the files are named after it."""
        self.choose("Figure", title)
        named = json.dumps("_" + "-".join(title.lower().split()))
        self.page.wait_for_function(
            f"[...Bokeh.documents[0].all_models].some(model => model.data?.filename?.includes({named}))"
        )

    def close_dialog(self):
        self.page.get_by_label("close", exact=True).click()
        expect(self.page.get_by_role("dialog")).to_be_hidden()

    def download(self, label):
        """Click a download button, and return the file's bytes. Its name goes to `downloaded_name`."""
        with self.page.expect_download() as started:
            self.click(label)
        self.downloaded_name = started.value.suggested_filename
        return Path(started.value.path()).read_bytes()

    def serious_findings(self):
        """Return the serious accessibility faults that axe-core finds, once nothing is fading in."""
        from axe_playwright_python.sync_playwright import Axe

        # A focused button clips its ripple, but axe takes the whole disc for the background of nearby text.
        self.page.locator(".MuiTouchRipple-root").evaluate_all(
            "all => all.forEach(each => each.hidden = true)"
        )
        self.page.mouse.move(0, 0)
        self.page.wait_for_timeout(800)
        return [
            (finding["id"], node["html"][:200], node["failureSummary"])
            for finding in Axe().run(self.page).response["violations"]
            for node in finding["nodes"]
            if finding["impact"] in ("serious", "critical")
        ]

    def model(self, name, expression):
        """Evaluate JavaScript on `m`, the named Bokeh model as the browser has it."""
        return self.page.evaluate(_on_model(name, expression))

    def until(self, name, expression):
        """Wait until JavaScript on `m`, the named Bokeh model, is true."""
        self.page.wait_for_function(_on_model(name, expression), polling=100)

    def column(self, layer, name):
        """Return one column of the data that a chart's layer draws."""
        return self.model(layer, f"Array.from(m.data_source.data['{name}'] ?? [])")

    def filled(self, layer, length=None):
        """Wait until a chart's layer has any data, or exactly `length` rows."""
        self.until(layer, f"m.data_source.get_length() {'> 0' if length is None else f'== {length}'}")

    def screen_place(self, chart, x, y):
        """Return where a point of a chart's data is in the window."""
        self.until(chart, "Bokeh.index.find_one(m)?.has_finished() && m.inner_width > 20")
        return self.model(
            chart,
            f"""(view => {{
                const box = view.canvas_view.el.getBoundingClientRect(), {{x_scale, y_scale}} = view.frame
                return [box.left + x_scale.compute({x}), box.top + y_scale.compute({y})]
            }})(Bokeh.index.find_one(m))""",
        )

    def click_chart(self, chart, x, y):
        self.page.mouse.click(*self.screen_place(chart, x, y))

    def handle(self, slider, index=0):
        """Return the centre of a slider's handle in the window."""
        box = self.page.locator(f".{slider} .MuiSlider-thumb").nth(index).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def size_range(self):
        return [int(self.field(label).locator("input").input_value()) for label in ("Minimum", "Maximum")]

    def drawn_as(self, partition, chart="network"):
        """Wait until nodes share a colour exactly when they share a community, and return the colours."""
        first_of_its_community = np.unique(partition.labels, return_index=True)[1][partition.labels].tolist()
        same = f"(c => c.length && {first_of_its_community}.every((first, at) => c.indexOf(c[at]) == first))"
        self.until(chart, f"{same}({NODE_COLORS})")
        return self.colors(chart)

    def colors(self, chart="network"):
        """Return the colour of each node's dot, or of its parcel on a surface."""
        return np.array(self.model(chart, NODE_COLORS))

    def shows(self, partition):
        """Wait until the headline has this partition's figures."""
        sizes = partition.sizes
        figures = [f"{len(sizes):,}", f"{sizes.min():,.0f} to {sizes.max():,.0f}", f"{partition.quality:.3f}"]
        expect(self.page.locator(".headline .tile:nth-child(-n+5) .value")).to_have_text(
            [*figures, re.compile("."), re.compile(".")]
        )


def _on_model(name, expression):
    """Return a JavaScript function that evaluates the expression once the named model exists."""
    return f"() => (m => m && ({expression}))(window.Bokeh?.documents[0]?.get_model_by_name('{name}'))"
