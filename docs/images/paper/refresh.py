"""Bring docs/paper.md and its pictures up to date with a run of `chemosweep paper --choices`.

Usage: python docs/images/paper/refresh.py DIR
"""

import json
import sys
from pathlib import Path

from PIL import Image

from chemosweep.paper.figures import FIGURES
from chemosweep.paper.verdicts import measured
from simcore import Estimate

HERE = Path(__file__).parent
PAGE = HERE.parent.parent / "paper.md"
START, END = "<!-- from here on written by images/paper/refresh.py -->", "<!-- end -->"
SHRINK = 0.42


def shrink(source: Path) -> None:
    with Image.open(source) as picture:
        size = [round(SHRINK * side) for side in picture.size]
        small = picture.convert("RGB").resize((size[0], size[1]), Image.Resampling.LANCZOS)
    small.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        HERE / source.name, optimize=True
    )


def value_of(case: dict) -> str:
    return measured(Estimate(case["value"], case["stderr"], case["bound"]))


def other_choices(claim: dict) -> str:
    rows = [
        f"| {choice} | {value_of(case)} | {case['verdict']} |"
        for choice, case in claim["choices"].items()
    ]
    header = [
        f"| Other choices for: {claim['claim']} | Deciding value | Verdict |",
        "|---|---|---|",
    ]
    return "\n".join(header + rows) if rows else ""


def section(number: int, claims: list[dict]) -> str:
    title = FIGURES[number].title
    parts = [f"### {number}. {title}", f"![{title}](images/paper/fig{number:02}.png)"]
    rows = ["| Claim | Criterion | Deciding value | Verdict |", "|---|---|---|---|"]
    for claim in claims:
        case, verdict = claim["deciding"], claim["verdict"]
        cells = [
            ("Control: " if claim["control"] else "") + claim["claim"],
            claim["criterion"],
            value_of(case),
            verdict if verdict == "holds" else f"**{verdict}**",
        ]
        rows.append(f"| {' | '.join(cells)} |")
    if claims:
        parts.append("\n".join(rows))
    parts += filter(None, map(other_choices, claims))
    causes = dict.fromkeys(claim["cause"] for claim in claims if claim["cause"])
    return "\n\n".join([*parts, *(f"**Finding.** {cause}" for cause in causes)])


def main(folder: Path) -> None:
    report = json.loads((folder / "report.json").read_text(encoding="utf-8"))
    if report["options"]["figures"] != list(FIGURES):
        sys.exit(f"{folder} holds a report on some figures only: run without --figure")
    counts = "; ".join(f"{verdict}: {count}" for verdict, count in report["verdicts"].items())
    parts = [f"Verdicts on the paper's claims: {counts}."]
    for number in FIGURES:
        shrink(folder / f"fig{number:02}.png")
        parts.append(section(number, [c for c in report["claims"] if c["figure"] == number]))
    page = PAGE.read_text(encoding="utf-8")
    before, after = page[: page.index(START)], page[page.index(END) :]
    PAGE.write_text(before + "\n\n".join([START, *parts, after]), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
