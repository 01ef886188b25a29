"""An atlas gives each node the right parcel, and refuses an order that the network's data contradict."""

import io

import nibabel
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.atlases import atlas_and_parcels, is_in_mni_space, matching_atlases
from leidenscope.atlases.catalogue import ATLASES

AXES = ["x", "y", "z"]
SCHAEFER_ABBREVIATIONS = {
    "Visual": "Vis", "Somatomotor": "SomMot", "Dorsal attention": "DorsAttn", "Limbic": "Limbic",
    "Ventral attention": "SalVentAttn", "Frontoparietal": "Cont", "Default": "Default",
}  # fmt: skip


def random_matrix(size, names=None):
    cells = np.random.default_rng(0).random((size, size))
    return cells + cells.T if names is None else pd.DataFrame(cells + cells.T, names, names)


def atlas_nodes(name):
    """Return the node table of a network whose nodes are this atlas's parcels, in its standard order."""
    return ls.as_network(random_matrix(ATLASES[name].size), atlas=name).nodes


def csv_file(frame, **options):
    stream = io.BytesIO(frame.to_csv(**options).encode())
    stream.name = "table.csv"
    return stream


def read_with_node_table(table, atlas):
    cells = csv_file(pd.DataFrame(random_matrix(len(table))), header=False, index=False)
    return ls.read_network(cells, nodes=csv_file(table, index=False), atlas=atlas)


def schaefer_names(name):
    """Return names for the parcels in the style of Schaefer's, such as "7Networks_LH_Vis_1"."""
    nodes = atlas_nodes(name)
    numbers = nodes.groupby(["hemisphere", "yeo7"]).cumcount() + 1
    rows = zip(nodes["hemisphere"], nodes["yeo7"], numbers, strict=True)
    return [
        f"7Networks_{side[0].upper()}H_{SCHAEFER_ABBREVIATIONS[network]}_{number}"
        for side, network, number in rows
    ]


@pytest.mark.parametrize("name", ATLASES)
def test_parcels_lie_where_anatomy_has_them(name):
    nodes = atlas_nodes(name)
    half = len(nodes) // 2
    assert list(nodes["hemisphere"]) == ["left"] * half + ["right"] * half
    assert (nodes["x"][:half] < 0).all() and (nodes["x"][half:] > 0).all()
    means = nodes.groupby("yeo7")[AXES].mean()
    assert (means["y"].idxmin(), means["z"].idxmin(), means["z"].idxmax()) in {
        ("Visual", "Limbic", "Somatomotor"),
        ("Visual", "Limbic", "Dorsal attention"),
    }
    assert is_in_mni_space(nodes[AXES].to_numpy())


def test_an_atlas_is_suggested_with_its_order_and_applied_only_when_asked():
    network = ls.as_network(random_matrix(200))
    (match,) = matching_atlases(network)
    assert (match.name, match.is_settled) == ("schaefer200", False) and "7-network" in match.order
    assert network.nodes.columns.empty
    placed = ls.as_network(network, atlas=match.name)
    assert match.order in placed.notes[-1] and placed.edges.equals(network.edges)
    assert matching_atlases(placed) == matching_atlases(ls.as_network(random_matrix(201))) == []
    assert matching_atlases(ls.load_example("planted_partition", n_nodes=100)) == []


def test_glasser_comes_with_either_hemisphere_first():
    assert [match.name for match in matching_atlases(ls.as_network(random_matrix(360)))] == [
        "glasser360",
        "glasser360-right-first",
    ]
    nodes = ls.as_network(random_matrix(360), atlas="glasser360-right-first").nodes
    assert list(nodes["label"][[0, 180]]) == ["R_V1", "L_V1"] and nodes["x"][0] > 0
    sides = pd.DataFrame({"hemisphere": ["R"] * 180 + ["L"] * 180, "volume": 2.5})
    with pytest.raises(ls.InputError, match="'glasser360-right-first'"):
        read_with_node_table(sides, "glasser360")


