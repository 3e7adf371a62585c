#!/usr/bin/python3
"""Save each SVG of some folders as SVG or PDF, have a reader draw that, and compare with our first picture.

    saved.py RUNSLICE READER FOLDER... [--browser] [--at-least PERCENT] [--diffs DIR]

READER is runslice, chromium, resvg or rsvg-convert for a saved SVG, and poppler for a PDF. The measure and
the fonts are those of ../shared/tools/compare.py. chromium needs playwright-core in the current folder.
"""

import argparse
import importlib
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TOOLS = Path(__file__).resolve().parent.parent / "../shared/tools"
sys.path.insert(0, str(TOOLS))
sys.dont_write_bytecode = True
compare = importlib.import_module("compare")
Image = importlib.import_module("PIL.Image")

# poppler draws this many times as large, and its picture is scaled down.
OVERSAMPLING = 4


@dataclass
class Result:
    fault: str | None
    size_ratio: float


def run(*words: object) -> None:
    subprocess.run([str(word) for word in words], check=True, capture_output=True, timeout=300)


def draw(reader: str, runslice: str, saved: Path, size: tuple[int, int]) -> Path:
    """Has a reader draw a saved file, and returns the picture."""
    picture = saved.with_suffix(".png")
    width = size[0]
    if reader == "runslice":
        run(runslice, "render", saved, "-o", picture, "--width", width, "--skip-system-fonts", "--strict")
    elif reader == "chromium":
        run("node", TOOLS / "browser.mjs", "--width", width, saved)
    elif reader == "resvg":
        run("resvg", "--width", width, "--skip-system-fonts", saved, picture)
    elif reader == "rsvg-convert":
        run("rsvg-convert", "--width", width, "--unlimited", "-o", picture, saved)
    else:
        run("pdftoppm", "-png", "-singlefile", "-r", 96 * OVERSAMPLING, saved, saved.with_suffix(""))
        large = Image.new("RGB", [OVERSAMPLING * side for side in size], "white")
        large.paste(Image.open(picture))
        large.reduce(OVERSAMPLING).save(picture)
    return picture


def check(args: argparse.Namespace, svg: Path) -> Result:
    source = compare.BROWSER if args.browser else compare.RESVG
    is_pdf = args.reader == "poppler"
    with tempfile.TemporaryDirectory() as scratch:
        first = Path(scratch) / "first.png"
        saved = Path(scratch) / ("saved.pdf" if is_pdf else "saved.svg")
        render = [args.runslice, "render", svg, "--allow-any-file", *source.font_flags]
        sized = [*render, "--width", Image.open(svg.with_suffix(".png")).width]
        try:
            run(*sized, "-o", first)
            size = Image.open(first).size
            if is_pdf:
                paper = Image.new("RGBA", size, "white")
                Image.alpha_composite(paper, Image.open(first).convert("RGBA")).save(first)
            # A file whose size is in percent takes it from --width.
            run(*sized, "-o", saved)
            picture = draw(args.reader, args.runslice, saved, size)
        except subprocess.SubprocessError as error:
            return Result(f"{error}"[:80] + f" {getattr(error, 'stderr', '')}"[-200:], float("inf"))
        fault = compare.fault(compare.load(picture), compare.load(first), source)
        if fault and args.diffs:
            sheet = Image.new("RGBA", (2 * size[0], size[1]), "white")
            sheet.alpha_composite(Image.open(first).convert("RGBA"))
            sheet.alpha_composite(Image.open(picture).convert("RGBA"), (size[0], 0))
            args.diffs.mkdir(parents=True, exist_ok=True)
            sheet.save(args.diffs / f"{svg.parent.name}-{svg.stem}.png")
        return Result(fault, saved.stat().st_size / svg.stat().st_size)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runslice")
    parser.add_argument("reader", choices=["runslice", "chromium", "resvg", "rsvg-convert", "poppler"])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--browser", action="store_true", help="for the sets that Chromium drew")
    parser.add_argument("--at-least", type=float, default=100, help="percentage that must pass")
    parser.add_argument("--diffs", type=Path, help="write ours | the reader's of each failure here")
    args = parser.parse_args()
    files = [svg for folder in args.folders for svg in sorted(folder.rglob("*.svg"))]
    files = [svg for svg in files if svg.with_suffix(".png").exists()]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda svg: check(args, svg), files))
    for svg, result in zip(files, results):
        if result.fault:
            print(f"FAIL {svg.parent.name}/{svg.stem}: {result.fault}")
    passed = sum(result.fault is None for result in results)
    share = 100 * passed / len(results)
    ratio = statistics.median(result.size_ratio for result in results)
    print(f"{args.reader}: {passed}/{len(results)} ({share:.1f}%); the median file is {ratio:.2f} of its source")
    return int(share < args.at_least)


if __name__ == "__main__":
    sys.exit(main())
