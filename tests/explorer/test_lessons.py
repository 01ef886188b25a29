"""What the lessons claim in words must be true of the results that they show."""

import numpy as np
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.state.lessons import lessons, placeholder_values
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.store import Stores


def steps_of(lesson):
    """Go through a lesson in one page, and yield that page and its result at each step."""
    page = HeadlessPage(Stores().of(), "?example=karate")
    for index, step in enumerate(lessons()[lesson].steps):
        page.controller.opener.open_example(
            step.origin, {**step.changes, "lesson": lesson, "lesson_step": index}, from_defaults=True
        )
        assert step.is_on_show(page.settled().state) and "…" not in step.text_for(page.state)
        yield page, page.state.outcome.result


def test_what_modularity_rewards():
    whole, halves, free, pairs = results = [result for _, result in steps_of("1-modularity")]
    assert [len(each.partition.sizes) for each in (whole, halves, pairs)] == [1, 2, 17]
    assert max(results, key=lambda each: each.partition.modularity) is free
    assert placeholder_values(free)["inside"] < placeholder_values(halves)["inside"]


@pytest.mark.slow
def test_the_resolution_limit():
    small, large, finer, ranged = (result for _, result in steps_of("2-resolution-limit"))
    assert len(large.partition.sizes) < 50 == len(finer.partition.sizes) == len(ranged.partition.sizes)
    assert small.ami > 0.999 and large.partition.modularity > large.reference.partition.modularity


@pytest.mark.slow
def test_resolution_does_not_control_sizes(brain):
    default, higher, *_ = (result.partition.sizes for _, result in steps_of("3-spread-of-sizes"))
    assert higher.mean() < default.mean() and not 20 <= higher.min() <= higher.max() <= 40
    swept = ls.sweep_resolution(brain, np.geomspace(0.1, 100, 28).round(6))
    assert swept.query("size_min >= 20 and size_max <= 40").empty


@pytest.mark.slow
def test_detectability_and_that_the_text_changes_with_the_network():
    pages, (easy, harder, past, last, tested) = zip(*steps_of("4-detectability"), strict=True)
    assert easy.ami > 0.9 and harder.ami > harder.plain_ami and len(harder.plain.slots) > 2 and past.ami < 0.1
    assert float(placeholder_values(past)["detectability_limit"]) < 0.4
    assert last.partition.modularity > last.reference.partition.modularity + 0.001
    *_, step, final = lessons()["4-detectability"].steps
    assert tested.partition.settings["effort"] == final.changes["chance_effort"]
    assert ls.against_chance(tested.partition, nulls=5).p > 0.2
    assert ls.against_chance(harder.partition, nulls=3).z > 5
    page = pages[0].set(color_by="stability")
    assert "above the planted" in step.text_for(page.state)
    page.controller.opener.open_example(
        NetworkOrigin("example", "planted_partition", {"n_nodes": 256, "mixing": 0.05}), step.changes
    )
    text = step.text_for(page.settled().state)
    assert "above" not in text and f"{page.state.outcome.result.partition.modularity:.3f}" in text
