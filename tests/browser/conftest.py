import pytest
from playwright.sync_api import sync_playwright

from driving import Visitor, launch_chromium, serving


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="package")
def server():
    """Shared, as with a class, so that no test meets the work of another."""
    with serving("--host", "127.0.0.2") as served:
        yield served


@pytest.fixture
def new_visitor(browser):
    """Makes pages, and checks afterwards that none had a script error or asked for anything outside."""
    visitors = []

    def make(**options):
        visitors.append(Visitor(browser, **options))
        return visitors[-1]

    yield make
    for visitor in visitors:
        visitor.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture
def visit(new_visitor, server):
    logged = len(server.output)
    yield lambda query="": new_visitor().open(server.url, query)
    assert server.output[logged:] == ""
