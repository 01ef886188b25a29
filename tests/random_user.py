"""A simulated user, who acts at random and checks after each action that the page shows what it should.

The user keeps independent notes of what they did, and computes each expected partition with the library.
The same user drives the page without a browser and the real one.
"""

import random
from dataclasses import dataclass, field
from functools import cache

import networkx as nx

import leidenscope as ls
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
