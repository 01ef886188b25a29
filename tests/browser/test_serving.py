import networkx as nx
from playwright.sync_api import expect

from driving import detect, serving
from leidenscope_explorer import explore
from leidenscope_explorer.views.sizes import SizesView


def test_a_password_guards_the_page(new_visitor, karate):
    with serving("karate", "--host", "127.0.0.2", "--password", "chalk") as server:
        visitor = new_visitor()
        visitor.page.goto(server.url + "?example=karate&min_size=8&max_size=9")
        for password, alerts in (("cheese", 0), ("chalk", 1)):  # The second try follows a wrong one.
            assert "/login" in visitor.page.url
            expect(visitor.page.get_by_role("alert")).to_have_count(alerts)
            visitor.page.locator("[name=password]").fill(password)
            with visitor.page.expect_navigation():
                visitor.page.keyboard.press("Enter")
        visitor.shows(detect(karate, min_size=8, max_size=9))


def test_a_graph_in_memory_shows_inline_and_a_failing_view_leaves_the_rest_working(new_visitor, monkeypatch):
    graph, draw = nx.grid_2d_graph(6, 6), SizesView._draw

    def fail_at_twelve(view):
        result = view.state.outcome.result
        if result and result.settings["max_size"] == 12:
            raise RuntimeError("/a/private/path")
        draw(view)

    monkeypatch.setattr(SizesView, "_draw", fail_at_twelve)
    explorer, visitor = explore(graph, min_size=4, max_size=9), new_visitor()
    try:
        visitor.page.set_content(explorer._repr_html_())
        visitor.page = visitor.page.locator("iframe").element_handle().content_frame()
        visitor.settled().shows(detect(graph, min_size=4, max_size=9))
        visitor.type("Maximum", 12)
        expect(visitor.part("view-error")).to_contain_text("Something went wrong here (RuntimeError)")
        expect(visitor.part("view-error")).not_to_contain_text("private")
        visitor.shows(detect(graph, min_size=4, max_size=12))
        visitor.type("Maximum", 18)
        expect(visitor.part("view-error")).to_be_hidden()
    finally:
        explorer.close()
