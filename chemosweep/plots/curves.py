"""A curve such as S(t) or g(r) for each point of a plot."""

from collections import Counter
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from chemosweep.plots.line_styles import Line, Styles, flaws
from chemosweep.plots.notes import note
from chemosweep.plots.panels import Panels
from chemosweep.plots.selection import Selection
from chemosweep.terminal.text import counted
from simcore.display import curves
from sweepspec.views import MOST_LINES


def draw_curves(
    panels: Panels,
    groups: Sequence[Sequence[Line]],
    styles: Styles,
    log_x: bool | None,
    log_y: bool | None,
) -> dict[Line, Line2D]:
    # Dashes are kept for fits, and markers are needed only where colours repeat.
    repeats = any(
        len({styles.looks[line]["color"] for line in each}) < len(each) for each in groups
    )
    for look in (*styles.looks.values(), *(look for _, look in styles.keys)):
        look |= {"linestyle": "-"} if repeats else {"linestyle": "-", "marker": ""}
    artists, labels = {}, set()
    for axes, group in zip(panels.axes, groups, strict=True):
        for line in group:
            if curve := line.points[0].curves.get(line.selection.observable):
                curves.set_up_axes(axes, curve, log_x=log_x, log_y=log_y)
                artists[line] = curves.draw_curve(axes, curve, markevery=0.1, **styles.looks[line])
                labels.add((axes.get_xlabel(), axes.get_ylabel()))
        axes.set(xlabel="", ylabel="")
    x, y = (" or ".join(sorted(set(each))) for each in zip(*labels, strict=True))
    panels.set_labels(x, y)
    return artists


def curve_notes(selections: Sequence[Selection]) -> list[Artist]:
    """The fit, and the curves that are no results where the legend cannot say so of each."""
    points = [(each, point) for each in selections for point in each.points]
    found = [curve for each, point in points if (curve := point.curves.get(each.observable))]
    notes: list[Artist] = []
    if any(map(curves.stretched_exponential, found)):
        notes.append(Line2D([], [], color="0.3", label=curves.FIT_LABEL, **curves.FIT_LOOK))
    if len(points) > MOST_LINES:
        counts = Counter(flaw for each, point in points for flaw in flaws(each, point))
        notes += [note(f"{counted(count, 'curve')} {flaw}") for flaw, count in counts.items()]
    if absent := len(points) - len(found):
        notes.append(note(f"no curve at {counted(absent, 'point')}"))
    if repeats := sum(each.repeats for each in selections):
        notes.append(note(f"{counted(repeats, 'repeated point')} left out"))
    return notes
