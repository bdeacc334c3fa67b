"""The interactive page, in headless Chromium."""

import os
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

    def expect(self, name):
        from selenium.webdriver.support.wait import WebDriverWait

        WebDriverWait(self.browser, 20, 0.05).until(lambda _: self.texts("#name") == [name])

    def click_tile(self, level, block):
        from selenium.webdriver import ActionChains

        tiles = "[...document.querySelectorAll('.slice path')]"
        find = f"return {tiles}.find(tile => tile.__data__.data.id === arguments[0])"
        tile = self.browser.execute_script(find, f"{level}-{block}")
        ActionChains(self.browser).move_to_element(tile).click().perform()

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
    page.expect(f"Level {shown}, block 1" if shown else "Block 1")
    page.all("#trail button")[0].click()
    page.expect("All nodes")

    page.all("#search")[0].send_keys("</SCRIPT>\n")
    block = fit.partition[HOSTILE[0]]
    page.expect(f"Block {block}")
    members = {str(name) for name, own in fit.partition.items() if own == block}
    assert set(page.texts(".member > span")) == members
    assert page.texts(".sought > span") == [HOSTILE[0]]
    assert any(
        text.startswith(f"{block}") and "</script><script>" in text
        for text in page.texts(".slicetext")
    )
    row = fit.block_table().loc[block]
    assert page.texts("#facts") == [
        f"7 nodes; {row.edges_inside} edges inside, {row.edges_outside} outside"
    ]
    linked = {int(text.split(":")[0]) for text in page.texts(".link span")}
    assert linked == set(fit.block_matrix()[[block]].indices) - {block}

    other = page.texts(".link span")[0].split(":")[0]
    page.all(".link")[0].click()
    page.expect(f"Block {other}")
    page.all("#search")[0].send_keys("nobody")
    assert page.texts("#matches") == ["No node has such a name."]
    page.assert_sound()


def test_one_block_from_chains_that_have_not_converged(browser, tmp_path):
    post = sbm.posterior(nx.path_graph(5), prior="flat", max_blocks=1, sweeps=4, seed=1)
    page = Page(browser, post, tmp_path / "page.html")
    page.click_tile(0, 0)
    page.expect("Block 0")
    assert "NOT CONVERGED" in page.texts("#summary")[0]
    page.assert_sound()


def test_a_layer_can_be_chosen(browser, tmp_path):
    edges = [(0, 1), (1, 2), (2, 0), (2, 3)]
    graph = sbm.Graph.from_edges(edges, layers=[HOSTILE[0]] * 3 + ["work"])
    page = Page(browser, sbm.fit(graph, layer_model="ignored"), tmp_path / "page.html")
    assert page.texts("#layer option") == ["All layers", HOSTILE[0], "work"]
    assert "4 edges inside" in page.texts("#facts")[0]
    page.all("#layer option")[1].click()
    assert "3 edges inside" in page.texts("#facts")[0]
