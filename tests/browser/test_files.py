"""Opening one's own files through the preview, and exporting the result."""

import io
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
from PIL import Image
from playwright.sync_api import expect
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from driving import best_scale, detect
from oracles import named_file

# The two extra nodes are a component below the minimum size.
GRAPH = nx.disjoint_union(nx.les_miserables_graph(), nx.path_graph(2))
EDGES = (
    nx.to_pandas_edgelist(GRAPH).fillna(1).rename(columns={"weight": "scenes"}).to_csv(index=False, sep=";")
)
NODES = pd.DataFrame({"customers": [1 + node % 7 for node in GRAPH]}).to_csv(index_label="id")
# It lacks the first five nodes, and has six ids that the network does not.
REFERENCE = "node,community\n" + "".join(f"{node},act {node // 20}\n" for node in range(5, 85))


def open_from_preview(visitor):
    expect(visitor.page.locator("button", has_text=re.compile("^Open$"))).to_be_enabled()
    visitor.click("Open")


def test_a_network_and_a_reference_go_in_and_everything_comes_out(visit, tmp_path, monkeypatch):
    visitor = visit("?example=karate")
    # Files that cannot be read leave the network on show as it is.
    visitor.upload("network-file", "broken.csv", "source,target,weight\na,b,1\nb,c,lots\n")
    expect(visitor.part("preview")).to_contain_text("'lots' in line 3")
    visitor.click("Cancel")
    visitor.upload("network-file", "empty.csv", "")
    expect(visitor.part("view-error")).to_contain_text("That file is empty")
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(501 * 2**20)
    visitor.page.locator(".network-file input").set_input_files(tmp_path / "huge.csv")
    expect(visitor.part("view-error")).to_contain_text("larger than the 500 MB")
    expect(visitor.part("network-notes")).to_contain_text("34 nodes")

    visitor.upload("network-file", "play.csv", EDGES)
    expect(visitor.part("preview")).to_contain_text("79 nodes and 255 weighted edges")
    visitor.upload("node-file", "people.csv", NODES)
    expect(visitor.part("preview")).to_contain_text("Node columns: customers")
    open_from_preview(visitor)
    expect(visitor.part("network-notes")).to_contain_text("Weights come from 'scenes'")
    network = ls.read_network(
        named_file("play.csv", EDGES), nodes=named_file("people.csv", NODES), weight="scenes"
    )
    visitor.shows(detect(network, **best_scale(network)))
    expect(visitor.part("notice")).to_contain_text("Started at")
    options = {"min_size": 4, "max_size": 36}
    for label, value in (("Minimum", 4), ("Maximum", 36), ("Value", 1)):
        visitor.type(label, value)
    visitor.shows(detect(network, **options))
    visitor.click("Set them aside")
    options["small_components"] = "unassigned"
    expect(visitor.part("notice")).to_contain_text("Left unassigned: 2 nodes")

    visitor.upload("reference-file", "acts.csv", REFERENCE)
    expect(visitor.part("reference-notes")).to_contain_text(re.compile("Ignored 6 ids.*covers 74 of 79"))
    pinned = detect(network, **options)
    ami = ls.ami(pinned, ls.read_partition(named_file("acts.csv", REFERENCE), network))
    expect(visitor.part("headline")).to_contain_text(f"reference{ami:.3f}")
    visitor.settled().click("Pin")
    visitor.unfold("Advanced")
    visitor.choose("Size means", "Sum of customers")
    expect(visitor.field("Maximum").locator("input")).not_to_have_value(str(options["max_size"]))
    options |= {
        "node_sizes": "customers",
        **dict(zip(("min_size", "max_size"), visitor.size_range(), strict=True)),
    }
    partition = detect(network, **options)
    visitor.settled().shows(partition)

    # Each export holds the partition on show, and the code finds it again.
    visitor.click("Export")
    sheet = pd.read_excel(io.BytesIO(visitor.download("Excel")), engine="openpyxl")
    numbers = sheet["community"].tolist()
    assert pd.factorize(sheet["community"])[0].tolist() == pd.factorize(partition.labels)[0].tolist()
    shown = ["Unassigned" if number < 0 else f"Community {number}" for number in numbers]
    assert shown == visitor.column("network.nodes", "group")
    graph = nx.read_graphml(io.BytesIO(visitor.download("GraphML")))
    saved_colors = [color for _, color in graph.nodes(data="color")]
    assert saved_colors[:77] == visitor.column("network.nodes", "color")[:77]
    assert "position" in nx.read_gexf(io.BytesIO(visitor.download("GEXF"))).nodes["0"]["viz"]
    assert visitor.download("Pajek .clu").split()[2:] == [str(number + 1).encode() for number in numbers]
    assert visitor.download("Pajek .clu") == visitor.download("Pajek .clu")  # a second click saves again
    picture = Image.open(io.BytesIO(visitor.download("PNG")))
    assert picture.width > 2000 and '"seed": 0' in picture.info["Description"]
    assert "Unassigned (2)" in "".join(ElementTree.fromstring(visitor.download("SVG")).itertext())
    monkeypatch.chdir(tmp_path)
    (tmp_path / "play.csv").write_text(EDGES)
    (tmp_path / "people.csv").write_text(NODES)
    exec(visitor.part("snippet").inner_text(), names := {})
    assert np.array_equal(names["partition"].labels, partition.labels)

    # Another visitor cannot see this work, but gets all of it from the workspace.
    other = visit("?example=karate")
    other.field("Network").locator("[role=combobox]").click()
    expect(other.page.locator("ul", has_text="Karate")).not_to_contain_text("play.csv")
    other.page.keyboard.press("Escape")
    other.upload("network-file", "saved.leidenscope", visitor.download("Workspace"))
    open_from_preview(other)
    other.shows(partition)
    expect(other.field("Reference")).to_contain_text("acts.csv")
    other.tab("Compare")
    expect(other.part("agreement")).to_contain_text(f"{ls.ami(partition, pinned):.3f}")
    other.filled("left.nodes", 79)
    assert other.column("left.nodes", "color") == visitor.column("network.nodes", "color")


