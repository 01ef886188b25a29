"""A start and rules come back from a workspace, in whatever form they were given."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.settings import STEERING, settings_for

IDS = {
    "numbers": lambda node: node,
    "text": lambda node: f"00{node}",
    "pairs": lambda node: divmod(node, 4),
    "huge": lambda node: 2**70 + node,
    "beyond floats": lambda node: 2**63 + node,
    "mixed": lambda node: (node, str(node), (node, "x"))[node % 3],
}
TEAMS = ["North"] * 5 + ["South"] * 3 + ["East"] * 4


def cliques(relabel=IDS["numbers"]):
    """Return three cliques of four nodes, and their ids."""
    graph = nx.ring_of_cliques(3, 4)
    for node, attributes in graph.nodes.items():
        attributes.update(team=TEAMS[node], role="Member" if node % 4 else "Lead", hours=10.5 + node)
    return ls.as_network(nx.relabel_nodes(graph, relabel)), [relabel(node) for node in range(12)]


def starts(network, ids):
    by_id = dict(zip(ids, TEAMS, strict=True))
    return {
        "column": "team",
        "partition": ls.read_partition("team", network),
        "series": network.nodes["team"].iloc[::-1].rename_axis("id"),
        "dict with a gap": {node: team for node, team in by_id.items() if node != ids[7]},
        "sets": [set(ids[:5]), set(ids[5:8]), set(ids[8:])],
        "tuple of lists": (ids[:5], ids[5:8], ids[8:]),
        "array": np.repeat([4, 7, 9], [5, 3, 4]),
    }


def rules(ids):
    return {
        "max_moves": np.int64(3),
        "locked": [set(ids[8:])],
        "together": [(ids[4], ids[5])],
        "apart": [[ids[0], ids[6]]],
        "bounds": {"hours": (None, np.float64(99.5)), "role": {"Lead": (1, 1)}},
    }


def saved(workspace):
    workspace.save(stream := io.BytesIO())
    return stream.getvalue()


def manifest_of(content):
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("leidenscope.json"))


@pytest.mark.parametrize("kind", IDS)
def test_all_seven_options_come_back_in_the_settings_and_in_each_result(kind):
    network, ids = cliques(IDS[kind])
    for at, start in enumerate(starts(network, ids).values()):
        fixed = {ids[1]: "North"} if at % 2 else [ids[1]]
        options = {"min_size": 3, "max_size": 5, "start": start, "fixed": fixed, **rules(ids)}
        results = {
            "numbered": ls.evaluate(network, [node // 4 for node in range(12)], **options),
            "renamed": ls.evaluate(network, ["South"] * 4 + ["North"] * 5 + ["Other"] * 3, **options),
        }
        if at == 0:
            results["found"] = ls.detect(network, **options, effort="quick")
        after = ls.Workspace.open(io.BytesIO(saved(ls.Workspace(network, settings=options, results=results))))
        plain = settings_for(network, **options)
        assert after.settings == {name: getattr(plain, name) for name in options}
        assert results["renamed"].broken_rules and len(results["numbered"].moves)
        for title, before in results.items():
            result = after.results[title]
            assert (result.settings, result.names) == (before.settings, before.names)
            assert (result.broken_rules, result.notes) == (before.broken_rules, before.notes)
            pd.testing.assert_frame_equal(result.moves, before.moves)


@pytest.mark.parametrize("name", STEERING)
def test_only_an_option_that_is_in_use_takes_format_3(name):
    network, ids = cliques()
    value = {"start": "team", "fixed": {0: "North"}, **rules(ids)}[name]
    assert manifest_of(saved(ls.Workspace(network, settings={name: value})))["format_version"] == 3
    for unused in (None,) if name in ("start", "max_moves") else (None, [], ()):
        manifest = manifest_of(saved(ls.Workspace(network, settings={name: unused})))
        assert (manifest["format_version"], manifest["settings"]) == (1, {})


def test_what_could_not_be_opened_is_not_saved():
    network, _ = cliques()
    with pytest.raises(ls.InputError, match="apart names 1 node that the network lacks"):
        saved(ls.Workspace(network, settings={"apart": [[0, 99]]}))
    without_columns = ls.as_network(nx.ring_of_cliques(3, 4))
    with pytest.raises(ls.InputError, match="no node column 'team'"):
        saved(ls.Workspace(without_columns, results={"r": ls.evaluate(network, "team", start="team")}))


@pytest.mark.parametrize("where", ["settings", "result"])
@pytest.mark.parametrize(
    "damage",
    [
        {"start": ["North"] * 11},
        {"start": 7},
        {"max_moves": -1},
        {"fixed": [[99, "North"]]},
        {"fixed": [{"a": 1}]},
        {"locked": [8, 9]},
        {"together": [[4, 99]]},
        {"apart": "0, 6"},
        {"bounds": [["hours", None, 5, 1]]},
        {"bounds": [["hours"]]},
    ],
    ids=str,
)
def test_a_damaged_start_or_rule_is_refused_on_opening(where, damage):
    network, ids = cliques()
    result = ls.evaluate(network, "team", start="team", **rules(ids))
    content = saved(ls.Workspace(network, settings=result.settings, results={"r": result}))
    manifest, changed = manifest_of(content), io.BytesIO()
    (manifest if where == "settings" else manifest["results"][0])["settings"].update(damage)
    with zipfile.ZipFile(io.BytesIO(content)) as original, zipfile.ZipFile(changed, "w") as archive:
        for name in original.namelist():
            archive.writestr(
                name, json.dumps(manifest) if name == "leidenscope.json" else original.read(name)
            )
    with pytest.raises(ls.InputError, match="The workspace is damaged"):
        ls.Workspace.open(io.BytesIO(changed.getvalue()))
