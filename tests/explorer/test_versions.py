"""Work is carried over to another version of a network on request, and versions are listed by date."""

import time
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope.settings import STEERING
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.result import SearchResult
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.state.versions import Version
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.entries import StudyEntry
from leidenscope_explorer.study.storage.listing import labelled_keys
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import workspace_of

TEAMS = {"a": "North", "b": "South", "c": "East", "d": "West"}


def staff(leaving=(), joining=(), columns=("team", "role", "hours")):
    """Return four cliques in a ring, a0 to a4 up to d0 to d4. A newcomer joins that of its letter."""
    graph = nx.relabel_nodes(nx.ring_of_cliques(4, 5), lambda node: f"{'abcd'[node // 5]}{node % 5}")
    graph.add_edges_from((node, f"{node[0]}{number}") for node in joining for number in range(5))
    for node, attributes in graph.nodes.items():
        values = {"team": TEAMS[node[0]], "role": "Lead" if node[1] == "0" else "Member", "hours": 10}
        attributes.update({name: values[name] for name in columns})
    graph.remove_nodes_from(leaving)
    return graph


def file(name, graph):
    return Snapshot.initial(Dataset(ls.as_network(graph), NetworkOrigin("file", name)))


def march(stores=None, **settings):
    page = HeadlessPage((stores or Stores()).of(), start=file("march.csv", staff()))
    return page.set(**{"min_size": 4, "max_size": 6} | settings)


def offer_for(page, snapshot):
    """Open a file, and return the question that the page asks, or None."""
    page.controller.opener.open(snapshot)
    page.until(lambda: page.state.data.key == snapshot.key and page.controller.snapshot.version.family)
    return page.controller.carrier.question


def carried_to(page, graph, name="april.csv"):
    page.controller.carrier.carry_over(offer_for(page, file(name, graph)).key)
    return page.settled()


def community_of(page, node):
    partition = page.state.current.partition
    return int(partition.labels[partition.network.nodes.index.get_loc(node)])


def restarted(stores, folder):
    stores.close()
    return Stores(autosave=Autosave(folder))


def test_next_month_starts_from_the_result_as_it_was_shown_even_after_restarts(tmp_path):
    stores = Stores(autosave=Autosave(tmp_path))
    page = march(stores, together=(("a4", "d3"),), seed=5)
    page.rename(community_of(page, "b0"), "Bees")
    page.controller.pick_color(page.state.current, community_of(page, "c0"), "#123456")
    page.controller.add_reference(ls.read_partition("team", page.state.data.dataset.network), "old.csv")
    result = page.settled().state.current
    titles = {node: result.community_names()[community_of(page, node)] for node in staff()}
    shown = {node: title.removeprefix("Community ") for node, title in titles.items()}
    stores = restarted(stores, tmp_path)
    [path] = tmp_path.iterdir()
    content = path.read_bytes()

    april = nx.Graph()  # with its nodes in another order
    april.add_nodes_from(reversed(list(staff(["b3"], ["c5", "b5"]).nodes(data=True))))
    april.add_edges_from(staff(["b3"], ["c5", "b5"]).edges)
    page = HeadlessPage(stores.of(), "?example=karate")
    question = offer_for(page, file("april.csv", april))
    assert (
        question.title.startswith("march.csv (") and question.difference == "2 nodes are new, and 1 has left."
    )
    stores = restarted(stores, tmp_path)
    page = HeadlessPage(stores.of(), page.address).settled()
    assert page.controller.carrier.question == question
    page.controller.carrier.carry_over(question.key)
    for is_restarted in (False, True):
        if is_restarted:
            stores = restarted(stores, tmp_path)
            page = HeadlessPage(stores.of(), page.address)
        state, carrier = page.settled().state, page.controller.carrier
        assert state.value("start") == tuple(map(shown.get, april))
        assert state.values("min_size", "max_size", "seed", "max_moves", "together", "reference_name") == {
            "min_size": 4,
            "max_size": 6,
            "seed": 5,
            "max_moves": "fewest",
            "together": (("a4", "d3"),),
            "reference_name": "old.csv",
        }
        assert state.current.partition.moves.empty and state.current.names[community_of(page, "b0")] == "Bees"
        assert state.current.coloring.colors[community_of(page, "c0")] == "#123456"
        assert carrier.question is None and carrier.carried.left == (("b3", titles["b3"]),)
    stores.close()
    assert path.read_bytes() == content


