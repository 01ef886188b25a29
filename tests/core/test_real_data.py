"""Extra checks on data that may not be redistributed; LEIDENSCOPE_DATA names its folder."""

import pandas as pd

import leidenscope as ls
from oracles import DATA, needs_data

pytestmark = needs_data


def test_budapest_has_four_communities_plain_and_six_in_the_papers_range():
    network = ls.read_network(DATA / "networks/budapest", weight=None)
    assert len(ls.detect(network).sizes) == 4
    constrained = ls.detect(network, min_size=43, max_size=187)
    assert len(constrained.sizes) == 6
    assert constrained.modularity >= 0.595


def test_every_case_ends_in_range():
    for case in pd.read_csv(DATA / "cases.tsv", sep="\t").itertuples():
        network = ls.read_network(DATA / "networks" / case.network, weight=None)
        labels = ls.detect(network, min_size=case.min_size, max_size=case.max_size, effort="quick").labels
        assert pd.Series(labels).value_counts().between(case.min_size, case.max_size).all(), case


def test_every_saved_file_gives_its_counts():
    for file in pd.read_csv(DATA / "files/expected.tsv", sep="\t").dropna(subset="edges").itertuples():
        network = ls.read_network(DATA / "files" / file.file)
        assert (network.n_nodes, network.n_edges) == (file.nodes, file.edges), file.file
