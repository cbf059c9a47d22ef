"""Describe the public names and the commands. At a release, store the description:

python tests/interface.py > tests/stored/interfaces/COMMIT.txt

Each line is a module or a command, a name, and what may be passed to it.
"""

import dataclasses
import inspect
import pkgutil
from importlib import import_module

import typer

import fewquake
from fewquake.app import cli


def arguments(function):
    """Without annotations, which no caller depends on."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def members(cls):
    """The public methods, properties and fields that fewquake itself gives a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("fewquake")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    return sorted(n for n in names if not n.startswith("_") and not n.endswith("_request"))


def describe(module, name):
    """Return the arguments of a name and of its members, or "" for what is not called."""
    value = getattr(import_module(module), name)
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    found = {name: arguments(value) if callable(value) and not is_error else ""}
    for member in members(value) if inspect.isclass(value) else []:
        inner = getattr(value, member, None)
        found[f"{name}.{member}"] = arguments(inner) if inspect.isroutine(inner) else ""
    return found


def modules():
    inner = [info.name for info in pkgutil.walk_packages(fewquake.__path__, "fewquake.")]
    return ["fewquake", *(name for name in inner if hasattr(import_module(name), "__all__"))]


def commands(command=None, path="fewquake"):
    """Return the default of each argument and flag, by command."""
    if command is None:
        (app,) = {
            v for v in vars(cli).values() if isinstance(v, typer.Typer) and v.registered_groups
        }
        command = typer.main.get_command(app)
    found, place = {}, 0
    for each in command.params:
        default = "required" if each.required else getattr(each.default, "value", each.default)
        words = f"{default}{', repeatable' * (each.multiple or each.nargs == -1)}"
        if each.param_type_name == "argument":
            found[path, f"argument-{(place := place + 1)}"] = words
        else:
            found |= {(path, flag): words for flag in [*each.opts, *each.secondary_opts]}
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{path} {name}")
    return found


if __name__ == "__main__":
    for module in modules():
        print(module)
        for public in import_module(module).__all__:
            for name, words in describe(module, public).items():
                print(module, name, words, sep="\t")
    for (path, flag), words in commands().items():
        print(f"$ {path}", flag, words, sep="\t")
