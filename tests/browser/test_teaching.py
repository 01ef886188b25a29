"""What the page has for teaching: lessons, the Steps tab, generated examples and tooltips."""

import re

from playwright.sync_api import expect

import leidenscope as ls
from driving import detect
from leidenscope.settings import OPTIONS
from leidenscope_explorer.study.state.lessons import lessons


def test_every_step_of_every_lesson_sets_the_controls_and_computes_its_figures(visit):
    visitor = visit("?example=karate")
    assert len(lessons()) == 4
    for lesson in lessons().values():
        visitor.page.locator("button", has_text="Lessons").click()
        visitor.page.locator("li", has_text=lesson.title).click()
        for number, step in enumerate(lesson.steps, 1):
            expect(visitor.part("lesson-text")).to_contain_text(f"{lesson.title}, {number} of")
            options = {name: value for name, value in step.changes.items() if name in OPTIONS}
            partition = detect(step.origin.load(), **options)
            visitor.settled().shows(partition)
            expect(visitor.part("lesson-text")).not_to_contain_text("…")
            if "{modularity}" in step.text:
                expect(visitor.part("lesson-text")).to_contain_text(f"{partition.modularity:.3f}")
            if number < len(lesson.steps):
                visitor.click("Next")
    visitor.click("Close")
    expect(visitor.part("lesson-text")).to_be_hidden()


def test_the_steps_tab_follows_the_trace_of_the_papers_penalty(visit, karate):
    visitor = visit("?example=karate&tab=Steps")
    partition = detect(karate, min_size=15, max_size=19, method="penalty")
    trace = partition.trace
    visitor.page.get_by_text("The paper's penalty only").click()
    visitor.until("trace-phi.points", f"m.data_source.data.y.at(-1) == {trace['phi'].iloc[-1]}")
    assert visitor.column("trace-violation.points", "y") == trace["violation"].tolist()
    visitor.settled().click_chart("trace-quality", 0, trace["quality"].iloc[0])
    expect(visitor.part("step")).to_contain_text("Leiden.")
    assert len(set(visitor.column("network.nodes", "color"))) == len(partition.at_step(0).sizes) == 4
    visitor.click("Later")
    expect(visitor.part("step")).to_contain_text("φ = 0.0001")


def test_an_examples_parameters_follow_the_link_and_every_control_has_a_tooltip(visit):
    visitor = visit("?example=ring_of_cliques&example_cliques=20")
    expect(visitor.part("network-notes")).to_contain_text("100 nodes")
    visitor.type("Clique size", 4)
    expect(visitor.page).to_have_url(re.compile("example_cliques=20&example_clique_size=4"))
    visitor.shows(
        detect(ls.load_example("ring_of_cliques", cliques=20, clique_size=4), min_size=2, max_size=6)
    )
    visitor.choose("Network", "Planted")
    expect(visitor.field("Reference")).to_contain_text("group")
    visitor.type("Mixing", 0.3)
    visitor.shows(detect(ls.load_example("planted_partition", mixing=0.3), min_size=58, max_size=70))

    visitor.unfold("Advanced")
    visitor.unfold("Suggest a range")
    expect(visitor.field("Seed")).to_be_visible()
    unexplained = """() => [...Bokeh.documents[0].all_models]
        .filter(model => model.data?.label && "description" in model.data.attributes)
        .filter(model => !model.data.description && !("expanded" in model.data.attributes))
        .map(model => model.data.label)"""
    assert visitor.page.evaluate(unexplained) == []
    # The opposite query shows that the first one does look at the controls.
    assert len(visitor.page.evaluate(unexplained.replace("!model", "model"))) > 25

    refused = visit("?example=planted_partition&example_n_nodes=1000000000")
    expect(refused.part("notice")).to_contain_text("n_nodes must be from 16 to 10000")
