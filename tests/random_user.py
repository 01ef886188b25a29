"""A simulated user, who acts at random and checks after each action that the page shows what it should.

The user keeps independent notes of what they did, and computes each expected partition with the library.
The same user drives the page without a browser and the real one. `SteeringUser` edits and sets rules, where
no partition can be foretold, and checks what must hold of any.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import parse_qsl

import networkx as nx

import leidenscope as ls
from leidenscope.settings import STEERING
from oracles import named_file

FILES = {
    f"{name}.csv": nx.to_pandas_edgelist(graph)[["source", "target"]].to_csv(index=False)
    for name, graph in (
        ("caves", nx.connected_caveman_graph(6, 6)),
        ("grid", nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 7))),
    )
}
EXAMPLES = {"karate": "Karate club", "les_miserables": "Les Misérables"}
# The caves start at their suggested scale, whose resolution is 1. The grid has none.
INITIAL_RANGES = {"karate": (15, 19), "les_miserables": (8, 16), "caves.csv": (4, 8), "grid.csv": (3, 18)}
RANGES = [(2, 30), (3, 8), (4, 12), (5, 20), (9, 25)]


@cache
def network_named(name):
    return ls.read_network(named_file(name, FILES[name])) if name in FILES else ls.load_example(name)


@cache
def expected_partition(name, smallest, largest):
    """Return the partition that a page must end up showing for this network and range."""
    return ls.detect(network_named(name), min_size=smallest, max_size=largest, pieces="avoid")


@dataclass
class NetworkNotes:
    """What the user did on one network, and so expects to find there."""

    range: tuple[int, int]
    names: dict = field(default_factory=dict)  # each name, by the set of nodes that it was given to
    named_at: list = field(default_factory=list)  # the ranges at which names were given
    pins: list = field(default_factory=list)  # the ranges whose results were pinned
    colors: dict = field(default_factory=dict)  # the colours that each partition first had, by its labels


class RandomUser:
    """Acts on a `page`, which must start on the karate club.

    The page has a method for each action. Its method `check` asserts that it shows a given range, partition,
    names and pins, and returns the communities' colours.
    """

    def __init__(self, page, seed):
        self.page, self.rng = page, random.Random(seed)
        self.notes, self.shown = {"karate": NetworkNotes(INITIAL_RANGES["karate"])}, "karate"

    @property
    def current_notes(self):
        """The notes on the network on show."""
        return self.notes[self.shown]

    def perform(self, actions):
        """Take these actions in a random order, and then return to every range at which a name was given.

        An action is the name of a method: of this class if the notes have to follow it, or else of the page.
        """
        self.check()
        for action in self.rng.sample(actions, len(actions)):
            getattr(self if hasattr(self, action) else self.page, action)()
            self.check()
        for name, notes in self.notes.items():
            self.switch(name)
            self.check()
            for size_range in set(notes.named_at):
                self.drag(size_range)
                self.check()

    def check(self):
        partition = expected_partition(self.shown, *self.current_notes.range)
        names = {
            at: self.current_notes.names.get(frozenset(each)) for at, each in enumerate(partition.communities)
        }
        pins = [f"{smallest} to {largest}, resolution 1" for smallest, largest in self.current_notes.pins]
        colors = self.page.check(
            self.current_notes.range, partition, {at: text for at, text in names.items() if text}, pins
        )
        assert colors == self.current_notes.colors.setdefault(tuple(partition.labels), colors)

    def open(self):
        self.shown = self.rng.choice(list(FILES))
        self.notes.setdefault(self.shown, NetworkNotes(INITIAL_RANGES[self.shown]))
        self.page.open(self.shown, FILES[self.shown])

    def switch(self, name=None):
        self.shown = name or self.rng.choice(
            [each for each in {**EXAMPLES, **self.notes} if each != self.shown]
        )
        self.notes.setdefault(self.shown, NetworkNotes(INITIAL_RANGES[self.shown]))
        self.page.switch(EXAMPLES.get(self.shown, self.shown))

    def drag(self, size_range=None):
        self.current_notes.range = size_range or self.rng.choice(RANGES)
        self.page.drag(*self.current_notes.range)

    def rename(self):
        communities = expected_partition(self.shown, *self.current_notes.range).communities
        community, text = self.rng.randrange(len(communities)), f"<b>Zoë {self.rng.randrange(10**6)}"
        self.current_notes.names[frozenset(communities[community])] = text
        self.current_notes.named_at.append(self.current_notes.range)
        self.page.rename(community, text)

    def pin(self):
        if self.current_notes.range not in self.current_notes.pins:
            self.current_notes.pins.append(self.current_notes.range)
            self.page.pin()


def unmet_rules(result):
    """Return the options that a result on the page breaks, by plain sets and without the library's checks."""
    settings, nodes = result.settings, result.partition.network.nodes
    communities = result.partition.communities
    home = {node: at for at, members in enumerate(communities) for node in members}
    name_of = {node: result.partition.names[at] for node, at in home.items()}
    start = settings["start"]
    start = dict(zip(nodes.index, nodes[start] if isinstance(start, str) else start or (), strict=False))
    places = [
        entry if isinstance(entry, tuple) else (entry, start[entry]) for entry in settings["fixed"] or ()
    ]

    def is_within(members, column, category, least, most):
        values = nodes.loc[list(members), column]
        total = values.sum() if category is None else (values == category).sum()
        return (least is None or least <= total) and (most is None or total <= most)

    holds = {
        "range": all(settings["min_size"] <= len(each) <= settings["max_size"] for each in communities),
        "max_moves": not isinstance(settings["max_moves"], int)
        or sum(name_of[node] != name for node, name in start.items()) <= settings["max_moves"],
        "fixed": all(name_of[node] == name for node, name in places),
        "locked": all(set(ids) in communities for ids in settings["locked"] or ()),
        "together": all(len({home[node] for node in ids}) == 1 for ids in settings["together"] or ()),
        "apart": all(len({home[node] for node in ids}) == len(ids) for ids in settings["apart"] or ()),
        "bounds": all(is_within(each, *bound) for bound in settings["bounds"] or () for each in communities),
    }
    return [option for option, is_met in holds.items() if not is_met]


