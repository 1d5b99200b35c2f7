"""The GROUP argument, and the action that ``--on`` chooses."""

import os
import re
from pathlib import Path
from typing import Annotated

import typer

import cohalg
from cohalg.frontend import InputError, UnknownNameError, is_name
from cohalg_cli.options import integers
from cohalg_cli.output import inputs

Action = Annotated[
    str | None,
    typer.Option(
        metavar="ACTION", help="Let --group act on subsets:K, tuples:K, cosets:GROUP or elements."
    ),
]

_ACTION = re.compile(r"(subsets|tuples|cosets)[:\s](.+)|elements", re.IGNORECASE | re.DOTALL)


def is_file(path: str, kind: str) -> bool:
    """Whether ``path`` is to be read. A folder does not hide the name of a graph or group."""
    return os.path.lexists(path) and not (Path(path).is_dir() and is_name(path, kind))


def read_group(
    text: str, on: str | None = None, degree: int | None = None
) -> tuple[str, "cohalg.PermutationGroup"]:
    """Return a title and the group of a file or a name, which is expected on ``degree`` points."""
    if on is None:
        return text, _file_or_name(text, degree)
    if not (match := _ACTION.fullmatch(on.strip())):
        raise InputError(f"--on takes subsets:K, tuples:K, cosets:GROUP or elements, not {on!r}")
    group = _file_or_name(text, None)
    if match[1] is None:
        return f"{text} on its elements", cohalg.on_cosets(group)
    kind, argument = match[1].lower(), match[2].strip()
    if kind == "cosets":
        subgroup = _file_or_name(argument, group.degree)
        return f"{text} on the cosets of {argument}", cohalg.on_cosets(group, subgroup)
    size, *others = integers(argument, "the sizes of --on")
    if others:
        raise InputError(f"--on {kind}:K takes one number, not {argument!r}")
    act = cohalg.on_subsets if kind == "subsets" else cohalg.on_tuples
    return f"{text} on {size}-{kind}", act(group, size)


def _file_or_name(text: str, degree: int | None) -> "cohalg.PermutationGroup":
    if is_file(text, "group"):
        return cohalg.read_group(text, degree=degree, report=inputs.append)
    try:
        return cohalg.named_group(text)
    except UnknownNameError as error:
        raise InputError(
            f"{text!r} is not a group: there is no such file or name. "
            f"{error.advice}`cohalg names` lists the named groups"
        ) from None
