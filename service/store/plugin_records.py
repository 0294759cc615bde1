"""What a sweep records of users' code: hashes to compare and labels to show, but nothing to run."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from simcore import Model, Observable, Parameter
from simcore.observables import OBSERVABLES
from simcore.usercode.loaded import origin_of
from sweepspec.replies import CodeSource, ObservableInfo


@dataclass(frozen=True)
class PluginRecord:
    """It is empty for a sweep of built-in things. For `predates`, see `schema_0001.py`."""

    sources: tuple[CodeSource, ...] = ()
    labels: dict[str, ObservableInfo] = field(default_factory=dict)
    on_lattice: bool | None = None
    predates: bool = False
    rounded: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, measure: tuple[str, ...], *, predates: bool) -> "PluginRecord":
        labelled = [OBSERVABLES[name] for name in measure if origin_of(OBSERVABLES[name])]
        sources = sources_of([model, *labelled])
        described: list[Parameter | Observable] = [*model.parameters] if origin_of(model) else []
        described += labelled
        labels = {
            each.name: ObservableInfo(
                description=each.description, symbol=each.symbol, unit=each.unit
            )
            for each in described
        }
        return cls(sources, labels, model.on_lattice, predates) if sources else cls()

    @classmethod
    def from_text(cls, text: str | None) -> "PluginRecord":
        if text is None:
            return cls()
        stored = json.loads(text)
        return cls(
            tuple(map(CodeSource.from_json, stored["sources"])),
            {name: ObservableInfo.from_json(each) for name, each in stored["labels"].items()},
            stored["on_lattice"],
            stored["predates"],
            stored.get("rounded", {}),
        )

    def to_text(self) -> str | None:
        return json.dumps(vars(self), default=lambda each: each.to_json()) if self.sources else None

    @property
    def model(self) -> CodeSource | None:
        return next((each for each in self.sources if each.kind == "model"), None)

    @property
    def hashes(self) -> list[str]:
        return [each.sha256 for each in self.sources]

    def problem(self, model: Model | None) -> str | None:
        """Why this process, which has `model` under the sweep's name for it, has other code."""
        present = origin_of(model)
        if model and present and not present.is_installed and not self.model:
            return (
                f"the sweep's model {model.name!r} came from an installed package, and not from "
                f"{present.name}. To go on, leave that plug-in out; or else submit the sweep anew"
            )
        for then in self.sources:
            now = present if then.kind == "model" else origin_of(OBSERVABLES.get(then.name))
            made = f"the sweep was made with the {then.kind} {then.name!r} from {then.origin}"
            if now is None:
                return f"{made}, which is not loaded. Its results stay readable; {_advice(then)}"
            if now.sha256 != then.sha256:
                return (
                    f"{made}, whose code has changed since: its hash was {then.sha256[:12]} and is "
                    f"{now.sha256[:12]}. Chunks of two sources never mix. Its results stay "
                    "readable; to go on, restore that code or submit the sweep anew"
                )
        return None


def sources_of(things: Iterable[Model | Observable]) -> tuple[CodeSource, ...]:
    return tuple(
        CodeSource(
            kind="model" if isinstance(thing, Model) else "observable",
            name=thing.name,
            origin=source.name,
            sha256=source.sha256,
        )
        for thing in things
        if (source := origin_of(thing))
    )


def _advice(source: CodeSource) -> str:
    if source.origin.startswith("package "):
        return "to go on, install that package"
    how = f"--plugin {source.origin}" if source.origin.endswith(".py") else "it in `plugins=`"
    return f"to go on, start the command or the service that works on this database with {how}"
