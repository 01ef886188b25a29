"""Extra checks on data that may not be redistributed; LEIDENSCOPE_DATA names its folder."""

import networkx as nx
import numpy as np
import pandas as pd

import leidenscope as ls
from oracles import DATA, needs_data, pair_gains, sum_within
from reading import read, saved_bytes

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


def test_every_connected_case_ends_in_one_piece():
    for case in pd.read_csv(DATA / "connected.tsv", sep="\t").itertuples():
        folder = DATA / "networks" / case.network
        network = ls.read_network(
            folder if folder.is_dir() else DATA / f"metis/{case.network}.graph", weight=None
        )
        limits = {"min_size": case.min_size, "max_size": case.max_size}
        communities = ls.detect(network, **limits, pieces="avoid", effort="quick").communities
        assert all(case.min_size <= len(nodes) <= case.max_size for nodes in communities), case
        graph = nx.from_pandas_edgelist(network.edges)
        assert all(nx.is_connected(graph.subgraph(nodes)) for nodes in communities), case


def test_every_best_known_signed_value_is_reached():
    for case in pd.read_csv(DATA / "signed/best.tsv", sep="\t").itertuples():
        matrix = np.loadtxt(DATA / "signed" / case.file, delimiter=",")
        np.fill_diagonal(matrix, 0)
        found = ls.detect(
            ls.as_network(matrix, negative="keep"), signed=case.signed, resolution=case.resolution
        )
        gains = pair_gains(nx.from_numpy_array(matrix), case.resolution, case.signed)
        assert sum_within(gains, found.communities) >= case.best_known - 1e-6, case


def test_every_saved_file_gives_its_numbers_of_nodes_and_edges():
    for file in pd.read_csv(DATA / "files/expected.tsv", sep="\t").dropna(subset="edges").itertuples():
        network = ls.read_network(DATA / "files" / file.file)
        assert (network.n_nodes, network.n_edges) == (file.nodes, file.edges), file.file


def test_metis_files_give_their_numbers_of_nodes_and_edges():
    for file in pd.read_csv(DATA / "metis/best.tsv", sep="\t").itertuples():
        network = ls.read_network(DATA / "metis" / f"{file.network}.graph")
        assert (network.n_nodes, network.n_edges) == (file.nodes, file.edges), file.network


def test_time_series_are_read_in_either_orientation():
    for name, count in (("BOLD_rsfMRI.mat", 94), ("fmri_timeseries.csv", 31)):
        assert "'time-series'" in ls.preview_network(DATA / "files" / name).error
        assert ls.read_network(DATA / "files" / name, layout="time-series").n_nodes == count


def test_atlas_tables_describe_a_bare_matrix():
    for name, count, first in (
        ("funcLabels_ctx_schaefer_100.csv", 100, "7Networks_LH_Vis_1"),
        ("Schaefer100_dseg.tsv", 100, "LH_Vis_1"),
        ("fs_default.txt", 84, "L.BSTS"),
    ):
        network = read(saved_bytes(np.save, np.ones((count, count))), nodes=DATA / "files" / name)
        assert network.nodes["label"].iloc[0] == first and network.nodes["label"].notna().all()
    seitzman = DATA / "files/seitzman_2018.txt"
    assert len(ls.read_partition(seitzman, ls.as_network(np.ones((300, 300))), column="netName").sizes) == 14
