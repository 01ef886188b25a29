"""The JavaScript patches, on a small page of their own.

Where a patch fixes a fault, the same steps must show that fault without it. Once they do not, it can go.
"""

import json
from contextlib import closing
from queue import SimpleQueue
from types import SimpleNamespace

import numpy as np
import panel as pn
import panel_material_ui as pmui
import pytest
from bokeh.plotting import figure
from playwright.sync_api import expect

from driving import PATIENCE_MS, Visitor
from leidenscope_explorer.patches import browser_patches
from leidenscope_explorer.patches.panel_material_ui import unlink_busy_flag
from leidenscope_explorer.serving import server
from leidenscope_explorer.serving.sharing import Listener
from leidenscope_explorer.study.storage.store import Stores

# React runs each of its tasks from a message channel. While `held` is a list, they wait there for the test.
HOLD_REACT = """
const {set} = Object.getOwnPropertyDescriptor(MessagePort.prototype, "onmessage")
Object.defineProperty(MessagePort.prototype, "onmessage", {
    set(run) { set.call(this, event => window.held ? held.push(() => run(event)) : run(event)) },
})
"""
WATCH_SOCKET = """
window.failedUpdates = 0
bokehInternals.watchSocket({
    onCreate(socket) { window.socket = socket },
    onFailedUpdate() { failedUpdates++ },
})
"""
# React goes on to its effects in the same task unless 5 ms have passed, so the clock jumps once it has drawn.
SLOW_DRAWING = """(element, text) => {
    const now = performance.now.bind(performance)
    performance.now = () => now() + (element.textContent === text ? 10 : 0)
}"""
RELEASE_REACT = "delete performance.now; const tasks = held; held = null; for (const run of tasks) run()"
# Leave one of the shapes, and paint at each step of loading that, as a change of layout might.
PAINT_WHILE_LOADING = """(async (plot, layer) => {
    const errors = []
    layer.data_source.setv({data: {xs: [[0, 1, 1]], ys: [[0, 0, 1]]}}, {sync: false})
    for (let step = 0; step < 100; step++) {
        try {
            plot.views.get_one(layer).paint(plot.canvas_view.primary.ctx)
        } catch (error) {
            errors.push(String(error))
        }
        await null
    }
    return errors
})(Bokeh.index.find_one(m), m.renderers[0])"""

# Lay out the page while a new plot is being built, as a change elsewhere in the page might.
LAY_OUT_WHILE_BUILDING = """(async () => {
    const errors = [], plot = new m.constructor()
    const view = new plot.default_view({model: plot, parent: null})
    view.initialize()
    for (const step of ["_measure_layout", "_after_layout"]) {
        try {
            view[step]()
        } catch (error) {
            errors.push(String(error))
        }
    }
    return errors
})()"""


@pytest.fixture(scope="module")
def open_page(browser):
    """Returns a function that opens the small page, with or without the patches."""
    built = SimpleQueue()

    def build_page(stores, start):
        select, button = pmui.Select(label="Letter", options=list("abcdefg")), pmui.Button(label="Done")
        plot = figure(name="plot", width=300, height=200)
        plot.patches([[0, 1, 1]] * 5, [[0, 0, 1]] * 5)
        plot.image_rgba([np.ones((2, 3), np.uint32)], x=0, y=0, dw=1, dh=1)
        values, clicks = [], SimpleQueue()
        select.param.watch(lambda event: values.append(event.new), "value")
        button.on_click(clicks.put)
        built.put({"document": pn.state.curdoc, "select": select, "values": values, "clicks": clicks})
        page = pmui.Page(main=[select, button, plot])
        unlink_busy_flag(page)  # as the explorer does, or one page's work writes to the other's document
        return page

    def open_page(is_patched):
        visitor = Visitor(browser)
        script = f"{HOLD_REACT};{browser_patches()};{WATCH_SOCKET}" if is_patched else HOLD_REACT
        visitor.page.add_init_script(f"if (window === top) {{ {script} }}")  # and not in helper frames
        visitor.page.goto(listener.url)
        visitor.until("plot", "m.document.is_idle && m.inner_width > 20")
        return SimpleNamespace(visitor=visitor, **built.get())

    listener, earlier_contexts = Listener.open("127.0.0.1", 0), browser.contexts
    with pytest.MonkeyPatch.context() as monkeypatch, closing(server.Server(Stores(), None, listener)):
        monkeypatch.setattr(server, "build_page", build_page)
        yield open_page
        for context in set(browser.contexts) - set(earlier_contexts):
            context.close()


@pytest.fixture(scope="module")
def patched(open_page):
    page = open_page(is_patched=True)
    yield page
    assert page.visitor.problems == []


@pytest.fixture(scope="module")
def unpatched(open_page):
    return open_page(is_patched=False)


def send_from_server(page, value):
    """Set the drop-down on the server, and wait until the browser's model has the value."""
    page.document.add_next_tick_callback(lambda: setattr(page.select, "value", value))
    page.visitor.until("plot", f"[...m.document.all_models].some(each => each.data?.value === '{value}')")


