"""Edits picks in headless Chromium with the mouse and the keys, reruns, and looks for the edits in the results.

Usage: browser_test.py PROGRAM
"""

import csv
import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

try:
    from playwright.sync_api import expect, sync_playwright
except ImportError:
    sync_playwright = None

CHROMIUM = shutil.which("chromium")
# Nothing but the page under test is reached: no other name resolves, and Chromium's own services are off.
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_MS = 300_000
SKIPPED = 77

SHOTS = Path(__file__).resolve().parents[2] / "survey_examples/terrace/shots"
SITE = "<script>document.title = 'x'</script> \"بندر\""
LINE = "خط <b>&'1'"
FILE = "=<img src=x> 'شوت'.sg2"
SURVEY = f"""
name = {json.dumps(SITE)}
[refraction]
method = "layered"
[inversion]
method = "separate"
[[line]]
name = {json.dumps(LINE)}
[[line.shots]]
files = [{json.dumps(FILE)}, "p4.sg2"]
component = "vertical"
"""


class ReviewInChromium(unittest.TestCase):
    def setUp(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(SHOTS / "p2.sg2", folder / FILE)
        shutil.copy(SHOTS / "p4.sg2", folder)
        (folder / "survey.toml").write_text(SURVEY, encoding="utf-8")
        self.arguments = [folder / "survey.toml", "-o", folder / "out", "--quiet"]
        self.server = self.enterContext(
            subprocess.Popen([PROGRAM, "review", *self.arguments, "--no-browser"], stdout=subprocess.PIPE, text=True)
        )
        self.addCleanup(self.server.kill)
        self.url = self.server.stdout.readline().strip()
        self.assertRegex(self.url, r"^http://127\.0\.0\.1:\d+/\w+/$")
        [self.results] = [file.parent for file in folder.glob("out/*/picks.csv")]

        chromium = self.enterContext(sync_playwright()).chromium
        browser = self.enterContext(chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS, timeout=PATIENCE_MS))
        self.page = browser.new_page(viewport={"width": 1400, "height": 850})
        self.page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("request", lambda request: request.url.startswith(self.url) or self.faults.append(request.url))
        self.page.goto(self.url)
        self.settle()

    def settle(self):
        """The page marks itself busy in the very event that asks for work, so this cannot come too early."""
        expect(self.page.locator("body")).to_have_attribute("aria-busy", "false")
        self.assertEqual(self.page.locator("#failure-text").text_content(), "")
        self.assertEqual(self.faults, [])

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def point_at(self, canvas, x, y):
        plot = self.page.locator(canvas)
        box, axes = plot.bounding_box(), json.loads(plot.get_attribute("data-axes"))

        def pixel(name, value):
            axis = axes[name]
            scale = math.log if axis["log"] else float
            start, end = scale(axis["range"]["start"]), scale(axis["range"]["end"])
            first, last = axis["pixels"]
            return box[name] + first + (last - first) * (scale(value) - start) / (end - start)

        self.page.mouse.move(pixel("x", x), pixel("y", y))

    def drag(self, canvas, start, end):
        self.point_at(canvas, *start)
        self.page.mouse.down()
        self.point_at(canvas, *end)
        self.page.mouse.up()
        self.settle()

    def rows(self, table, **wanted):
        with (self.results / table).open(encoding="utf-8") as file:
            return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]

    def rerun(self, number):
        self.press("r")
        expect(self.page.locator("#progress")).to_have_attribute("data-finished", str(number))
        self.settle()
        expect(self.page.locator("#layers")).to_be_visible()
        expect(self.page.locator("#stale")).to_be_hidden()

    def check_names_stay_text(self):
        self.assertEqual(self.page.locator("#site").text_content(), SITE)
        self.assertEqual(self.page.locator("#line option").text_content(), LINE)
        self.assertIn(FILE, self.page.locator("#shot-title").text_content())
        self.assertEqual(self.page.locator("body script, body img, body b").count(), 0)

    def check_browsing(self):
        # The two shots stand at the ends of level layers, so each has the other's time.
        gaps = self.page.locator("#shot-list button > :last-child").all_text_contents()
        self.assertEqual(len(gaps), 2)
        self.assertLess(max(map(float, gaps)), 2)
        self.press("ArrowRight")
        self.assertIn("p4.sg2", self.page.locator("#shot-title").text_content())

        def picture():
            return self.page.locator("#gather").evaluate("canvas => canvas.toDataURL()")

        pictures = {picture()}
        for key in "+", "z":
            self.press(key)
            pictures.add(picture())
        self.page.locator("#high-cut").press_sequentially("60")
        self.press("Enter")
        pictures.add(picture())
        self.assertEqual(len(pictures), 4)
        self.press("ArrowLeft")

    def edit_first_breaks(self):
        automatic = self.rows("picks.csv")
        moved, rejected, killed, restored = (
            (float(p["receiver_m"]), 1000 * float(p["time_s"])) for p in automatic[20:24]
        )
        self.drag("#gather", moved, (moved[0], moved[1] + 3))
        [row] = self.rows("picks.csv", origin="manual")
        self.assertEqual(row["channel"], automatic[20]["channel"])
        self.assertAlmostEqual(1000 * float(row["time_s"]), moved[1] + 3, delta=0.3)
        self.press("Control+z")
        self.assertEqual(self.rows("picks.csv"), automatic)
        self.press("Control+y")

        self.point_at("#gather", *restored)
        self.press("ArrowDown", "ArrowDown")
        self.assertEqual(len(self.rows("picks.csv", origin="manual")), 2)
        self.press("a")
        self.assertEqual(self.rows("picks.csv", origin="manual"), [row])
        self.point_at("#gather", *rejected)
        self.press("x")
        self.point_at("#gather", *killed)
        self.press("k")
        return row, [{"file": pick["file"], "channel": pick["channel"]} for pick in automatic[21:23]]

    def edit_curve(self):
        self.press("c")
        self.press("s")
        curve = self.rows("dispersion.csv", mode="0")
        chosen = curve[len(curve) // 2], curve[len(curve) // 4], curve[-1]
        moved, rejected, renumbered = ((float(p["frequency_hz"]), float(p["velocity_m_s"])) for p in chosen)
        self.drag("#image", moved, (moved[0], 1.04 * moved[1]))
        [row] = self.rows("dispersion.csv", origin="manual")
        self.assertEqual(row["frequency_hz"], chosen[0]["frequency_hz"])
        self.assertAlmostEqual(float(row["velocity_m_s"]) / moved[1], 1.04, delta=0.01)
        self.point_at("#image", *rejected)
        self.press("x")
        self.point_at("#image", *renumbered)
        self.press("1")
        return row, chosen[1]["frequency_hz"], chosen[2]["frequency_hz"]

    def check_record_fits(self):
        pictures = self.page.locator("#record-fits canvas")
        expect(pictures).to_have_count(0)
        self.arguments[0].write_text(SURVEY.replace('method = "separate"', "effort = 0.01"), encoding="utf-8")
        self.rerun(3)
        expect(pictures).to_have_count(2)
        expect(self.page.locator("body")).to_contain_text("Rayleigh records explained")

    def test_edits_are_kept_and_used(self):
        self.check_names_stay_text()
        self.check_browsing()
        self.rerun(1)
        profile = self.rows("profile.csv")
        self.press("b")
        pick, gone = self.edit_first_breaks()
        point, rejected, renumbered = self.edit_curve()
        edits = [self.rows(table, origin="manual") for table in ("picks.csv", "dispersion.csv", "channels.csv")]
        self.press("p")
        expect(self.page.locator("#stale")).to_be_visible()
        self.rerun(2)
        expect(self.page.locator("#verdict")).to_contain_text(re.compile("^(Sound|Doubtful|Unusable)"))

        # The killed channel made the rerun pick everything again.
        for table, rows in zip(("picks.csv", "dispersion.csv", "channels.csv"), edits, strict=True):
            self.assertCountEqual(self.rows(table, origin="manual"), rows)
        [fit] = self.rows("picks_fit.csv", **pick)
        self.assertNotEqual(fit["fitted_time_s"], "")
        for trace in gone:
            self.assertEqual(self.rows("picks_fit.csv", **trace), [])
        [fit] = self.rows("dispersion_fit.csv", **point)
        self.assertEqual(fit["used"], "yes")
        self.assertEqual(self.rows("dispersion_fit.csv", frequency_hz=rejected, picked_mode="0"), [])
        [fit] = self.rows("dispersion_fit.csv", frequency_hz=renumbered, origin="manual")
        self.assertEqual(fit["mode"], "1")
        self.assertNotEqual(self.rows("profile.csv"), profile)
        self.check_names_stay_text()
        self.check_record_fits()

        self.server.send_signal(signal.SIGINT)
        self.assertEqual(self.server.wait(), 0)
        self.page.keyboard.press("Control+z")
        expect(self.page.locator("#failure")).to_contain_text("The edit was not saved")


if __name__ == "__main__":
    if not (sync_playwright and CHROMIUM):
        print("This test needs chromium and the Python package playwright: `tools/dev test` installs them.")
        sys.exit(1 if os.environ.get("CI") else SKIPPED)
    PROGRAM = sys.argv.pop(1)
    unittest.main()
