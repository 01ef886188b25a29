"""A class of thirty on one server: whether every page gets the right result, and the server's memory."""

import time
from collections.abc import Iterator
from typing import Any

import psutil
from playwright.sync_api import sync_playwright
from tests.driving import Visitor, detect, launch_chromium, serving

import leidenscope as ls

from .measuring import BenchmarkRun

_SHARED_HOST = ("--host", "127.0.0.2")
_PAGES, _SECONDS = 30, 120
_ROUNDS, _PAGES_PER_ROUND = 6, 5
_IDLE_CPU_PERCENT = 30
_RELEASE_SECONDS = 70  # the server keeps a closed page for a minute
# Each page presses an arrow key on the maximum's handle by itself, so that all move at once.
_KEEP_PRESSING_KEYS = """handle => {
    let presses = 0
    window.keyTimer = setInterval(() => {
        const key = presses++ % 16 < 8 ? "ArrowRight" : "ArrowLeft"
        handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true, cancelable: true}))
    }, 1000)
    window.results = 0
    Bokeh.documents[0].get_model_by_name("sizes.bars").data_source.properties.data.change
        .connect(() => { window.results++ })
}"""


def measure(run: BenchmarkRun) -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        with serving(*_SHARED_HOST) as server:
            run.report("classroom-memory", _memory_by_round(browser, server))
        with serving(*_SHARED_HOST) as server:
            run.report("classroom", [_simulate_class(browser, server)])


def _megabytes(server: Any) -> float:
    return float(psutil.Process(server.process.pid).memory_info().rss / 1e6)


def _memory_by_round(browser: Any, server: Any) -> Iterator[dict[str, Any]]:
    """Open and close a few pages again and again, and yield the server's memory in each round."""
    for number in range(1, _ROUNDS + 1):
        visitors = [Visitor(browser).open(server.url) for _ in range(_PAGES_PER_ROUND)]
        for at, visitor in enumerate(visitors):
            visitor.type("Maximum", 60 + at)
            visitor.filled("network.parcels")
        while_open = _megabytes(server)
        for visitor in visitors:
            visitor.context.close()
        time.sleep(_RELEASE_SECONDS)
        yield {"round": number, "megabytes_open": while_open, "megabytes_closed": _megabytes(server)}


def _simulate_class(browser: Any, server: Any) -> dict[str, Any]:
    """Let all pages move their sliders at once, and then check that each shows the result for its range."""
    brain, logged = ls.load_example("brain"), len(server.output)
    query = "?example=brain&min_size={}&max_size=74"
    visitors = [Visitor(browser).open(server.url, query.format(5 + at)) for at in range(_PAGES)]
    for visitor in visitors:
        visitor.filled("sizes.bars")
        visitor.page.locator(".size-slider input").nth(1).evaluate(_KEEP_PRESSING_KEYS)
    time.sleep(_SECONDS)
    for visitor in visitors:
        visitor.page.evaluate("clearInterval(keyTimer)")
    stopped, n_correct = time.perf_counter(), 0
    # Thirty browsers on one machine fall far behind their server.
    while psutil.cpu_percent(2.0) > _IDLE_CPU_PERCENT:
        pass
    caught_up = time.perf_counter() - stopped
    for at, visitor in enumerate(visitors):
        largest = visitor.settled().size_range()[1]
        visitor.shows(detect(brain, min_size=5 + at, max_size=largest))
        n_correct += 1
    return {
        "pages_right": f"{n_correct} of {_PAGES}",
        "fewest_results_shown": min(visitor.page.evaluate("results") for visitor in visitors),
        "seconds_to_finish_all": caught_up,
        "page_errors": sum(len(visitor.problems) for visitor in visitors),
        "server_log": server.output[logged:][:2000],
        "megabytes": _megabytes(server),
    }