def test_a_signed_matrix_is_thinned_in_the_preview(visit):
    correlations = np.corrcoef(np.random.default_rng(1).normal(size=(40, 25)))
    visitor = visit("?example=karate")
    visitor.upload(
        "network-file", "fc.txt", pd.DataFrame(correlations).to_csv(header=False, index=False, sep=" ")
    )
    expect(visitor.part("preview")).to_contain_text(
        re.compile("adjacency matrix, 40 nodes.*negative weight.*dense")
    )
    visitor.choose("Negative weights", "Absolute")
    expect(visitor.part("preview")).to_contain_text("780 weighted edges")
    visitor.type("Keep strongest %", 10)
    expect(visitor.part("preview")).to_contain_text("78 weighted edges")
    visitor.choose("Negative weights", "Keep")
    expect(visitor.part("preview")).to_contain_text(re.compile("Kept .* negative"))
    open_from_preview(visitor)
    network = ls.as_network(correlations, negative="keep", keep_strongest=10)
    visitor.shows(detect(network, min_size=3, max_size=20))
    visitor.unfold("Advanced")
    visitor.choose("Negative weights count", "As much")
    visitor.shows(detect(network, min_size=3, max_size=20, signed="symmetric"))
    visitor.type("Least weight", "0,3")
    expect(visitor.part("network-notes")).to_contain_text(
        f"{(abs(np.triu(correlations, 1)) >= 0.3).sum()} weighted"
    )


