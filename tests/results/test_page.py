"""The interactive page, in headless Chromium."""

import math
import os
import re
import shutil

import networkx as nx
import pytest

import sbm_core as sbm

HOSTILE = [
    "</script><script>window.hit=1</script>",
    "<img src=x onerror='window.hit=1'>",
    "{{js}} &amp;",
]
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
FLAGS += " --disable-component-update --disable-sync --window-size=1300,800"


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [*FLAGS.split(), "--host-resolver-rules=MAP * ~NOTFOUND"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


class Page:
    def __init__(self, browser, result, path):
        sbm.write_page(result, path, title=HOSTILE[1])
        browser.get(path.as_uri())
        self.browser = browser

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        return [found.get_attribute("textContent") for found in self.all(selector)]

    def linked(self):
        return {int(text.split(":")[0].split()[-1]) for text in self.texts(".link span")}

    def wait(self, condition):
        from selenium.webdriver.support.wait import WebDriverWait

        WebDriverWait(self.browser, 20, 0.05).until(lambda _: condition())

    def expect(self, name):
        self.wait(lambda: self.texts("#name") == [name])

    def pointer(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.browser)

    def click_tile(self, level, block):
        tiles = "[...document.querySelectorAll('.slice path')]"
        find = f"return {tiles}.find(tile => tile.__data__.data.id === arguments[0])"
        tile = self.browser.execute_script(find, f"{level}-{block}")
        self.pointer().move_to_element(tile).click().perform()

    def assert_sound(self):
        assert self.browser.execute_script("return window.hit") is None
        assert self.browser.execute_script("return performance.getEntriesByType('resource')") == []
        assert [
            entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"
        ] == []


def test_zooming_clicking_and_searching(browser, tmp_path):
    graph = nx.relabel_nodes(nx.ring_of_cliques(48, 7), dict(zip((0, 1, 8), HOSTILE, strict=True)))
    fit = sbm.fit(graph, prior="nested", seed=1)
    page, top = Page(browser, fit, tmp_path / "page.html"), len(fit.levels) - 1
    assert top > 0 and page.texts("h1") == [HOSTILE[1]]

    shown = min(n for n, level in enumerate(fit.levels) if level.max() < 60 and n > top - 4)
    page.click_tile(shown, 1)
    page.expect(f"Level {shown}, block 1")
    page.all("#trail a")[0].click()
    page.expect("All nodes")

    page.all("#search")[0].send_keys("</SCRIPT>\n")
    block = fit.partition[HOSTILE[0]]
    page.expect(here := f"Level 0, block {block}")
    members = {str(name) for name, own in fit.partition.items() if own == block}
    assert set(page.texts(".member > span")) == members
    assert page.texts(".sought > span") == [HOSTILE[0]]
    assert any("</script><scrip" in text for text in page.texts(".slicetext"))
    row = fit.block_table().loc[block]
    assert page.texts("#facts") == [
        f"7 nodes; {row.edges_inside} edges inside, {row.edges_outside} outside"
    ]
    assert page.linked() == {fit.partition[other] for other in graph[HOSTILE[0]]}

    page.all("#trail a")[-1].click()
    page.wait(lambda: page.texts("#whose") == ["Links of this block"])
    assert page.linked() == set(fit.block_matrix()[[block]].indices) - {block}
    other = page.texts(".link span")[0].split(":")[0]
    page.all(".link")[0].click()
    page.expect(other)
    browser.refresh()
    page.expect(other)
    browser.back()
    page.expect(here)
    page.all("#search")[0].send_keys("nobody")
    assert page.texts("#matches") == ["No node has such a name."]
    page.assert_sound()


def test_a_double_click_opens_one_block_and_the_keyboard_any(browser, tmp_path):
    fit = sbm.fit(nx.ring_of_cliques(48, 7), seed=1)
    page, top = Page(browser, fit, tmp_path / "page.html"), len(fit.levels) - 1
    page.pointer().double_click(page.all(".part")[1]).perform()
    page.expect(f"Level {top}, block 1")
    first = page.texts(".part span")[0].split(":")[0]
    page.pointer().send_keys("\t\n").perform()
    page.expect(first)
    browser.execute_script("document.querySelector('aside').scrollTop = 1e6")
    assert (
        browser.execute_script("return document.querySelector('nav').getBoundingClientRect().top")
        > 0
    )
    page.assert_sound()


def test_search_passes_over_marks_and_counts_its_matches(browser, tmp_path):
    names = ["Jose\u0301_Marti\u0301", *(f"site {n}" for n in range(24))]
    page = Page(browser, sbm.fit(nx.cycle_graph(names), seed=1), tmp_path / "page.html")
    (box,) = page.all("#search")
    box.send_keys("josé marti")
    assert page.texts("#matches a") == names[:1]
    box.clear()
    box.send_keys("site")
    assert page.texts("#matches button") == ["12 of 24 shown; more"]
    page.all("#matches button")[0].click()
    assert len(page.all("#matches a")) == 24


def test_a_posterior_lists_its_uncertain_nodes_and_their_other_blocks(browser, tmp_path):
    graph = nx.barbell_graph(12, 1)
    post = sbm.posterior(graph, 2, prior="flat", sweeps=400, seed=1)
    page, own = Page(browser, post, tmp_path / "page.html"), post.consensus.partition[12]
    share = round(100 * post.to_frame().set_index("node")["probability"][12], 1)
    (doubt,) = page.texts(".doubt")
    found = re.fullmatch(rf"12 (\d+)% in block {own}; (\d+)% in block {1 - own}", doubt)
    assert [*map(int, found.groups())] == pytest.approx([share, 100 - share], abs=0.6)
    page.all(".doubt a")[0].click()
    page.wait(lambda: len(page.all(".chance")) == 2)
    page.assert_sound()


def test_one_block_from_chains_that_have_not_converged(browser, tmp_path):
    post = sbm.posterior(nx.path_graph(5), prior="flat", max_blocks=1, sweeps=4, seed=1)
    page = Page(browser, post, tmp_path / "page.html")
    page.click_tile(0, 0)
    page.expect("Block 0")
    assert "NOT CONVERGED" in page.texts("#summary")[0]
    page.assert_sound()


def test_a_layer_changes_the_counts_but_not_the_scale(browser, tmp_path):
    edges = [*nx.barbell_graph(8, 0).edges, (0, 1)]
    graph = sbm.Graph.from_edges(edges, layers=[HOSTILE[0]] * 57 + ["work"])
    page = Page(browser, sbm.fit(graph, 2, layer_model="ignored", seed=1), tmp_path / "page.html")
    assert page.texts("#layer option") == ["All layers", HOSTILE[0], "work"]
    assert "58 edges inside" in page.texts("#facts")[0]
    scale = "const own = matrix._fullData[0]; return [own.zmin, own.zmax, own.showscale]"
    assert browser.execute_script(scale) == pytest.approx([0, math.log(30), True])
    page.all("#layer option")[2].click()
    page.wait(lambda: "1 edge inside" in page.texts("#facts")[0])
    assert browser.execute_script(scale) == pytest.approx([0, math.log(30), True])
    assert page.texts(".member small") == ["1"] * 2 + ["0"] * 14
    page.assert_sound()


def test_an_attribute_colours_the_tiles_and_the_members(browser, tmp_path):
    graph = nx.barbell_graph(8, 0)
    nx.set_node_attributes(graph, {node: HOSTILE[node // 8] for node in range(15)}, HOSTILE[2])
    page = Page(browser, sbm.fit(graph, 2, seed=1), tmp_path / "page.html")
    fills = "return map.data[0].marker.colors"
    before = browser.execute_script(fills)
    page.all("#colour option")[1].click()
    page.wait(lambda: page.texts(".value span") == [*HOSTILE[:2], "unknown"])
    assert page.texts("#attribute") == HOSTILE[2:] and browser.execute_script(fills) != before
    assert len({own.value_of_css_property("background-color") for own in page.all(".member")}) == 3
    page.assert_sound()


def test_links_follow_the_weights_and_say_how_many_there_are(browser, tmp_path):
    graph = nx.disjoint_union_all([nx.complete_graph(9)] * 12)
    nx.set_edge_attributes(graph, 1.0, "weight")
    graph.add_weighted_edges_from((0, 9 * k, 1.0 + k) for k in range(1, 12))
    fit = sbm.fit(graph, 12, prior="flat", start=[node // 9 for node in graph], seed=1)
    page = Page(browser, fit, tmp_path / "page.html")
    browser.get(f"{browser.current_url}#level=0&block={fit.partition[0]}")
    page.expect(f"Block {fit.partition[0]}")
    assert page.texts(".link small")[:2] == ["1 edge, weight 12", "1 edge, weight 11"]
    assert page.texts("#links button") == ["8 of 11 shown; more"]
