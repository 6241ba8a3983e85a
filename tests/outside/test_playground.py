"""The playground in Chromium, against the real server."""

import gzip
import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from harness import chromium, serving
from playwright.sync_api import Browser, Page, expect

PATH_OF_FOUR = "p edge 4 3\nn 1 3\nn 4 3\ne 1 2\ne 2 3\ne 3 4\n"
SELECTION = "text => text.value.slice(text.selectionStart, text.selectionEnd)"

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """Fails its test on a script error, a breach of the page's policy, or a request to another host."""
    faults: list[object] = []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: None if "Failed to load resource" in line.text else faults.append(line))
        page.on("request", lambda sent: None if "//127.0.0.1:" in sent.url else faults.append(sent))
        yield page
    assert faults == []


def visit(page: Page, url: str) -> None:
    page.goto(url)
    expect(page.locator("#request")).to_have_value(re.compile("vertices"))


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).click()


def solve(page: Page, request: str) -> None:
    page.locator("#request").fill(request)
    press(page, "Solve")


def expect_answer(page: Page, status: str) -> None:
    expect(page.get_by_role("status")).to_contain_text(re.compile(status))
    expect(page.locator("#chart")).to_be_visible()
    expect(page.locator("#chart")).not_to_have_js_property("naturalWidth", 0)
    expect(page.locator("#solve")).to_be_enabled()


def run_as_curl(page: Page, key: str = "") -> object:
    press(page, "Copy as curl")
    environment = {"PATH": os.environ["PATH"], "CHROMASCHED_API_KEY": key}
    command = page.locator("#command").input_value()
    return json.loads(subprocess.check_output(["sh", "-c", command], env=environment))["objective"]


def test_every_problem_solves_its_example_and_a_random_instance(page: Page, server: str) -> None:
    visit(page, server)
    expect(page.locator("#schedule")).to_be_hidden()
    problems = page.locator("#problem option").all_inner_texts()
    assert set(problems) == {row["problem"] for row in page.request.get(f"{server}/v1/algorithms").json()["algorithms"]}
    for problem in problems:
        page.get_by_label("Problem").select_option(problem)
        for source, seconds, status in [("Example", "50", "Proved optimal"), ("random", "0.2", "optimal|best so far")]:
            press(page, source)
            page.get_by_label("Time limit").fill(seconds)
            press(page, "Solve")
            expect_answer(page, status)
            expect(page.locator("#warnings")).to_be_hidden()


def test_a_solve_is_watched_outlives_a_reload_and_is_stopped(page: Page, server: str) -> None:
    visit(page, server)
    press(page, "random")
    page.get_by_label("Time limit").fill("3600")
    press(page, "Solve")
    expect(page.locator("#progress polyline")).to_have_count(2)
    page.reload()
    expect(page.get_by_role("status")).to_have_text("Solving…")
    seen = int(page.locator("#objective").inner_text())
    press(page, "Stop")
    expect_answer(page, "Stopped")
    assert int(page.locator("#bound").inner_text()) < int(page.locator("#objective").inner_text()) <= seen
    with page.expect_download() as download:
        press(page, "Download CSV")
    assert len(download.value.path().read_text().splitlines()) == 1 + page.locator("#rows tr").count() == 121


def test_ids_stay_text_and_numbers_stay_exact(page: Page, server: str) -> None:
    ids = ["<img src=x onerror=alert(1)>", "</text><script>alert(2)</script>", "it's $(false) END", 2**53 + 1]
    visit(page, server)
    solve(page, json.dumps({"vertices": [{"id": id, "<b>": 1} for id in ids]}))
    expect_answer(page, "Proved optimal")
    expect(page.locator("#rows td:first-child")).to_have_text([str(id) for id in ids])
    expect(page.locator("#warnings")).to_contain_text("<b>")
    assert run_as_curl(page) == 1


@pytest.mark.parametrize(
    ("request_text", "selected"),
    [
        ('{"jobs": [{"id": "a,]\\"", "weight": 1},\n {"id": "b", "duration": -4}]}', "-4"),
        ('{"vertices": [{"id": "a"}], "edges": [["a", "a"], ["a", "ghost"]]}', '"ghost"'),
        ('{"vertices": [{"span": [5, 2]}]}', "[5, 2]"),
        ("p edge 2 1\ne 1 two\nc end", "e 1 two"),
    ],
)
def test_an_error_selects_its_place(page: Page, server: str, request_text: str, selected: str) -> None:
    visit(page, server)
    solve(page, request_text)
    expect(page.get_by_role("alert")).to_be_visible()
    expect(page.locator("#request")).to_be_focused()
    assert page.locator("#request").evaluate(SELECTION) == selected


def test_files_are_dropped_or_opened(page: Page, server: str, tmp_path: Path) -> None:
    visit(page, server)
    carrying = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'a.col')); return data }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(carrying, PATH_OF_FOUR)})
    expect(page.locator("#request")).to_have_value(PATH_OF_FOUR)

    (file := tmp_path / "path.col.gz").write_bytes(gzip.compress(PATH_OF_FOUR.encode()))
    page.locator("#file").set_input_files(file)
    expect(page.locator("#request")).to_have_attribute("placeholder", re.compile("path.col.gz"))
    press(page, "Solve")
    expect_answer(page, "Proved optimal")
    expect(page.locator("#objective")).to_have_text("5")


def test_it_works_with_an_api_key_and_by_keyboard_alone(page: Page) -> None:
    with serving("--api-key", "open-sesame") as server:
        visit(page, server)
        expect(page.get_by_label("API key")).to_be_focused()
        page.keyboard.type("open-sesame")
        for _ in range(12):
            if page.evaluate("document.activeElement.id") != "solve":
                page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect_answer(page, "Proved optimal")
        assert str(run_as_curl(page, "open-sesame")) == page.locator("#objective").inner_text()
        assert "open-sesame" not in page.locator("#command").input_value()


def test_it_fits_a_phone_in_light_and_dark(page: Page, server: str) -> None:
    page.set_viewport_size({"width": 340, "height": 700})
    visit(page, server)
    press(page, "Solve")
    expect_answer(page, "Proved optimal")
    assert page.evaluate("document.documentElement.scrollWidth") == 340
    expect(page.locator("form")).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("form")).to_have_css("background-color", "rgb(26, 31, 40)")


def test_it_solves_without_a_database(page: Page) -> None:
    with serving("--database", "none") as server:
        visit(page, server)
        solve(page, PATH_OF_FOUR)
        expect(page.locator("#rows tr")).to_have_count(4)


def test_the_api_reference_loads(page: Page, server: str) -> None:
    visit(page, server)
    page.get_by_role("link", name="API reference").click()
    expect(page.get_by_text("List the long solves")).to_be_visible()