def test_rules_are_shortened_or_dropped_and_the_user_is_told_which():
    page = march(
        start="team",
        fixed=("a1", "a2", ("b1", "North")),
        locked=(("c0", "c1", "c2", "c3", "c4"), ("d0", "d1", "d2", "d3", "d4")),
        together=(("a0", "a2"), ("b0", "b2", "b3")),
        apart=(("a0", "b0"),),
        bounds=(("hours", None, None, 60), ("role", "Lead", 0, 1)),
    )
    page.rename(community_of(page, "a1"), "Arctic")
    carried_to(page, staff(["a2", "b3", "c4", "d3", "d4"], columns=["role"]))
    assert page.state.values("fixed", "locked", "together", "apart", "bounds") == {
        "fixed": ("a1", ("b1", "Arctic")),
        "locked": (("c0", "c1", "c2", "c3"),),
        "together": (("b0", "b2"),),
        "apart": (("a0", "b0"),),
        "bounds": (("role", "Lead", 0, 1),),
    }
    notes = page.controller.carrier.carried.notes
    assert "“hours”" in notes[2] and (*notes[:2], *notes[3:]) == (
        "Dropped “a0 and a2 together”, as a2 has left.",
        "Shortened “b0, b2 and b3 together”, as b3 has left.",
        "c4 has left “East”, which stays locked.",
        "Unlocked “West”, as d3 and d4 have left and its size of 3 is out of range.",
        "Dropped 1 locked node, as a2 has left.",
    )
    assert page.controller.carrier.other_start == ""  # the column is gone


def test_a_locked_team_whose_lead_has_left_is_unlocked():
    page = march(locked=(("c0", "c1", "c2", "c3", "c4"),), bounds=(("role", "Lead", 1, 2),), max_size=8)
    carried_to(page, staff(["c0"]))
    assert page.state.value("locked") is None and page.state.current.partition.in_range
    assert "does not have 1 to 2 of “role: Lead”" in page.controller.carrier.carried.notes[0]


def test_a_result_that_was_edited_by_hand_is_the_start_and_its_rules_keep_their_meaning():
    page = march(start="team", fixed=("a1", "b1"))
    network, settings = page.state.data.dataset.network, page.state.settings()
    teams = network.nodes["team"].to_dict() | {"a1": "South", "c2": "West"}
    partition, study = ls.evaluate(network, teams, **settings), page.controller.study
    edited = SearchResult("edited", settings, study.snapshot.names.coloring_for(partition, None))
    page.controller.store.update(study, replace(study.snapshot, results=(edited,)), urgent=True)
    carried_to(page, staff(joining=["a5"]))
    assert page.state.value("start") == (*teams.values(), None)
    assert page.state.current.partition.moves.to_numpy().tolist() == [["a1", "South", "North"]]


def test_the_new_files_own_column_can_be_the_start_instead():
    page = march(start="team", fixed=("a1", ("b1", "East"), ("c1", "West")))
    page.rename(community_of(page, "c1"), "Sunset")
    carrier = carried_to(page, staff(["a4"])).controller.carrier
    assert carrier.other_start == "team"
    carrier.start_from_column()
    assert "c1" in page.state.outcome.message and carrier.carried is None
    assert page.state.values("start", "fixed") == {"start": "team", "fixed": ("a1", ("b1", "East"))}
    assert page.settled().state.current.partition.moves["node"].tolist() == ["b1"]


def test_after_declining_it_can_still_be_carried_over_and_adds_to_what_was_done_since():
    page = march(apart=(("a1", "a2"),), bounds=(("role", "Lead", 1, 1),))
    key = offer_for(page, file("april.csv", staff(["d4"]))).key
    page.controller.carrier.decline()
    page = HeadlessPage(page.controller.store, page.address).settled()
    assert page.controller.carrier.question is None and page.state.value("start") is None
    assert [entry.family for entry in page.controller.store.entries()] == [key, key]
    page.set(min_size=4, max_size=6, apart=(("b1", "b2"),), bounds=(("role", "Lead", 0, 2),))
    page.rename(community_of(page, "d0"), "Since")
    page.controller.carrier.carry_over(key)
    assert page.settled().state.current.names[community_of(page, "d0")] == "Since"
    assert page.state.value("apart") == (("a1", "a2"), ("b1", "b2"))
    assert page.state.value("bounds") == (("role", "Lead", 0, 2),)


