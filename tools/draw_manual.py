"""Makes the pictures of docs/images from the examples: draw_manual.py PROGRAM [FOLDER]

The examples' results go to FOLDER, where a second run finds them. Needs what `tools/dev test` installs.
"""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "survey_examples"
IMAGES = ROOT / "docs/images"
SURVEY = EXAMPLES / "terrace/survey.toml"
# Nothing but the review page is reached.
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def rows_of(table: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(table.read_text().splitlines()))


def spread_drawing(picks: list[dict[str, str]]) -> str:
    """The geophones and shots over the true layers, with a head wave."""
    scale, left, surface, bottom = 8.4, 130, 80, 17.0

    def at(distance: float, depth: float) -> str:
        return f"{left + scale * distance:.1f},{surface + scale * depth:.1f}"

    def label(distance: float, depth: float, words: str, colour: str = "#222") -> str:
        return f'<text transform="translate({at(distance, depth)})" fill="{colour}">{words}</text>'

    parts = []
    layers = rows_of(EXAMPLES / "terrace/true_model.csv")
    for layer, fill in zip(layers, ("#f3e7c9", "#d9e6ee", "#bfd3e0", "#a3bccd"), strict=True):
        top = float(layer["top_m"])
        parts.append(f'<path d="M{at(-14, top)} {at(84, top)} {at(84, bottom)} {at(-14, bottom)}z" fill="{fill}"/>')
        velocities = ", ".join(f"{float(layer[name + '_m_s']):.0f}" for name in ("vph", "vsv", "vsh"))
        parts += [label(70, top + 1.8, velocities), label(-13.5, top + 1.8, f"{top:g} m")]
    parts.append(label(55, bottom + 2.2, "V_PH, V_SV and V_SH of each layer, in m/s"))
    parts.append(
        f'<path d="M{at(-2.25, 0)} {at(-1.8, 2.6)} {at(29.6, 2.6)} {at(30, 0)}" fill="none" stroke="#d55e00"/>'
    )
    parts.append(label(4, 4.6, "The first P wave runs along the water table", "#d55e00"))
    for receiver in sorted({float(pick["receiver_m"]) for pick in picks}):
        parts.append(f'<path d="M{at(receiver, 0)} l-3.5,-8 h7z" fill="#333"/>')
    parts.append(label(8, -1.9, "Geophones"))
    for component, source in sorted({(pick["component"], float(pick["source_m"])) for pick in picks}):
        if component == "vertical":
            parts.append(f'<path d="M{at(source, -1.2)} l-5,-10 h3.5 v-20 h3 v20 h3.5z" fill="#0072b2"/>')
        else:
            parts.append(f'<circle transform="translate({at(source, -1)})" r="5" stroke="#009e73" fill="none"/>')
            parts.append(f'<circle transform="translate({at(source, -1)})" r="2" fill="#009e73"/>')
    parts.append(label(-13.5, -7, "Vertical blows: P and Rayleigh waves", "#0072b2"))
    parts.append(label(50, -7, "⊙ Blows across the line: SH and Love waves", "#009e73"))
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="850" height="250" font-family="sans-serif" font-size="12">'
    return "\n".join([head, '<rect width="850" height="250" fill="white"/>', *parts, "</svg>\n"])


def photograph(page: Page, pictures: list[Path], name: str, width: int, height: int, frame: str = "") -> None:
    """Pictures side by side, scaled to the width and cut at the height."""
    sheet = pictures[0].with_name("sheet.html")
    images = "".join(f'<img src="{file.as_uri()}" style="flex: 1; min-width: 0; {frame}">' for file in pictures)
    sheet.write_text(f'<body style="margin: 0; display: flex; gap: 8px; align-items: start">{images}')
    page.set_viewport_size({"width": width, "height": height})
    page.goto(sheet.as_uri())
    page.screenshot(path=IMAGES / name)
    sheet.unlink()


def report_pages(report: Path) -> list[Path]:
    """The first, and the first that shows modelled records."""
    text = subprocess.run(["pdftotext", report, "-"], check=True, capture_output=True, text=True).stdout
    evidence = next(number for number, words in enumerate(text.split("\f"), 1) if "Modelled" in words)
    for number in map(str, (1, evidence)):
        command = ["pdftoppm", "-png", "-r", "130", "-singlefile", "-f", number, report.name, f"page{number}"]
        subprocess.run(command, check=True, cwd=report.parent)
    return [report.with_name(f"page{number}.png") for number in (1, evidence)]


def photograph_review(page: Page, program: Path, results: Path) -> None:
    command: list[str | Path] = [program, "review", SURVEY, "-o", results, "--no-browser", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            page.set_viewport_size({"width": 1200, "height": 700})
            page.goto(server.stdout.readline().strip())
            page.wait_for_selector("body[aria-busy=false]")
            page.keyboard.press("ArrowRight")
            page.wait_for_selector("body[aria-busy=false]")
            page.screenshot(path=IMAGES / "review.png")
        finally:
            server.terminate()


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    folder = Path(sys.argv[2] if len(sys.argv) > 2 else ROOT / "out").resolve()
    terrace, bender = folder / "terrace", folder / "bender"
    subprocess.run([program, "run", SURVEY, "-o", terrace, "--quiet"], check=True)
    record = ["sv_100kpa.csv", "--length-mm", "193.5", "--tip-to-tip", "tip_to_tip.csv", "--quiet"]
    subprocess.run([program, "bender", *record, "-o", bender], check=True, cwd=EXAMPLES / "bender")
    (IMAGES / "spread.svg").write_text(spread_drawing(rows_of(terrace / "L1/picks.csv")), encoding="utf-8")
    figures = terrace / "figures"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS).new_page()
        photograph(page, [figures / "L1_first_breaks.png"], "gather.png", 900, 303)
        photograph(page, [figures / "L1_vph_section.png"], "section.png", 900, 270)
        photograph(page, [figures / "L1_rayleigh_images_35.25m.png"], "images.png", 900, 356)
        photograph(page, [figures / "L1_velocities_35.25m.png"], "terrace_profile.png", 900, 506)
        photograph(page, [bender / "figures/record_sv_100kpa.png"], "bender.png", 800, 600)
        photograph(page, report_pages(terrace / "report.pdf"), "report.png", 1100, 776, "border: 1px solid #bbb")
        photograph_review(page, program, terrace)


if __name__ == "__main__":
    main()
