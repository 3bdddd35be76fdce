import re
from pathlib import Path
from unittest.mock import ANY

import networkx as nx
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.select import Select

import fsspnet
from fsspnet.model import limits
from tests.automata import Forgetful, Lonely
from tests.browser import DRIVER, open_browser
from tests.support import require, wait_until

pytestmark = pytest.mark.xdist_group("browser")
FIRE = "Wall Aa Aa Fire\nAa Aa Wall Fire\n"


class Page:
    def __init__(self, browser):
        self.browser = browser

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def boxes(self, selector):
        """Measure them all in one call, since each call to the browser is slow."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .map(element => element.getBoundingClientRect().toJSON())"""
        return self.browser.execute_script(script, selector)

    def press(self, *keys):
        self.all("body")[0].send_keys(*keys)

    def click(self, selector):
        self.all(selector)[0].click()

    def button(self, section, label):
        self.click(f'#{section}-section [aria-label="{label}"]')

    def colour_at(self, column, time):
        """In the middle of a cell of the diagram."""
        script = """const { x, y } = diagram.frame, [column, time] = arguments;
            const context = byId("space-time").getContext("2d");
            const at = [x(column + 0.5), y(time + 0.5)].map((at) => at * devicePixelRatio);
            const copy = new OffscreenCanvas(1, 1).getContext("2d");
            copy.drawImage(context.canvas, ...at, 1, 1, 0, 0, 1, 1);
            return [...copy.getImageData(0, 0, 1, 1).data];"""
        return "#" + bytes(self.browser.execute_script(script, column, time)[:3]).hex().upper()

    @property
    def words(self):
        return list(filter(None, self.text(".word")))

    @property
    def story(self):
        script = "return [...arguments[0].rows].map(r => [...r.cells].map(c => c.textContent))"
        return self.browser.execute_script(script, self.all("tbody")[0])

    @property
    def time(self):
        return int(self.text("#time")[0].split()[1])


@pytest.fixture(scope="module")
def browser():
    require(DRIVER, "Chromium and its driver are not installed")
    with open_browser() as opened:
        yield opened


@pytest.fixture
def page_of(browser):
    def open_page(*scenario, **settings):
        fsspnet.plot(fsspnet.run(*scenario, **settings), "run.html")
        browser.get(Path("run.html").resolve().as_uri())
        return Page(browser)

    yield open_page
    assert browser.get_log("browser") == []


@pytest.mark.parametrize(
    ("topology", "links", "arrows", "wraps"),
    [
        ("line", 6, 0, 0),
        ("ring", 8, 0, 0),
        ("one-way-ring", 4, 4, 0),
        ("square", 48, 0, 0),
        ("torus", 64, 0, 16),
        ("one-way-torus", 32, 32, 8),
    ],
)
def test_the_network_has_its_real_shape(page_of, topology, links, arrows, wraps):
    page = page_of(topology=topology, n=4)
    assert [len(page.all(kind)) for kind in (".link", ".arrow", ".wraps")] == [links, arrows, wraps]
    rows = {round(box["y"] / 4) for box in page.boxes(".node")}
    assert len(rows) == (1 if topology == "line" else 3 if "ring" in topology else 4)


@pytest.mark.parametrize(
    ("settings", "counts"),
    [
        ({"topology": "cylinder", "n": "2x3", "start": "1,1"}, [6, 18, 0, 4, 0, 1]),
        ({"topology": "box", "n": "2x1x3"}, [6, 14, 0, 0, 6, 1]),
        ({"topology": "holed.map"}, [5, 8, 0, 0, 0, 1]),
        ({"topology": "offsets", "n": 4}, [4, 8, 8, 0, 0, 1]),
        ({"topology": nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 1)])}, [2, 4, 4, 0, 0, 1]),
        ({"topology": nx.empty_graph(1)}, [1, 0, 0, 0, 0, 1]),
    ],
)
def test_boxes_maps_and_graphs_have_their_shapes_too(page_of, write, settings, counts):
    write("holed.map", ".G.\n.#.\n")
    page = page_of(**settings)
    kinds = (".node", ".link", ".arrow", ".wraps", ".deep", ".general")
    assert [len(page.all(kind)) for kind in kinds] == counts


