"""Pages for every public name, made from the docstrings."""

import pkgutil
from importlib import import_module
from inspect import isclass, isfunction

from sklearn.base import BaseEstimator

import fewquake

_TITLES = {
    "fewsig": "FewSig",
    "shapelets": "Shapelets",
    "dictionary": "Dictionaries",
    "siamese": "Siamese network",
    "network": "Locating earthquakes",
    "io": "Reading files",
    "windows": "Cutting windows",
    "scanning": "Results of a scan",
    "data": "Simulated and real data",
    "core": "Scores and figures",
    "app": "Whole jobs",
    "course": "The course",
}


def _entry(module: str, name: str) -> str:
    value = getattr(import_module(module), name)
    if isfunction(value):
        return f".. autofunction:: {module}.{name}\n\n"
    if not isclass(value):
        return ""
    theirs = [n for n in dir(value) if n.endswith("_request") and issubclass(value, BaseEstimator)]
    return (
        f".. autoclass:: {module}.{name}\n   :members:\n"
        "   :inherited-members: BaseEstimator, ClassifierMixin, TransformerMixin, "
        "_MetadataRequester, _SetOutputMixin, BaseException, tuple\n"
        f"   :exclude-members: {', '.join([*theirs, *getattr(value, '_fields', ['__init__'])])}\n\n"
    )


def api_pages() -> dict[str, str]:
    """Return the reStructuredText of each page, by its file's name."""
    pages, top_names = {}, {name: place for place, name in enumerate(fewquake._HOMES)}
    for part, title in _TITLES.items():
        package = import_module(f"fewquake.{part}")
        modules = [
            info.name for info in pkgutil.iter_modules(package.__path__, f"fewquake.{part}.")
        ]
        names = [(module, name) for module in modules for name in import_module(module).__all__]
        # The names that most readers want come first.
        names.sort(key=lambda pair: top_names.get(pair[1], len(top_names)))
        entries = [_entry(module, name) for module, name in names]
        pages[f"api_{part}.rst"] = f"{title}\n{'=' * len(title)}\n\n{''.join(entries)}"
    top = ", ".join(f":py:obj:`~fewquake.{home}.{name}`" for name, home in fewquake._HOMES.items())
    pages["api.rst"] = (
        "API reference\n=============\n\n.. toctree::\n   :maxdepth: 1\n\n"
        + "".join(f"   {name}\n" for name in pages)
        + f"\nThese names can be imported from ``fewquake`` itself: {top}, and ``load``.\n\n"
        + _entry("fewquake", "load")
    )
    return pages