@pytest.mark.parametrize("spelling", ["{0}_{1}_ROI", "{1}_{0}", "ctx-{0}h-{1}"])
def test_names_of_glassers_areas_settle_the_order_beside_subcortical_nodes(spelling):
    shuffled = atlas_nodes("glasser360").sample(frac=1, random_state=0)
    names = [spelling.format(*label.split("_", 1)) for label in shuffled["label"]]
    nodes = ls.as_network(random_matrix(362, [*names, "thalamus", "pons"]), atlas="glasser360").nodes
    assert np.array_equal(nodes[AXES][:360], shuffled[AXES]) and nodes["x"][360:].isna().all()
    assert list(atlas_and_parcels(nodes)[1]) == [*shuffled.index, -1, -1]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["schaefer100", "schaefer1000", "glasser360"])
def test_coordinates_from_another_template_settle_the_order(name):
    shuffled = atlas_nodes(name).sample(frac=1, random_state=1)
    given = (1.04 * shuffled[AXES] + np.random.default_rng(0).normal(0, 1, (len(shuffled), 3))).round()
    nodes = read_with_node_table(given, name).nodes
    assert np.array_equal(nodes[AXES], shuffled[AXES]) and np.array_equal(nodes["x_given"], given["x"])


def test_coordinates_of_other_parcels_or_of_a_mirrored_brain_are_refused():
    with pytest.raises(ls.InputError, match="not those of Schaefer 200"):
        read_with_node_table(atlas_nodes("schaefer1000")[AXES].sample(200, random_state=0), "schaefer200")
    with pytest.raises(ls.InputError, match="left and right exchanged"):
        read_with_node_table(atlas_nodes("glasser360")[AXES].eval("x = -x"), "glasser360")


def test_names_must_agree_with_the_order():
    names = schaefer_names("schaefer200")
    assert ls.as_network(random_matrix(200, names), atlas="schaefer200").nodes["yeo7"].iloc[0] == "Visual"
    as_text_sorts = [*sorted(names[:14]), *names[14:]]
    of_17 = [name.replace("7Net", "17Net") for name in names]
    for wrong, message in (
        (names[100:] + names[:100], "not in the left hemisphere"),
        (sorted(names), "not in the order"),
        (as_text_sorts, "not in the order"),
        (of_17, "17-network order"),
    ):
        with pytest.raises(ls.InputError, match=message):
            ls.as_network(random_matrix(200, wrong), atlas="schaefer200")
        assert [match.fits for match in matching_atlases(ls.as_network(random_matrix(200, wrong)))] == [False]


def test_an_edge_list_goes_by_its_numbers_and_never_by_first_mention():
    order = np.random.default_rng(0).permutation(100) + 1
    edges = pd.DataFrame({"source": order, "target": np.roll(order, 1), "weight": 0.5})
    nodes = ls.as_network(edges, atlas="schaefer100").nodes
    assert np.array_equal(nodes.sort_index()[AXES], atlas_nodes("schaefer100")[AXES])
    edges[["source", "target"]] = edges[["source", "target"]].map(lambda number: f"{number}th area")
    with pytest.raises(ls.InputError, match="neither numbered"):
        ls.as_network(edges, atlas="schaefer100")


