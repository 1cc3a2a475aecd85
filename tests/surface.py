"""What users' programs can rely on, a line for each thing. Run it to record a release's."""

import dataclasses
import inspect
import typing

import click
from pydantic import BaseModel

import crankmodel
import crankwatch
from crankwatch.commands import main
from crankwatch.config import Config

NEEDS = " needs "
"""Marks a demand on the user. Later releases may drop these, and must keep all the other lines."""


def surface():
    lines = [*_commands(), *_keys(Config, "config"), *_fields(crankwatch.Assessment, "assessment")]
    for package in crankwatch, crankmodel:
        for name in package.__all__:
            lines += _exported(getattr(package, name), f"{package.__name__}.{name}")
    return sorted(set(lines))


def _exported(thing, name):
    yield name
    if inspect.isfunction(thing):
        yield from _parameters(thing, name)
    elif inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("crank")]
        members = {m for base in ours for m in (*vars(base), *inspect.get_annotations(base))}
        for member in members:
            if not member.startswith(("_", "model_")):
                yield from _exported(getattr(thing, member, None), f"{name}.{member}")
        if not issubclass(thing, Exception) and not hasattr(thing, "__members__"):
            yield from _parameters(thing, name)
    elif inspect.ismethod(thing):
        yield from _parameters(thing, name)


def _parameters(function, name):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name} at {place})"
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            yield f"{name}({parameter.name}=)"
            if parameter.default is parameter.empty:
                yield f"{name}{NEEDS}{parameter.name}"


def _commands():
    context = click.Context(main)
    for name in main.list_commands(context):
        yield (command := f"crankwatch {name}")
        parameters = main.get_command(context, name).params
        arguments = [one for one in parameters if isinstance(one, click.Argument)]
        for one in parameters:
            flags = [f"argument {arguments.index(one)}"] if one in arguments else one.opts
            for flag in *flags, *one.secondary_opts:
                values = 0 if getattr(one, "is_flag", False) else one.nargs
                yield f"{command} {flag} with {values} values"
                yield from (f"{command} {flag} {c}" for c in getattr(one.type, "choices", ()))
                if one.multiple:
                    yield f"{command} {flag} repeated"
            if one.envvar:
                yield f"{command} ${one.envvar}"
            if one.required:
                yield f"{command}{NEEDS}{flags[0]}"


def _keys(table, path):
    yield path
    for name, field in table.model_fields.items():
        yield (key := f"{path}.{field.alias or name}")
        if field.is_required():
            yield f"{path}{NEEDS}{name}"
        elif isinstance(field.default, bool | int | float | str):
            yield f"{key} is {field.default} by default"
        for part in _parts(field.annotation):
            if isinstance(part, str):
                yield f"{key} = {part}"
            elif inspect.isclass(part) and issubclass(part, BaseModel):
                yield from _keys(part, key)


def _fields(result, path):
    for name, annotation in typing.get_type_hints(result).items():
        yield f"{path}.{name}"
        for part in filter(dataclasses.is_dataclass, _parts(annotation)):
            yield from _fields(part, f"{path}.{name}")


def _parts(annotation):
    """The types and the literal values within it."""
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Annotated:
        parts = parts[:1]
    return [leaf for part in parts for leaf in _parts(part)] if parts else [annotation]


if __name__ == "__main__":
    print("\n".join(surface()))