def test_a_graphs_log_names_each_port_by_its_neighbour(page_of):
    odd = "</script><img src=x>"
    graph = nx.MultiGraph([("New York", odd), ("New York", "Denver"), ("New York", "Denver")])
    page = page_of(topology=graph, faults="crash Denver at 3")
    assert page.text(".name") == ["New York", odd, "Denver"]
    assert (page.text(".fault"), page.all("img")) == (["", "", "✖"], [])
    page.all(".node")[0].click()
    assert page.text("tbody tr:first-child td")[3] == f"front to {odd}, Denver #1, Denver #2"


def test_the_wheel_zooms_the_network(page_of):
    page = page_of(topology="tree")
    node = page.all(".node")[1]
    before = node.rect["width"]
    ActionChains(page.browser).scroll_from_origin(ScrollOrigin(node, 0, 0), 0, -200).perform()
    wait_until(lambda: node.rect["width"] > 1.2 * before)


def test_the_keyboard_plays_pauses_and_scrubs(page_of):
    page = page_of(n=12)
    page.press(Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    assert (page.time, page.words, len(page.all(".busy"))) == (2, ["placement", "front"], 2)
    page.press(Keys.END)
    assert len(page.all('.node[fill="#D55E00"]')) == 12
    page.press(Keys.HOME, Keys.SPACE)
    wait_until(lambda: page.time > 1)
    page.press(Keys.SPACE)
    assert page.text("#play") == ["Play"]
    page.all("#scrub")[0].click()
    assert page.time == 12


def test_a_click_shows_a_nodes_log_and_workers_are_shaded(page_of):
    page = page_of(n=6, workers=2)
    page.all(".node")[4].click()
    assert page.text("#node-record") == ["woke at 5 · fired at 11 · worker 1"]
    assert page.text("tbody tr:last-child td") == ["11", "firing", "", ""]
    assert len({tile.get_attribute("fill") for tile in page.all(".worker")}) == 2


@pytest.mark.parametrize(
    ("settings", "time", "what"),
    [
        ({"n": 16, "faults": "flip 5 right at 9"}, 9, "node 5: flip: 0 became 1"),
        ({"n": 6, "automaton": Lonely()}, 6, "node 5: fired without the others"),
        ({"n": 4, "automaton": Forgetful()}, 4, "node 3: no rule"),
    ],
)
def test_a_failed_run_opens_where_it_went_wrong(page_of, settings, time, what):
    page = page_of(**settings)
    assert page.time == time
    assert what in page.text("#troubles button")[0]
    assert ("✖" in page.text(".fault")) == ("faults" in settings)


def test_it_teaches_the_roles_and_marks_the_general(page_of):
    page = page_of(n=5)
    assert page.text("#problem")[0].count(".") == 2
    assert "aabout to fire fires on the next tick" in page.text("#legend li")
    assert page.text(".node title")[1].startswith("Node 1, latent: asleep")
    assert (page.text("#node-title"), len(page.all(".general"))) == (["Node 0, the general"], 1)


def test_an_arrow_points_the_way_that_its_word_goes(page_of):
    page = page_of(n=3)
    for time, sign in ((1, 1), (3, -1)):
        page.press(Keys.HOME, *[Keys.RIGHT] * (time - 1))
        path = page.all(".busy")[-1].get_attribute("d")
        start, end, barb, tip, _ = map(float, re.findall(r"[ML](-?[\d.]+)", path))
        assert (tip, sign * (end - start) > 0, sign * (tip - barb) > 0) == (end, True, True)


def test_the_buttons_step_and_the_speed_can_be_set(page_of):
    page = page_of(n=12)
    for button in ("#forward", "#forward", "#back"):
        page.click(button)
    assert page.time == 2
    Select(page.all("#speed")[0]).select_by_value("2000")
    page.click("#play")
    wait_until(lambda: page.time > 2)
    assert page.time == 23


def test_a_log_folds_quiet_ticks_and_gives_them_all_on_demand(page_of):
    page = page_of(n=6)
    page.all(".node")[5].click()
    assert page.story[:2] == [
        ["1\N{EN DASH}5", "latent", "", ""],
        ["6", "waiting", "front from left", "echo to left"],
    ]
    page.click("#full")
    assert len(page.story) == 11
    assert page.story[0] == ["1", "latent", "0 from left; border from right", ANY, "latent"]


def test_a_table_keeps_its_own_symbols(page_of, write):
    rules = write("long.txt", "Gen Rest Fire Wall 0\nWall Gen Rest Aa\nGen Rest Wall Aa\n" + FIRE)
    page = page_of(rules=rules, n=2)
    assert (page.text(".letter"), page.words) == (["Gen", "Rest"], ["Gen"])
    page.press(Keys.END)
    assert page.text(".letter") == ["Fire", "Fire"]


def test_the_wires_view_marks_only_those_that_fired(page_of):
    page = page_of(n=6, faults="crash 0 at 10")
    page.click("#wires")
    assert [page.colour_at(cell, 11) == "#D55E00" for cell in (0, 2, 5)] == [False, True, True]


@pytest.mark.parametrize(
    ("fault", "label", "heard"),
    [
        ("flip 4 right at 2", "0→1", "1 (by a fault) from left"),
        ("drop 4 right at 5", "front", "nothing (by a fault) from left"),
    ],
)
def test_a_word_that_a_fault_altered_is_shown(page_of, fault, label, heard):
    page = page_of(n=8, faults=fault)
    assert (page.text(".word.altered"), bool(page.all(".link.lost"))) == ([label], "drop" in fault)
    page.click("#next-node")
    assert heard in [line[2] for line in page.story if line[2:]]


def test_a_stuck_cell_is_marked(page_of):
    page = page_of(n=4, automaton=Forgetful())
    assert (page.text(".fault"), page.text("#marks text")) == (["", "", "", "?"], ["◎", "?"])


def test_a_stuck_cell_sends_nothing(page_of, write):
    table = "Gen Rest Fire Wall 0\nWall Gen Rest Aa\nGen Rest Wall Aa\nAa Aa Aa Fire\n"
    page = page_of(rules=write("short.txt", table), n=2)
    assert (page.time, page.text(".fault"), page.words) == (3, ["?", "?"], [])


@pytest.fixture
def phone(browser):
    screen = {"width": 390, "height": 844, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    yield
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.mark.parametrize("topology", ["line", pytest.param("ring", marks=pytest.mark.sweep)])
def test_300_cells_are_legible_on_a_phone(page_of, phone, topology):
    page = page_of(topology=topology, n=300, engine="array")
    page.click("#full")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") == 390
    assert min(min(box["width"], box["height"]) for box in page.boxes("button")) >= 44
    assert page.boxes(".node")[0]["width"] >= 24
    assert page.text("#axes .cell") == ["0", "50", "100", "150", "200", "250"]
    for _ in range(2):
        page.button("diagram", "Zoom in")
    assert "250" not in page.text("#axes .cell")
    page.click("#letters")
    assert page.all("#letters")[0].get_attribute("aria-pressed") == "true"
    assert max(map(int, page.text("#axes .cell"))) < 30


def test_a_pinch_zooms(page_of, phone):
    page = page_of(topology="square", n=9)
    node = page.all(".node")[40]
    before = node.rect

    def touch(kind, *offsets):
        points = [{"x": before["x"] + dx, "y": before["y"]} for dx in offsets]
        page.browser.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points}
        )

    touch("touchStart", -30, 30)
    touch("touchMove", -60, 60)
    touch("touchEnd")
    wait_until(lambda: node.rect["width"] > 1.5 * before["width"])


def test_users_text_stays_text(page_of, write):
    name = "</script><img/src=x/onerror=alert(1)><!--$data"
    page = page_of(rules=write("odd.txt", f"{name} L F * 0\n* {name} L F\n{name} L * F"), n=2)
    assert name in page.text("#legend span")
    assert (page.all("img"), len(page.all("script"))) == ([], 2)


def test_the_file_asks_for_nothing_outside_itself():
    fsspnet.plot(fsspnet.run("torus"), "run.html")
    assert not re.search(r"https?:|src=|href=|url\(|@import", Path("run.html").read_text("utf-8"))


@pytest.mark.parametrize(
    ("limit", "topology"),
    [("PAGE_CELLS", "line"), ("PAGE_CELL_TICKS", "line"), ("PAGE_LINKS", "star")],
)
def test_a_run_too_large_for_a_page(monkeypatch, limit, topology):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(fsspnet.InputError, match=r"Draw a \.png"):
        fsspnet.plot(fsspnet.run(topology=topology, n=5), "run.html")