def test_users_text_stays_text_everywhere(visit):
    """Every name that a user can supply holds HTML, TeX and icon markup. None of it may be rendered."""

    def trap(name):
        return f"<img src=x class=trap onerror=window.sprung=1>$${name}$$:material/bug:"

    graph = nx.relabel_nodes(nx.barbell_graph(5, 0), trap)
    edges = nx.to_pandas_edgelist(graph).assign(**{trap("cost"): 2})
    nodes = pd.DataFrame(
        {"id": list(graph), trap("column"): [trap("a")] * 5 + [trap("b")] * 5, trap("load"): 1}
    )
    visitor = visit("?example=karate")
    page = visitor.page
    visitor.upload("network-file", trap("bad").replace("/", ""), f"source,target,weight\na,b,{trap('w')}\n")
    expect(visitor.part("preview")).to_contain_text("The weight '<img src=x")
    visitor.click("Cancel")
    visitor.upload("network-file", trap("file").replace("/", ""), edges.to_csv(index=False))
    expect(visitor.part("preview-sample")).to_contain_text("<img src=x")
    visitor.choose("Weight", "$$cost$$")
    expect(visitor.part("preview")).to_contain_text("Weights come from '<img")
    visitor.upload("node-file", trap("nodes").replace("/", ""), nodes.to_csv(index=False))
    expect(visitor.part("preview")).to_contain_text("Node columns: <img")
    open_from_preview(visitor)
    expect(visitor.field("Network")).to_contain_text("<img src=x")
    visitor.choose("Reference", "$$column$$")
    expect(visitor.field("Reference")).to_contain_text("material/bug:")
    visitor.choose("Colour", "Reference")
    expect(visitor.part("legend")).to_contain_text("<img src=x")
    visitor.upload(
        "reference-file", "<b class=trap>.csv", f"node,community\n{trap(0)},{trap('c')}\n{trap('no')},x\n"
    )
    expect(visitor.part("reference-notes")).to_contain_text("does not have: '<img")
    visitor.filled("network.nodes", 10)
    page.mouse.move(
        *visitor.screen_place("network", *(visitor.column("network.nodes", axis)[0] for axis in "xy")),
        steps=2,
    )
    expect(page.locator(".bk-tooltip-content").first).to_contain_text(trap(0))

    visitor.tab("Communities")
    expect(visitor.cells("match").first).to_contain_text(trap("c"))
    visitor.rename(0, trap("name"))
    visitor.type("Find", "$$0$$")
    expect(visitor.part("legend")).to_contain_text("$$name$$")
    expect(visitor.cells("name").first.locator("input")).to_have_value(trap("name"))
    visitor.tab("Compare")
    visitor.filled("flow.bands")
    page.mouse.move(*visitor.screen_place("flow", 0.5, -0.2), steps=2)
    expect(page.locator(".bk-tooltip-content", has_text="$$name$$").first).to_be_visible()
    visitor.click("Export")
    expect(visitor.part("snippet")).to_contain_text("<img src=x")
    visitor.choose_figure("Right network")
    assert trap("c")[:47] in "".join(ElementTree.fromstring(visitor.download("SVG")).itertext())
    assert page.locator(".trap, mjx-container, .katex").count() == 0
    assert page.evaluate("window.sprung") is None


def test_questions_about_a_file_are_answered_in_the_page(visit):
    random, groups = np.random.default_rng(2), np.arange(24) // 8
    series = random.normal(size=(3, 200))[groups] + random.normal(size=(24, 200))
    matrix = np.where(np.eye(24), np.nan, np.corrcoef(series))
    atlas = pd.DataFrame({"index": np.arange(1, 25), "lobe": groups.astype(str), "side": ["l", "r"] * 12})
    atlas = atlas.assign(lobe="lobe " + atlas["lobe"]).drop([0, 9])
    visitor = visit("?example=karate")
    visitor.upload(
        "network-file", "signals.csv", pd.DataFrame(series.T).add_prefix("roi ").to_csv(index=False)
    )
    expect(visitor.part("preview")).to_contain_text(re.compile("Table holds|24 nodes"))
    visitor.choose("Table holds", "Time series")
    expect(visitor.part("preview")).to_contain_text("24 nodes")
    expect(visitor.field("Nodes are in")).to_contain_text("Columns")
    visitor.click("Cancel")

    visitor.open_file("fc.csv", pd.DataFrame(matrix).to_csv(index=False, header=False, na_rep="NaN"))
    network = ls.as_network(np.nan_to_num(matrix))
    partition = detect(network, **best_scale(network))
    visitor.shows(partition)
    visitor.upload("reference-file", "atlas.tsv", atlas.to_csv(index=False, sep="\t"))
    expect(visitor.part("reference-question")).not_to_contain_text("option")
    visitor.page.locator(".answers button", has_text="lobe").click()
    covered = atlas["index"] - 1
    ami = adjusted_mutual_info_score(groups[covered], partition.labels[covered])
    expect(visitor.part("headline")).to_contain_text(f"reference{ami:.3f}")
    expect(visitor.field("Reference")).to_contain_text("atlas.tsv: lobe")


