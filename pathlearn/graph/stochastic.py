"""A graph whose edges have random lengths."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathlearn.graph.graph import Graph
from pathlearn.graph.lengths import (
    Discrete,
    Distribution,
    Empirical,
    Family,
    LogNormal,
    positive_normal_location,
)
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_positive
from pathlearn.support.types import Array, Label

_NOISES = ("empirical", "exponential", "normal:SD", "lognormal:CV")


@dataclass(frozen=True, eq=False)
class StochasticGraph:
    """A graph with a distribution of lengths on each edge. `expected` is the graph of their means.

    The other fields are for the sampler: edge i is of the family `families[i]`, with the
    parameters `parameters[offsets[i]:offsets[i + 1]]`.

    >>> from pathlearn.graph import Exponential, Uniform
    >>> roads = StochasticGraph.from_edges([("a", "b", Uniform(1, 3)), ("b", "c", Exponential(4))])
    >>> roads.expected.costs
    array([2., 4.])
    """

    expected: Graph
    families: Array
    offsets: Array
    parameters: Array

    @classmethod
    def from_edges(
        cls, edges: Iterable[Sequence[Any]], *, nodes: Iterable[Label] = ()
    ) -> "StochasticGraph":
        """Build from (source, target, length) triples; a length is a distribution or a number."""
        triples = list(edges)
        shape = Graph.from_edges(((*edge[:-1], 0) for edge in triples), nodes=nodes)
        return cls._from_distributions(shape, [edge[-1] for edge in triples])

    @classmethod
    def from_rows(cls, rows: Graph, probabilities: Array | None = None) -> "StochasticGraph":
        """Merge parallel edges, as the outcomes of one edge: equally likely, unless told."""
        groups: dict[tuple[int, int], list[int]] = {}
        for row, pair in enumerate(zip(rows.sources.tolist(), rows.targets.tolist(), strict=True)):
            groups.setdefault(pair, []).append(row)
        lengths = [
            Empirical(rows.costs[group].tolist())
            if probabilities is None
            else Discrete(rows.costs[group].tolist(), probabilities[group].tolist())
            for group in groups.values()
        ]
        firsts = np.array([group[0] for group in groups.values()], int)
        return cls._from_distributions(rows.subset(firsts), lengths)

    @classmethod
    def from_graph(cls, graph: Graph, lengths: str) -> "StochasticGraph":
        """Make `graph` random: "empirical", "exponential", "normal:SD" or "lognormal:CV".

        "empirical" reads parallel edges as observations; the others keep each cost as the mean.
        """
        refuse_negative_lengths(graph)
        name, spread = _parse_noise(lengths)
        if name == "empirical":
            return cls.from_rows(graph)
        noisy = (graph.costs > 0) & (graph.costs < math.inf)
        firsts = np.where(noisy, graph.costs, 1.0)
        if name == "normal":
            firsts = spread * positive_normal_location(firsts / spread)
        elif name == "lognormal":
            spread = LogNormal(1, spread).compiled()[2][1]
        return cls(
            graph,
            np.where(noisy, Family[name.upper()], Family.FIXED),
            2 * np.arange(graph.num_edges + 1),
            np.column_stack([firsts, np.full(graph.num_edges, spread)]).ravel(),
        )

    @classmethod
    def _from_distributions(cls, shape: Graph, lengths: Sequence[object]) -> "StochasticGraph":
        means, families, offsets = [], [], [0]
        parameters: list[float] = []
        for edge, length in enumerate(lengths):
            try:
                mean, family, values = _compiled(length)
            except InputError as error:
                raise InputError(f"edge {shape.edge_text(edge)}: {error}") from None
            means.append(mean)
            families.append(family)
            parameters.extend(values)
            offsets.append(len(parameters))
        expected = shape.with_edges(shape.sources, shape.targets, np.array(means))
        refuse_negative_lengths(expected)
        return cls(expected, np.array(families), np.array(offsets), np.array(parameters, float))


def refuse_negative_lengths(graph: Graph) -> None:
    if graph.costs.min(initial=0) < 0:
        edge = int(np.argmax(graph.costs < 0))
        raise InputError(
            f"edge {graph.edge_text(edge)} has the negative length {graph.costs[edge]:g}; "
            "only the planners take negative costs"
        )


def _compiled(length: object) -> tuple[float, Family, Sequence[float]]:
    if isinstance(length, Distribution):
        return length.compiled()
    if isinstance(length, numbers.Real):
        return float(length), Family.FIXED, ()
    raise InputError(f"{length!r} is neither a number nor a pathlearn.graph distribution")


def _parse_noise(lengths: str) -> tuple[str, float]:
    name, colon, text = lengths.strip().lower().partition(":")
    if name in ("empirical", "exponential") and not colon:
        return name, 0.0
    if name not in ("normal", "lognormal"):
        raise unknown("lengths", lengths, _NOISES)
    try:
        spread = float(text)
    except ValueError:
        raise InputError(f"lengths {lengths!r} needs a number, as in {name}:0.3") from None
    check_positive(f"the spread in {lengths!r}", spread)
    return name, spread
