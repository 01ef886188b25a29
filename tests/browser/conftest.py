"""Fixtures for the tests that use the explorer in Chromium. `driving.py` has the means to do so."""

import pytest
from playwright.sync_api import sync_playwright

from driving import Visitor, launch_chromium, serving


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="package")
def server():
    """One explorer for all tests. It is shared as in a classroom, so no test meets the work of another."""
    with serving("--host", "127.0.0.2") as served:
        yield served


@pytest.fixture
def new_visitor(browser):
    """Make visitors, and check afterwards that none had a script error or asked for anything outside."""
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
    """Open an address such as "?example=karate" as a new visitor. The server must log nothing meanwhile."""
    logged = len(server.output)
    yield lambda query="": new_visitor().open(server.url, query)
    assert server.output[logged:] == ""
