"""The Chance tab, which repeats the search on rewired networks."""

from playwright.sync_api import expect

import leidenscope as ls
from driving import detect


def test_the_histogram_agrees_with_the_library_and_goes_when_a_setting_changes(visit, karate):
    def expect_histogram_for(max_size):
        answer = ls.against_chance(detect(karate, min_size=15, max_size=max_size, effort="quick"))
        expect(visitor.part("chance-caption")).to_contain_text(f"z = {answer.z:.1f}, p = {answer.p:.3g}")
        visitor.until("chance.observed", f"Math.abs(m.data_source.data.x0[0] - {answer.observed}) < 1e-9")
        lefts, rights, tops = (visitor.column("chance.nulls", name) for name in ("left", "right", "top"))
        assert sum(tops) == 99
        assert abs(lefts[0] - answer.nulls.min()) < 1.1 * (rights[0] - lefts[0])

    visitor = visit("?example=karate&tab=Chance")
    expect_histogram_for(19)
    expect(visitor.part("chance-verdict")).to_contain_text("correlations")
    visitor.type("Maximum", 16)  # which is impossible
    expect(visitor.part("chance-verdict")).to_contain_text("no result")
    expect(visitor.part("chance-caption")).not_to_contain_text("p =")
    assert visitor.column("chance.nulls", "top") == []
    visitor.type("Maximum", 17)
    expect_histogram_for(17)
    visitor.click("Export")
    visitor.choose_figure("Against chance")
    assert all(text in visitor.download("SVG") for text in (b"Modularity", b"Rewirings", b"p = 0.01"))
