"""The user's own models and observables, as a client holds them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from chemosweep.errors import InputError
from simcore import plugins
from simcore.usercode.active import LoadedPlugins
from simcore.usercode.sources import source_of
from sweepspec.reply_base import Json

if TYPE_CHECKING:
    from chemosweep.client.specs import Spec


class OwnCode:
    """`loaded` is what the plug-ins were when they were last read."""

    def __init__(self, given: plugins.Plugins | LoadedPlugins | None) -> None:
        self._given = given if isinstance(given, LoadedPlugins) else plugins.listed(given)
        self.loaded = LoadedPlugins()

    def read(self) -> bool:
        """Read the plug-ins as they are now, and say whether they have changed."""
        before, self.loaded = self.loaded, plugins.load(self._given)
        return self.loaded.sources != before.sources

    def take_model(self, spec: "Spec") -> "Spec":
        """The spec with a name in place of a class or an instance, which joins the plug-ins."""
        if not isinstance(spec, Mapping) or not plugins.is_own_model(model := spec.get("model")):
            return spec
        assert not isinstance(self._given, LoadedPlugins)
        name = plugins.name_of(model)
        # A cell that is run again defines another class of the same name.
        others = [
            each
            for each in self._given
            if not (plugins.is_own_model(each) and plugins.name_of(each) == name)
        ]
        # A class that is refused must not stay, and spoil the calls to come.
        plugins.load([*others, model])
        self._given = [*others, model]
        return {**spec, "model": name}

    def require_served(self, catalogue: Json) -> None:
        """Refuse a running service that lacks this very code, since none is ever uploaded."""
        served = {each["sha256"] for each in catalogue.get("sources", ())}
        for name, thing in (*self.loaded.models.items(), *self.loaded.observables.items()):
            if (source := source_of(thing)) and source.sha256 not in served:
                is_file = source.origin.endswith(".py")
                file = source.origin if is_file else "FILE.py"
                advice = "" if is_file else ", with the class in that file, and give the name only"
                raise InputError(
                    f"the running service does not have this code of {name!r}, and code is never "
                    f"uploaded. Start it with `chemosweep serve --plugin {file}`{advice}",
                    "plugin",
                )
