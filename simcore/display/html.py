"""Tables for a notebook. All that is passed in is text, and stays text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from typing import Any

from simcore.display.numbers import with_error


def document(*parts: str) -> str:
    # The classes keep a notebook from taking dollar signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def paragraph(text: str, *, strong: bool = False) -> str:
    style = "margin:0.3em 0;white-space:pre-wrap" + ";font-weight:bold" * strong
    return f'<p style="{style}">{escape(text)}</p>' if text else ""


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Collection[str] = ()) -> str:
    """A wide table scrolls. Columns named in `left` hold words, which wrap only in the last."""
    styles = [f"{'left' if title in left else 'right'};white-space:nowrap" for title in header]
    if header[-1] in left:
        styles[-1] = "left"

    def line(tag: str, cells: Sequence[str]) -> str:
        return "".join(
            f'<{tag} style="padding:0.2em 0.6em;text-align:{style}">{escape(cell)}</{tag}>'
            for style, cell in zip(styles, cells, strict=True)
        )

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return (
        '<div style="overflow-x:auto"><table style="font-variant-numeric:tabular-nums;margin:0">'
        f"<thead><tr>{line('th', header)}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def point(
    title: str, params: Mapping[str, object], estimates: Mapping[str, Any], warnings: Iterable[str]
) -> str:
    """One point's parameters, estimates and warnings."""
    settings = (
        f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in params.items()
    )
    rows = [
        [name, with_error(each.value, each.stderr, each.bound)] for name, each in estimates.items()
    ]
    return document(
        paragraph(title, strong=True),
        paragraph(", ".join(settings)),
        table(["observable", "value"], rows, left=["observable"]) if rows else "",
        *(paragraph(f"Warning: {warning}") for warning in warnings),
    )


def progress_bar(fraction: float) -> str:
    return f'<progress value="{fraction:.3f}" max="1" style="width:20em;max-width:100%"></progress>'