def what_is_shown(page):
    """Return all that a reload, or undoing and redoing, must bring back."""
    state = page.settled().state
    if state.outcome.refusal:
        return {"settings": state.settings()}
    result = state.current
    return {
        "settings": state.settings(),
        "found by": (result.found_by, result.is_by_hand),
        "labels": result.partition.labels.tolist(),
        "numbers": result.coloring.slots.tolist(),
        "colours": result.coloring.colors.tolist(),
        "names": dict(result.names),
    }


class SteeringUser:
    """Edits and sets rules on the karate club, in a page without a browser.

    `computer` has the `page`, and methods to `drag` its range, to `reload` it and to `restart` the server.
    """

    STEPS = (
        *("move", "move", "move_to_new", "lock_nodes", "unlock_nodes", "keep_together", "keep_apart"),
        *("lock_community", "unlock_community", "merge", "split", "repair", "repair", "repair"),
        *(
            "search_again",
            "keep_previous",
            "start_from",
            "limit_moves",
            "bound",
            "remove_rule",
            "remove_rule",
        ),
    )
    ACTIONS = (
        *STEPS,
        "change_range",
        "rename",
        "undo",
        "undo_and_redo",
        "back_and_forward",
        "reload",
        "restart",
    )

    def __init__(self, computer, seed):
        self.computer, self.rng = computer, random.Random(seed)
        self.graph = nx.karate_club_graph()
        self.before_steps = []  # what was shown before each step that this page can undo
        self.addresses = []  # each with what it showed
        self.seen = Counter()  # how often each kind of result was on show

    @property
    def state(self):
        return self.computer.page.state

    @property
    def editor(self):
        return self.computer.page.controller.editor

    def perform(self, actions):
        """Take these actions in a random order. Where an action cannot be taken, it must change nothing."""
        for action in self.rng.sample(actions, len(actions)):
            page = self.computer.page
            before, labels = what_is_shown(page), self.state.outcome.undo_labels
            self.addresses.append((page.address, before))
            try:
                getattr(self, action)()
            except ls.InputError:
                assert (what_is_shown(page), self.state.outcome.undo_labels) == (before, labels)
            self.check()
            if action in self.STEPS and what_is_shown(page) != before:
                self.before_steps.append(before)
                self.undo_and_redo()
            elif action in self.STEPS:
                self.before_steps.clear()  # It may or may not have counted as a step.
            if self.state.outcome.refusal:
                self.seen["refused"] += 1
                self.leave_refusal()

    def check(self):
        state = self.computer.page.settled().state
        assert not state.outcome.message
        if state.outcome.refusal:
            return
        result = state.current
        unmet = unmet_rules(result)
        assert result.partition.in_range == (unmet == []), unmet
        assert result.found_by == "edited" or unmet == []
        modularity = nx.community.modularity(self.graph, result.partition.communities, weight=None)
        assert abs(result.partition.modularity - modularity) < 1e-9
        self.seen["broken" if unmet else result.found_by] += 1

    def leave_refusal(self):
        self.editor.change_rules("Drop all rules", **dict.fromkeys(STEERING))
        self.before_steps.clear()
        self.computer.page.until(lambda: self.state.current and not self.state.outcome.refusal)
        self.check()

    def expect(self, shown):
        page = self.computer.page
        if "labels" in shown:  # An earlier refusal stays until a result has arrived.
            page.until(lambda: self.state.current and not self.state.outcome.refusal)
        assert what_is_shown(page) == shown

    def some_nodes(self, fewest=1):
        return self.rng.sample(range(len(self.graph)), self.rng.randint(fewest, 2))

    def some_community(self):
        return self.rng.randrange(len(self.state.current.partition.sizes))

    # Edits by hand.

    def move(self):
        nodes, target, before = self.some_nodes(), self.some_community(), self.state.current.coloring
        self.editor.move(nodes, target)
        after = self.computer.page.settled().state.current.coloring
        assert {after.identity_of(after.partition.labels[node]) for node in nodes} == {
            before.identity_of(target)
        }

    def move_to_new(self):
        self.editor.move(self.some_nodes(), None)

    def lock_nodes(self):
        self.editor.lock_nodes(self.some_nodes())

    def unlock_nodes(self):
        fixed = [entry[0] if isinstance(entry, tuple) else entry for entry in self.state.value("fixed") or ()]
        self.editor.unlock_nodes(fixed[:2] or [0])

    def keep_together(self):
        self.editor.keep_together(self.some_nodes(2))

    def keep_apart(self):
        self.editor.keep_apart(self.some_nodes(2))

    def lock_community(self):
        partition = self.state.current.partition
        self.editor.lock_community(self.some_community())
        assert self.computer.page.settled().state.current.partition.communities == partition.communities

    def unlock_community(self):
        locked = self.state.value("locked") or [[0]]
        self.editor.unlock_community(self.state.current.partition.labels[locked[0][0]])

    def merge(self):
        self.editor.merge(self.some_community(), self.some_community())

    def split(self):
        self.editor.split(self.some_community())

    def repair(self):
        self.editor.repair()
        state = self.computer.page.settled().state
        assert state.current.partition.in_range or state.outcome.edit_report.remedies is not None

    def search_again(self):
        if self.state.current.found_by == "edited":
            self.editor.search_again("Search again")
            state = self.computer.page.settled().state
            assert state.outcome.refusal or state.current.found_by == "thorough"

    def keep_previous(self):
        self.editor.keep_previous()

    # Other controls.

    def start_from(self):
        partition = self.state.current.partition
        start = self.rng.choice(["club", tuple(f"Team {label}" for label in partition.labels)])
        self.editor.change_rules("Start from", start=start)

    def limit_moves(self):
        limit = self.rng.choice([None, "fewest", 4, 20])
        self.editor.change_rules("Move at most", start=self.state.value("start") or "club", max_moves=limit)

    def bound(self):
        self.editor.change_rules("Add a bound", bounds={"club": {"Officer": (self.rng.choice([None, 1]), 9)}})

    def remove_rule(self):
        options = [
            name for name in ("fixed", "locked", "together", "apart", "bounds") if self.state.value(name)
        ]
        if options:
            name = self.rng.choice(options)
            self.editor.change_rules("Remove a rule", **{name: self.state.value(name)[1:] or None})

    def change_range(self):
        self.computer.drag(*self.rng.choice(RANGES))

    def rename(self):
        self.computer.page.rename(self.some_community(), f"Team {self.rng.randrange(10**6)}")
        self.addresses.clear()  # Names are no step, and they also apply to earlier results.
        self.before_steps.clear()

    # Going back.

    def undo(self):
        if self.before_steps:
            self.editor.undo()
            self.expect(self.before_steps.pop())

    def undo_and_redo(self):
        if self.before_steps:
            shown = what_is_shown(self.computer.page)
            self.editor.undo()
            self.expect(self.before_steps[-1])
            self.editor.redo()
            self.expect(shown)

    def back_and_forward(self):
        """Return to the latest other address, which shows what it last did, and then to this one."""
        page, here = self.computer.page, self.addresses[-1]
        earlier = [visit for visit in self.addresses if visit[0] != here[0] and "labels" in visit[1]]
        for address, shown in (*earlier[-1:], here):
            page.controller.opener.go_to(dict(parse_qsl(address[1:])))
            assert what_is_shown(page) == shown

    def reload(self):
        self._come_back(self.computer.reload)

    def restart(self):
        self._come_back(self.computer.restart)

    def _come_back(self, leave):
        shown = what_is_shown(self.computer.page)
        leave()
        self.expect(shown)
        self.before_steps.clear()