def test_a_misspelt_id_is_merged_and_a_private_column_stays_out_of_the_web_page(visit):
    visitor = visit("?example=karate")
    visitor.upload("network-file", "mail.csv", "from,to\nAnn,Bo\nBo,Cy\nCy,Ann\nANN,Di\n")
    visitor.click("Merge ids that look alike")
    expect(visitor.part("preview")).to_contain_text("4 nodes")
    visitor.upload("node-file", "staff.csv", "id,team,salary\nAnn,x,71234\nBo,x,5\nCy,y,6\nDi,y,7\n")
    expect(visitor.part("preview")).to_contain_text("Node columns: team, salary")
    open_from_preview(visitor)
    expect(visitor.field("Network")).to_contain_text("mail.csv")
    visitor.settled().click("Export")
    expect(visitor.part("snippet")).to_contain_text("lookalikes='merge'")
    expect(visitor.page.get_by_text("Roster (Excel)")).to_be_visible()
    expect(visitor.page.get_by_text("Moves (Excel)")).to_be_hidden()  # as there is no start
    assert b"team" not in visitor.download("Web page")
    visitor.page.locator(".shared-columns label", has_text="team").click()
    expect(visitor.page.locator(".shared-columns input:checked")).to_have_count(1)
    page = visitor.download("Web page")
    assert b'["team",' in page and b"salary" not in page and b'"71234"' not in page


def test_the_preview_asks_for_source_and_target_and_offers_the_weight_and_people_without_ties(visit):
    ties = pd.DataFrame(nx.wheel_graph(list("ABCDEFG")).edges, columns=["Employee", "Works with"])
    ties.insert(1, "Department", ties["Employee"].map(lambda name: "North" if name < "C" else "South"))
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as book:
        ties.assign(Hours=range(2, 26, 2)).to_excel(book, sheet_name="Ties", index=False)
        pd.DataFrame({"Name": list("ABCDEFGHI"), "Age": range(9)}).to_excel(
            book, sheet_name="Staff", index=False
        )
    visitor = visit("?example=karate")
    visitor.upload("network-file", "firm.xlsx", stream.getvalue())
    expect(visitor.part("preview")).to_contain_text("Set “Source” and “Target”")
    visitor.click("From 'Employee' to 'Works with'")
    expect(visitor.part("preview")).to_contain_text("7 nodes and 12 weighted edges")
    expect(visitor.field("Weight")).to_contain_text("Hours")
    everyone = visitor.page.get_by_text("Include the nodes that have no ties", exact=True)
    everyone.click()
    expect(visitor.part("preview")).to_contain_text("9 nodes and 12 weighted edges")
    everyone.click()
    expect(visitor.part("preview")).to_contain_text("7 nodes and 12 weighted edges")
    visitor.choose("Weight", "Unweighted")
    expect(visitor.part("preview")).to_contain_text("7 nodes and 12 unweighted edges")
    everyone.click()
    expect(visitor.part("preview")).to_contain_text("9 nodes and 12 unweighted edges")
    open_from_preview(visitor)
    expect(visitor.part("network-notes")).to_contain_text("9 nodes")
    # The next version of the workbook keeps them unasked.
    visitor.upload("network-file", "firm-next.xlsx", stream.getvalue())
    visitor.click("From 'Employee' to 'Works with'")
    expect(visitor.part("preview")).to_contain_text("9 nodes and 12 weighted edges")
    visitor.click("Cancel")