def send_two_values(page, first, second, delay_ms=0):
    """Have `second` arrive after React has drawn `first`, but before it has run the effects of that."""
    tab, shown = page.visitor.page, page.visitor.field("Letter").locator("[role=combobox]")
    page.values.clear()
    tab.evaluate("window.held = []")
    shown.evaluate(SLOW_DRAWING, first)
    send_from_server(page, first)
    while shown.inner_text() != first:
        tab.wait_for_function("held.length > 0")
        tab.evaluate("held.shift()()")
    send_from_server(page, second)
    tab.wait_for_timeout(delay_ms)
    tab.evaluate(f"() => {{ {RELEASE_REACT} }}")


def values_on_server(page):
    """Return the values that the drop-down has had, once the server has handled all that the browser sent."""
    page.visitor.click("Done")
    page.clicks.get(timeout=PATIENCE_MS / 1000)
    # Panel applies a widget's changes after a delay of 50 ms, so a longer one that starts later ends later.
    page.document.add_timeout_callback(lambda: page.clicks.put(None), 100)
    page.clicks.get(timeout=PATIENCE_MS / 1000)
    return page.values


@pytest.mark.parametrize(("first", "second", "delay_ms"), [("b", "c", 0), ("d", "e", 1200)])
def test_values_from_the_server_never_come_back_as_input(patched, first, second, delay_ms):
    send_two_values(patched, first, second, delay_ms)
    expect(patched.visitor.field("Letter").locator("[role=combobox]")).to_have_text(second)
    assert values_on_server(patched) == [first, second]


def test_without_the_patch_a_value_from_the_server_comes_back(unpatched):
    send_two_values(unpatched, "b", "c")
    assert values_on_server(unpatched)[:3] == ["b", "c", "b"]


def test_a_user_may_choose_a_value_that_the_server_has_just_sent(patched):
    patched.values.clear()
    patched.visitor.field("Letter").locator("[role=combobox]").click()
    item = patched.visitor.page.locator("li.MuiMenuItem-root", has_text="f").element_handle()
    patched.visitor.page.evaluate("window.held = []")  # React never draws the first value.
    send_from_server(patched, "f")
    send_from_server(patched, "g")
    item.evaluate(f"item => {{ item.click(); {RELEASE_REACT} }}")
    assert values_on_server(patched) == ["f", "g", "f"]


def test_a_layer_is_not_painted_while_its_data_is_half_loaded(patched, unpatched):
    assert unpatched.visitor.model("plot", PAINT_WHILE_LOADING) != []
    assert patched.visitor.model("plot", PAINT_WHILE_LOADING) == []


def test_a_plot_is_not_laid_out_before_it_is_built(patched, unpatched):
    assert "top_panel" in " ".join(unpatched.visitor.model("plot", LAY_OUT_WHILE_BUILDING))
    assert patched.visitor.model("plot", LAY_OUT_WHILE_BUILDING) == []


def test_the_server_answers_a_ping(patched):
    patched.visitor.page.evaluate("""() => {
        socket.addEventListener("message", ({data}) => { window.isAnswered ||= /INFO-REPLY/.test(data) })
        bokehInternals.ping(socket)
    }""")
    patched.visitor.page.wait_for_function("window.isAnswered")


def test_a_zoomed_range_stays_until_it_is_reset(patched):
    visitor = patched.visitor
    visitor.model("plot", "bokehInternals.zoomRange(m.x_range, 0.25, 0.5)")
    visitor.model("plot", "Bokeh.index.find_one(m)._range_manager.update_dataranges()")
    assert visitor.model("plot", "[m.x_range.start, m.x_range.end]") == [0.25, 0.5]
    visitor.model("plot", "m.reset.emit()")
    visitor.until("plot", "m.x_range.start < 0.25")


def test_a_change_without_sync_is_seen_in_the_browser_only(patched):
    patched.visitor.model("plot", "bokehInternals.onChange(m, 'tags', () => { window.tags = m.tags })")
    patched.visitor.model("plot", "bokehInternals.setWithoutSync(m, {tags: [1]})")
    values_on_server(patched)
    assert patched.visitor.page.evaluate("tags") == [1]
    assert patched.document.get_model_by_name("plot").tags == []


def test_the_frame_an_image_and_the_roots_are_found(patched):
    visitor = patched.visitor
    size = visitor.model("plot", "(size => [size.width, size.height])(bokehInternals.frameSize(m))")
    assert size == visitor.model("plot", "[m.inner_width, m.inner_height]")
    zeros = "bokehInternals.zerosLike(m.renderers[1].data_source.data.image[0])"
    assert visitor.model("plot", f"[{zeros}.shape, [...{zeros}]]") == [[2, 3], [0] * 6]
    assert visitor.page.evaluate("bokehInternals.rootElements().length") > 0


def test_an_update_that_fails_is_reported(patched):
    visitor = patched.visitor
    plot_id = visitor.model("plot", "m.id")
    update = {"events": [{"kind": "ModelChanged", "model": {"id": plot_id}, "attr": "unknown", "new": 1}]}
    with visitor.page.expect_event("pageerror"):
        for part in ({"msgid": "1", "msgtype": "PATCH-DOC"}, {}, update):
            visitor.page.evaluate(
                "data => socket.dispatchEvent(new MessageEvent('message', {data}))", json.dumps(part)
            )
    assert visitor.page.evaluate("failedUpdates") == 1
    assert "setv" in visitor.problems.pop()