def test_a_column_of_parcel_numbers_gives_any_order():
    numbers = np.arange(100, 0, -1)
    table = pd.DataFrame({"volume": 2.5, "schaefer100_parcel": numbers})
    assert np.array_equal(
        read_with_node_table(table, "schaefer100").nodes[AXES], atlas_nodes("schaefer100")[AXES][::-1]
    )
    with pytest.raises(ls.InputError, match="each once"):
        read_with_node_table(table.assign(schaefer100_parcel=numbers // 2 + 1), "schaefer100")


def test_a_wrong_count_or_name_is_named():
    with pytest.raises(ls.InputError, match="200 parcels, and the network has 214 nodes"):
        ls.as_network(random_matrix(214), atlas="schaefer200")
    with pytest.raises(ls.InputError, match="atlas must be"):
        ls.as_network(random_matrix(90), atlas="aal")


def test_a_cifti_file_settles_the_order_by_its_vertices():
    of_vertex, order = ATLASES["schaefer100"].on_vertices(), np.random.default_rng(0).permutation(100)
    masks = [(of_vertex == parcel + 1).reshape(2, -1)[parcel // 50] for parcel in order]
    axis = nibabel.cifti2.ParcelsAxis.from_brain_models(
        [
            (
                f"area {at}",
                nibabel.cifti2.BrainModelAxis.from_mask(mask, ("CortexLeft", "CortexRight")[parcel // 50]),
            )
            for at, (parcel, mask) in enumerate(zip(order, masks, strict=True))
        ]
    )
    network = ls.read_network(io.BytesIO(nibabel.Cifti2Image(random_matrix(100), (axis, axis)).to_bytes()))
    (match,) = matching_atlases(network)
    assert match.is_settled and "x" not in network.nodes
    nodes = ls.as_network(network, atlas=match.name).nodes
    assert np.array_equal(nodes[AXES], atlas_nodes("schaefer100")[AXES].iloc[order])


def test_an_atlas_survives_a_workspace_and_a_graph_file(tmp_path):
    subject = ls.load_example("subject")
    assert subject.signed and 0.1 < (subject.edges["weight"] < 0).mean() < 0.3
    ls.Workspace(subject).save(tmp_path / "saved.leidenscope")
    assert atlas_and_parcels(ls.read_network(tmp_path / "saved.leidenscope").nodes)[0].name == "schaefer300"
    ls.write_partition(ls.read_partition("yeo7", ls.load_example("brain")), tmp_path / "saved.graphml")
    assert atlas_and_parcels(ls.read_network(tmp_path / "saved.graphml").nodes)[0].name == "schaefer400"


def test_voxel_numbers_and_layouts_are_not_in_mni_space():
    points = atlas_nodes("schaefer100")[AXES].to_numpy()
    cloud = np.random.default_rng(0).uniform(-40, 40, (200, 3))
    for other in (points / 2 + 50, points / 100, 3 * points, cloud):
        assert not is_in_mni_space(other)
    assert is_in_mni_space(points[:50])


def in_17_network_order():
    """Return a made-up 17-network table, in which each network's parcels alternate between two halves.

    The checks cannot tell it from the real one.
    """
    table = pd.DataFrame({"number": range(1, 101), "seven": schaefer_names("schaefer100")})
    side, network = (table["seven"].str.split("_").str[at] for at in (1, 2))
    network += np.where(table["number"] % 2, "A", "B")
    table["name"] = "17Networks_" + side + "_" + network + "_" + table["number"].astype(str)
    return table.sort_values("name", ignore_index=True)[["name", "number", "seven"]]


def test_17_network_names_need_7_network_numbers():
    table = in_17_network_order()
    expected = atlas_nodes("schaefer100")[AXES].iloc[table["number"] - 1]
    column = table[["name"]].assign(schaefer100_parcel=table["number"])
    with pytest.raises(ls.InputError, match="numbers in 7-network order"):
        read_with_node_table(column.assign(schaefer100_parcel=range(1, 101)), "schaefer100")
    names = list(table["name"])
    for right in (column, table):
        cells = csv_file(random_matrix(100, names))
        nodes = ls.read_network(cells, nodes=csv_file(right, index=False), atlas="schaefer100").nodes
        assert np.array_equal(nodes.loc[names, AXES], expected)


def test_schaefers_names_pick_the_parcels_from_among_subcortical_nodes():
    network = ls.as_network(random_matrix(103, ["Lthal", "Rthal", *schaefer_names("schaefer100"), "pons"]))
    (match,) = matching_atlases(network)
    assert list(atlas_and_parcels(ls.as_network(network, atlas=match.name).nodes)[1]) == [
        -1,
        -1,
        *range(100),
        -1,
    ]
