"""A user who acts at random and keeps notes of their own, for a study or a browser to be checked against."""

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
OPENING_RANGES = {"karate": (15, 19), "les_miserables": (8, 16), "caves.csv": (3, 18), "grid.csv": (3, 18)}
RANGES = [(2, 30), (3, 8), (4, 12), (5, 20), (9, 25)]


@cache
def network_named(name):
    return ls.read_network(named_file(name, FILES[name])) if name in FILES else ls.load_example(name)


@cache
def best(name, smallest, largest):
    return ls.detect(network_named(name), min_size=smallest, max_size=largest, pieces="avoid")


@dataclass
class Notes:
    """What the user did on one network."""

    range: tuple[int, int]
    names: dict = field(default_factory=dict)  # members → text
    named_at: list = field(default_factory=list)  # ranges
    pins: list = field(default_factory=list)  # ranges
    colors: dict = field(default_factory=dict)  # labels → colours


class Player:
    """`page` starts on karate. It has a method for each action, and `check`, which returns the colours."""

    def __init__(self, page, seed):
        self.page, self.chance = page, random.Random(seed)
        self.notes, self.shown = {"karate": Notes(OPENING_RANGES["karate"])}, "karate"

    @property
    def here(self):
        return self.notes[self.shown]

    def play(self, actions):
        """Then returns to every place where a name was given."""
        self.check()
        for action in self.chance.sample(actions, len(actions)):
            getattr(self if hasattr(self, action) else self.page, action)()
            self.check()
        for name, notes in self.notes.items():
            self.switch(name)
            self.check()
            for size_range in set(notes.named_at):
                self.drag(size_range)
                self.check()

    def check(self):
        partition = best(self.shown, *self.here.range)
        names = {at: self.here.names.get(frozenset(each)) for at, each in enumerate(partition.communities)}
        pins = [f"{smallest} to {largest}, resolution 1" for smallest, largest in self.here.pins]
        colors = self.page.check(
            self.here.range, partition, {at: text for at, text in names.items() if text}, pins
        )
        assert colors == self.here.colors.setdefault(tuple(partition.labels), colors)

    def open(self):
        self.shown = self.chance.choice(list(FILES))
        self.notes.setdefault(self.shown, Notes(OPENING_RANGES[self.shown]))
        self.page.open(self.shown, FILES[self.shown])

    def switch(self, name=None):
        self.shown = name or self.chance.choice(
            [each for each in {**EXAMPLES, **self.notes} if each != self.shown]
        )
        self.notes.setdefault(self.shown, Notes(OPENING_RANGES[self.shown]))
        self.page.switch(EXAMPLES.get(self.shown, self.shown))

    def drag(self, size_range=None):
        self.here.range = size_range or self.chance.choice(RANGES)
        self.page.drag(*self.here.range)

    def rename(self):
        communities = best(self.shown, *self.here.range).communities
        community, text = self.chance.randrange(len(communities)), f"<b>Zoë {self.chance.randrange(10**6)}"
        self.here.names[frozenset(communities[community])] = text
        self.here.named_at.append(self.here.range)
        self.page.rename(community, text)

    def pin(self):
        if self.here.range not in self.here.pins:
            self.here.pins.append(self.here.range)
            self.page.pin()