@pytest.mark.parametrize("is_scale_first", [False, True])
def test_the_carried_range_wins_over_the_best_scale(is_scale_first):
    page = march(min_size=9, max_size=11)
    question = offer_for(page, replace(file("april.csv", staff(["d4"])), wants_scale=True))
    page.controller.suggester.request()
    if is_scale_first:
        page.until(lambda: page.state.outcome.scales is not None)
    page.controller.carrier.carry_over(question.key)
    page.until(lambda: page.state.outcome.scales is not None).settled()
    for each in (page, HeadlessPage(page.controller.store, page.address).settled()):
        assert (each.state.options.min_size, each.state.options.max_size) == (9, 11)
        assert not each.state.outcome.start_note


def test_a_file_of_the_same_name_takes_the_range_at_once_and_is_offered_the_rest():
    page = march(start="team", max_moves=2)
    assert offer_for(page, file("march.csv", staff(["d4"])))
    assert page.settled().state.current and page.state.options.max_size == 6
    assert set(page.state.values(*STEERING).values()) == {None}


def test_the_newest_version_with_work_is_offered_until_it_is_forgotten():
    page = carried_to(march(start="team"), staff(["d4"]))
    april = page.state.data.key
    offer_for(page, file("glanced-at.csv", staff(["c4"])))
    page.controller.opener.resume(file("march.csv", staff()).key)
    assert offer_for(page.settled(), file("may.csv", staff(["d4", "b4"]))).key == april
    page.controller.store.forget(april)
    assert page.controller.carrier.question is None


def test_another_visitors_work_is_never_offered():
    stores = Stores(is_shared=True)
    march(stores, start="team")
    assert (
        offer_for(HeadlessPage(stores.of("another"), "?example=karate"), file("april.csv", staff())) is None
    )


def random_graph(seed, relabel=int):
    return nx.relabel_nodes(nx.gnm_random_graph(40, 120, seed), relabel)


def full_matrix(noise, seed):
    weights = np.random.default_rng(0).random((40, 40)) + noise * np.random.default_rng(seed).random((40, 40))
    return nx.from_numpy_array(np.triu(weights, 1))


def customer(node):
    return 7919 * node + 100_000


@pytest.mark.parametrize(
    ("earlier", "later", "is_offered"),
    [
        (random_graph(0), random_graph(1), False),
        (random_graph(0, "V{}".format), random_graph(1, "V{}".format), False),
        (nx.complete_graph(40), random_graph(1), False),
        (full_matrix(100, 1), full_matrix(100, 2), False),
        (full_matrix(0.5, 1), full_matrix(0.5, 2), True),
        (random_graph(0), nx.Graph(list(random_graph(0, str).edges)[20:]), True),
        (random_graph(0, customer), random_graph(1, customer), True),
        (random_graph(0), random_graph(0).subgraph(range(20)), False),
    ],
    ids=["0 to n", "V0 to Vn", "complete", "other weights", "like weights", "as text", "customers", "half"],
)
def test_ids_that_only_count_the_nodes_need_related_edges(earlier, later, is_offered, tmp_path, monkeypatch):
    stores = Stores(autosave=Autosave(tmp_path))
    stores.of().acquire(file("one.csv", earlier))
    stores = restarted(stores, tmp_path)
    monkeypatch.delattr(ls.Workspace, "open")  # looking for versions must not open them
    page = HeadlessPage(stores.of(), "?example=karate")
    assert bool(offer_for(page, file("other.csv", later))) == is_offered


def test_rules_take_the_new_spelling_of_their_nodes():
    page = HeadlessPage(Stores().of(), "?example=karate").set(apart=((0, 1),))
    assert page.controller.snapshot.has_user_data
    carried_to(page, nx.relabel_nodes(nx.karate_club_graph(), str))
    assert page.state.value("apart") == (("0", "1"),) and page.state.current.partition.moves.empty


def test_an_export_tells_nothing_of_work_that_was_not_carried_over():
    page = march()
    key = offer_for(page, file("april.csv", staff(["d4"]))).key
    page.set(apart=(("a1", "a2"),)).set(apart=None)
    view = str(workspace_of(page.controller.as_shown()).view)
    assert not any(text in view for text in (key, "march", "'d4'", "'a1'"))


