"""The roles of nodes follow their definitions, and appear in detailed exports."""

import io
import statistics

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls


@pytest.mark.parametrize("seed", range(4))
def test_roles_follow_their_definitions(seed):
    random, graph = np.random.default_rng(seed), nx.gnp_random_graph(40, 0.12, seed)
    graph.add_node("alone")
    for edge in graph.edges.values():
        edge["weight"] = random.uniform(-0.3 * (seed % 2), 1)
    partition = ls.detect(ls.as_network(graph, negative="keep"), min_size=3, max_size=12, effort="quick")
    graph.remove_edges_from([(a, b) for a, b, weight in graph.edges(data="weight") if weight < 0])
    roles = partition.roles()
    assert list(roles.columns) == ["strength", "participation", "within_module_z"]
    for community in partition.communities:
        inside = dict(graph.subgraph(community).degree(weight="weight"))
        mean, spread = statistics.fmean(inside.values()), statistics.pstdev(inside.values())
        for node in community:
            strength = graph.degree(node, "weight")
            weights_by_community = [
                sum(graph[node][other]["weight"] for other in graph[node] if other in each)
                for each in partition.communities
            ]
            participation = (
                1 - sum((weight / strength) ** 2 for weight in weights_by_community) if strength else 0
            )
            z = (inside[node] - mean) / spread if spread else 0
            assert roles.loc[node].tolist() == pytest.approx([strength, participation, z], abs=1e-9)


def test_equal_members_and_a_network_without_edges_have_no_spread():
    clique = ls.as_network(np.full((7, 7), 0.1))
    for network in (clique, ls.as_network(np.zeros((3, 3)))):
        assert not ls.detect(network).roles()[["participation", "within_module_z"]].to_numpy().round(12).any()


def test_detailed_tables_carry_the_node_columns_and_a_row_for_each_community():
    graph = nx.barbell_graph(4, 0)
    for node, columns in graph.nodes.items():
        columns.update(
            community="old", age=20.5 + node if node else np.inf, label=f"=n{node}" if node < 7 else None
        )
    partition = ls.detect(graph)

    def written(format):
        ls.write_partition(partition, stream := io.BytesIO(), format=format, names=["a", "b"], details=True)
        return io.BytesIO(stream.getvalue())

    columns = ["node", "community", "community_name", "label", "community_original", "age"]
    table = pd.read_csv(written("csv"), keep_default_na=False)
    assert list(table.columns) == columns and table["label"].tolist()[-2:] == ["'=n6", ""]
    sheets = pd.read_excel(written("xlsx"), sheet_name=None, engine="openpyxl")
    assert list(sheets["membership"].columns) == [*columns, *partition.roles().columns]
    assert sheets["membership"]["label"][1] == "=n1" and sheets["membership"]["strength"][3] == 4
    assert sheets["communities"].iloc[1].tolist() == [
        1,
        "b",
        4,
        4,
        pytest.approx(12 / 13),
        True,
        "=n4, =n5, =n6, 7",
    ]
