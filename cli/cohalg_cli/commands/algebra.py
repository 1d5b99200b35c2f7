"""``cohalg algebra``."""

import itertools
from dataclasses import dataclass
from typing import Annotated, Any

import typer

import cohalg
from cohalg.frontend import (
    InputError,
    canvas,
    printable,
    read_configuration,
    require_decomposable,
    require_writable,
    stated_order,
)
from cohalg_cli import graphs, groups, options, wording
from cohalg_cli.output import facts, inputs, table, write, write_json
from cohalg_cli.running import Listener, compute_and_show

_WIDEST_EIGENMATRIX = 16
_MOST_ORDERED = 256  # the search for orderings takes the cube of the rank in long integers
_SOURCES = {
    "orbitals": "orbitals of a group",
    "closure": "coherent closure",
    "relations": "given relations",
    "array": "intersection array",
}


@dataclass(frozen=True)
class _Source:
    name: str
    kind: str
    configuration: "cohalg.CoherentConfiguration"
    group_order: int | None = None


def algebra(
    words: Annotated[list[str] | None, typer.Argument(metavar="GRAPH", hidden=True)] = None,
    group: Annotated[
        str | None,
        typer.Option(
            "--group", metavar="GROUP", help="Use a file's permutations, or a named group."
        ),
    ] = None,
    on: groups.Action = None,
    relations: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Use this relation matrix, or an exported .npz."),
    ] = None,
    array: Annotated[
        str | None,
        typer.Option(metavar="B;C", help='Use this intersection array, such as "3,2;1,1".'),
    ] = None,
    closure: Annotated[
        bool, typer.Option("--closure", help="Use GRAPH's coherent closure, not its group.")
    ] = False,
    fix: Annotated[str, typer.Option(metavar="U,V,...", help="Fix these points, from 0.")] = "",
    exact: Annotated[
        bool, typer.Option("--exact", help="Print a family's blocks in exact integers.")
    ] = False,
    export: Annotated[
        str | None,
        typer.Option(metavar="F.npz", help="Save the relations and the Wedderburn map."),
    ] = None,
    plot: options.Plot = None,
    format: graphs.Format = None,
    index: graphs.Index = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Describe the coherent algebra of a graph, group or scheme.

    Print its rank and Wedderburn blocks, and the eigenmatrix if it is commutative. A group
    given with GRAPH is checked against it.

    \b
    Examples:
      cohalg algebra J 6 3 --plot johnson.png
      cohalg algebra K 7 3 --fix 0,5 --export kneser.npz
      cohalg algebra --group M24 --on subsets:4
      cohalg algebra --relations kneser.npz
      cohalg algebra H 24 2 --fix 0 --exact
    """
    if array is not None and (words or fix or closure or (group, relations) != (None, None)):
        raise InputError("--array goes with no other source, and not with --fix")
    if relations is not None and (words or group is not None):
        raise InputError("--relations goes with neither GRAPH nor --group")
    if not words and (group, relations, array) == (None, None, None):
        raise InputError("give a GRAPH, --group GROUP, --relations FILE or --array B;C")
    if on is not None and group is None:
        raise InputError("--on is for --group")
    if closure and (group is not None or relations is not None):
        raise InputError("--closure is for a GRAPH alone, without --group or --relations")
    if not words and (format is not None or index is not None):
        raise InputError("--format and --index apply only to a GRAPH")
    fixed = sorted(set(options.integers(fix, "the points of --fix")))
    if export is not None:
        require_writable(export)
    if plot is not None:
        canvas.require_plottable(plot)
    graph = graphs.read_graph(words, format, index) if words else None

    def compute(listener: Listener) -> dict[str, Any]:
        def report(activity: str) -> None:
            if listener:
                listener(cohalg.Progress(activity))

        report("finding the relations")
        if array is not None:
            source = _from_array(array)
        else:
            source = _source(graph, group, on, relations, closure, fixed, exact)
        report("finding the blocks")
        blocks = source.configuration.exact_blocks() if exact else ()
        if export is not None:
            cohalg.save_algebra(export, source.configuration, seed=seed)
        record = _record(source, fixed, seed, json)
        if exact:
            record["exact_blocks"] = blocks
        if plot is not None:
            report("drawing")
            figure = cohalg.plot_algebra(source.configuration, name=source.name, seed=seed)
            canvas.save(figure, plot)
        return record

    compute_and_show(compute, _show_json if json else _show_table)


def _from_array(text: str) -> _Source:
    sides = text.strip().removeprefix("{").removesuffix("}").split(";")
    if len(sides) != 2:
        raise InputError('write the intersection array as b and c around one ";", like "3,2;1,1"')
    b, c = (options.integers(side, "the numbers of --array") for side in sides)
    name = f"{{{wording.listed(b)}; {wording.listed(c)}}}"
    return _Source(name, "array", cohalg.distance_regular_scheme(b, c))


def _source(
    graph: "cohalg.Graph | None",
    given: str | None,
    on: str | None,
    relations: str | None,
    closure: bool,
    fixed: list[int],
    exact: bool,
) -> _Source:
    if relations is not None:
        configuration = read_configuration(relations, report=inputs.append)
        return _Source(relations, "relations", configuration.point_extension(fixed))
    if graph is None:
        assert given is not None
        name, group = groups.read_group(given, on)
    elif closure:
        return _Source(graph.name, "closure", cohalg.coherent_closure(graph).point_extension(fixed))
    else:
        if given is not None:
            _, subgroup = groups.read_group(given, on, graph.n)
            graph = graph.with_group(subgroup)
        if known := graph.parametric_orbitals(fixed, subgroup_will_do=exact):
            return _Source(graph.name, "orbitals", *known)
        name, group = graph.name, graph.group
    group = group.stabilizer(fixed)
    require_decomposable(group)
    return _Source(name, "orbitals", cohalg.orbitals(group), stated_order(group))


def _record(source: _Source, fixed: list[int], seed: int, json: bool) -> dict[str, Any]:
    configuration = source.configuration
    record: dict[str, Any] = {
        "name": source.name,
        "source": source.kind,
        "fixed": fixed,
        "group_order": source.group_order,
        "n": configuration.n,
        "rank": configuration.rank,
        "fibres": configuration.fibres if json and configuration.has_points else None,
        "fibre_sizes": configuration.fibre_sizes,
        "relation_labels": configuration.relation_labels,
        "commutative": configuration.is_commutative,
        "symmetric": configuration.is_symmetric,
        "blocks": configuration.wedderburn(seed).blocks,
    }
    if configuration.is_commutative:
        record["valencies"] = configuration.valencies.tolist()
        record["multiplicities"] = configuration.multiplicities.tolist()
        record["eigenmatrix"] = configuration.eigenmatrix
    if configuration.is_symmetric and configuration.rank <= _MOST_ORDERED:
        record["p_polynomial_orderings"] = configuration.p_polynomial_orderings
        record["q_polynomial_orderings"] = configuration.q_polynomial_orderings
        record["intersection_array"] = configuration.intersection_array
    return record


def _show_json(record: dict[str, Any]) -> None:
    if record["commutative"] and record["eigenmatrix"].dtype.kind == "c":
        rows = record["eigenmatrix"].tolist()
        record["eigenmatrix"] = [[{"re": z.real, "im": z.imag} for z in row] for row in rows]
    if "exact_blocks" in record:
        record["exact_blocks"] = [_exact_record(block) for block in record["exact_blocks"]]
    write_json(record)


def _exact_record(block: "cohalg.ExactBlock") -> dict[str, Any]:
    terms = zip(block.places.tolist(), block.relations.tolist(), block.values, strict=True)
    return {
        "label": block.label,
        "multiplicity": block.multiplicity,
        "rows": block.rows,
        "norms": block.norms,
        "terms": [[*place, relation, value] for place, relation, value in terms],
    }


def _show_table(record: dict[str, Any]) -> None:
    source = _SOURCES[record["source"]]
    if record["group_order"] is not None:
        source += f" of order {wording.order(record['group_order'])}"
    if record["fixed"]:
        source += f", with {wording.listed(record['fixed'])} fixed"
    kind = "commutative" if record["commutative"] else "not commutative"
    summary = [
        wording.counted(record["n"], "point"),
        wording.counted(len(record["fibre_sizes"]), "fibre"),
        f"rank {record['rank']}",
        "symmetric" if record["symmetric"] else kind,
    ]
    blocks = [
        (block.field, block.size, block.multiplicity, len(list(run)))
        for block, run in itertools.groupby(record["blocks"])
    ]
    write(
        f"{printable(record['name'])}: {source}\n{', '.join(summary)}",
        table(["field", ">size", ">multiplicity", ">blocks"], blocks),
        _eigenmatrix(record) if record["commutative"] else "",
        _orderings(record) if "intersection_array" in record else "",
        *map(str, record.get("exact_blocks", ())),
    )


def _orderings(record: dict[str, Any]) -> str:
    rows = []
    if record["intersection_array"]:
        rows.append(("intersection array", "; ".join(map(_spaced, record["intersection_array"]))))
    for letter in "PQ":
        found = record[f"{letter.lower()}_polynomial_orderings"]
        rows += [(f"{letter}-polynomial", _spaced(order)) for order in found]
        rows += [] if found else [(f"{letter}-polynomial", "no")]
    return facts(rows)


def _spaced(numbers: tuple[int, ...]) -> str:
    return " ".join(map(str, numbers))


def _eigenmatrix(record: dict[str, Any]) -> str:
    if record["rank"] > _WIDEST_EIGENMATRIX:
        return f"The eigenmatrix has {record['rank']} columns: --json prints it."
    rows = zip(record["multiplicities"], record["eigenmatrix"].tolist(), strict=True)
    return "Eigenmatrix (the first row holds the valencies)\n" + table(
        [">multiplicity", *(f">A{i}" for i in range(record["rank"])), ""],  # none may wrap
        ([multiplicity, *map(_eigenvalue, row), ""] for multiplicity, row in rows),
    )


def _eigenvalue(value: complex) -> str:
    if isinstance(value, int):
        return str(value)
    real, imaginary = (f"{x:z.4f}".rstrip("0").rstrip(".") for x in (value.real, value.imag))
    return real if imaginary == "0" else f"{real}+{imaginary}i".replace("+-", "-")
