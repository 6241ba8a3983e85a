"""Retakes the README's picture: python tests/outside/screenshot.py [docs/playground.png]"""

import sys

from harness import ROOT, chromium, serving

SAME_RANDOM_NUMBERS = "let state = 1; Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647"

with serving() as url, chromium() as browser:
    page = browser.new_page(viewport={"width": 1360, "height": 1100})
    page.add_init_script(SAME_RANDOM_NUMBERS)
    page.goto(url)
    page.wait_for_load_state("networkidle")
    page.get_by_role("button", name="Large random one").click()
    page.get_by_label("Time limit").fill("2")
    page.get_by_role("button", name="Solve").click()
    page.locator("#chart").wait_for()
    page.screenshot(path=sys.argv[1] if len(sys.argv) > 1 else ROOT / "docs/playground.png")