def test_every_earlier_address_finds_its_rules_after_a_restart(tmp_path):
    stores = Stores(autosave=Autosave(tmp_path))
    page, visited = march(stores), {}
    steps = [{"apart": (("a0", node),)} for node in staff() if node != "a0"]
    steps += [{"start": tuple("xy" * 10)}, {"bounds": (("hours", None, 0.5, None),)}, dict.fromkeys(STEERING)]
    for changes in steps:
        page.state.update(**changes)  # with no time for a result
        visited[page.address] = page.state.values(*STEERING)
    store = restarted(stores, tmp_path).of()
    for address, steering in visited.items():
        page = HeadlessPage(store, address)
        assert page.state.values(*STEERING) == steering
        page.controller.close()


def test_rules_that_are_not_kept_are_a_reason_to_warn_on_leaving():
    page = HeadlessPage(Stores().of(), "?example=karate").set(max_size=12)
    store, controller = page.controller.store, page.controller
    assert not store.is_at_risk(controller.study)
    assert store.is_at_risk(page.set(apart=((0, 1),)).controller.study)
    controller.note_exported(controller.as_shown())
    assert not store.is_at_risk(controller.study)
    assert store.is_at_risk(page.set(start="club").controller.study)


def test_two_explorers_with_different_rules_each_keep_their_own(tmp_path):
    for pair in (("a0", "a1"), ("b0", "b1")):
        stores = Stores(autosave=Autosave(tmp_path))
        stores.of().acquire(Snapshot.initial(file("march.csv", staff()).dataset, apart=(pair,)))
        stores.close()
    assert [entry.n_rules for entry in Autosave(tmp_path).entries()] == [1, 1]


def test_a_link_with_a_node_that_the_network_lacks_is_refused():
    page = HeadlessPage(Stores().of(), "?example=karate&apart=[[0,99]]")
    assert "that the network lacks" in page.state.outcome.message


def test_versions_are_listed_together_newest_first_with_as_much_of_the_date_as_needed():
    def entry(name, family, *date):
        opened_at = time.mktime((2026, *date, 0, 0, 0, -1))
        snapshot = replace(file(name, staff()), key=f"{name}{date}", version=Version(opened_at, family))
        return StudyEntry.of(snapshot, time.time())

    entries = [
        entry("staff.csv", "staff", 3, 2, 9, 0),
        entry("other.csv", "other", 3, 9, 9, 0),
        entry("may.csv", "staff", 5, 4, 9, 0),
        entry("staff.csv", "staff", 4, 1, 9, 5),
        entry("staff.csv", "staff", 4, 1, 14, 30),
    ]
    assert [label for label, _ in labelled_keys(entries)] == [
        "may.csv (4 May 2026)",
        "staff.csv (1 Apr 2026, 14:30)",
        "staff.csv (1 Apr 2026, 09:05)",
        "staff.csv (2 Mar 2026)",
        "other.csv",
    ]


def test_a_versions_date_stays_when_it_is_used_again_after_a_restart(tmp_path):
    stores = Stores(autosave=Autosave(tmp_path))
    page = march(stores)
    [first] = stores.of().entries()
    stores = restarted(stores, tmp_path)
    HeadlessPage(stores.of(), page.address).set(seed=1)
    [later] = restarted(stores, tmp_path).of().entries()
    assert later.opened_at == first.opened_at < first.changed_at < later.changed_at


def test_edits_by_hand_are_carried_over_with_their_numbers_and_colours_and_that_can_be_undone():
    def looks():
        coloring, labels = page.state.current.coloring, page.state.current.partition.labels
        shown = zip(coloring.slots[labels], coloring.colors[labels], strict=True)
        return dict(zip(coloring.partition.network.nodes.index, shown, strict=True))

    page = march()
    page.controller.editor.move([4], community_of(page, "c0"))
    page.settled().controller.editor.lock_community(community_of(page, "d0"))
    page.settled().controller.note_exported(page.controller.as_shown())
    assert page.state.current.found_by == "edited"
    assert not page.controller.store.is_at_risk(page.controller.study)
    before = looks()
    del before["b3"]
    carried_to(page, staff(["b3"], ["a5"]))
    assert page.state.current.partition.moves.empty and before.items() <= looks().items()
    assert page.state.outcome.moved_from is None
    page.controller.editor.undo()
    assert page.settled().state.value("locked") is None and page.controller.carrier.carried is None
