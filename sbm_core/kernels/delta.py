"""The change of the objective as a mover goes to another block: a sum over the model's terms.

A term's `leave` is the part of that change which is the same for every target, and its `join` the
rest. A move may empty the mover's block. A target that is empty opens as a sibling of that block.
`commit` updates a term's own counts, before the partition's are. `fill` makes them, and returns
the term's total.
"""

import math

from sbm_core.kernels.layout import Mover, Partition
from sbm_core.kernels.memory import clone
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.terms import (
    attributes,
    degrees,
    edges,
    hierarchy,
    layerdegrees,
    planted,
    sizes,
    weights,
)


class Terms(Struct):
    """Those that a model lacks are false."""

    edges: edges.Edges
    planted: planted.Planted
    sizes: sizes.Sizes
    degrees: degrees.Degrees
    layer_degrees: layerdegrees.LayerDegrees
    weights: weights.Weights
    attributes: attributes.Attributes
    hierarchy: hierarchy.Hierarchy


@inline
def leave(terms: Terms, part: Partition, mover: Mover) -> None:
    """Once the mover is tallied, and before any target is weighed."""
    delta, mover.is_fresh = 0.0, True
    if terms.sizes:
        delta += sizes.leave(terms.sizes, part, mover)
    if terms.degrees:
        delta += degrees.leave(terms.degrees, part, mover)
    if terms.layer_degrees:
        delta += layerdegrees.leave(terms.layer_degrees, part, mover)
    if terms.weights:
        weights.gather(terms.weights, part, mover)
    if terms.attributes:
        delta += attributes.leave(terms.attributes, mover)
    mover.leaving = delta


@inline
def move_delta(terms: Terms, part: Partition, mover: Mover, s: int) -> float:
    if part.block[s].type != part.block[mover.block].type and part.block[s].nodes:
        return math.inf
    delta = edges.join(terms.edges, part, mover, s) if terms.edges else 0.0
    delta += mover.leaving
    if terms.planted:
        delta += planted.join(terms.planted, part, mover, s)
    if terms.sizes:
        delta += sizes.join(terms.sizes, part, mover, s)
    if terms.degrees:
        delta += degrees.join(terms.degrees, part, mover, s)
    if terms.layer_degrees:
        delta += layerdegrees.join(terms.layer_degrees, part, mover, s)
    if terms.weights:
        delta += weights.join(terms.weights, mover, s)
    if terms.attributes:
        delta += attributes.join(terms.attributes, mover, s)
    if terms.hierarchy:
        delta += hierarchy.join(terms.hierarchy, part, mover, s, delta)
    return delta


@inline
def commit(terms: Terms, part: Partition, mover: Mover, s: int) -> None:
    if terms.planted:
        planted.commit(terms.planted, mover, s)
    if terms.sizes:
        sizes.commit(terms.sizes, part, mover, s)
    if terms.degrees:
        degrees.commit(terms.degrees, part, mover, s)
    if terms.layer_degrees:
        layerdegrees.commit(terms.layer_degrees, part, mover, s)
    if terms.weights:
        weights.commit(terms.weights, part, mover, s)
    if terms.attributes:
        attributes.commit(terms.attributes, part, mover, s)
    if terms.hierarchy:
        hierarchy.commit(terms.hierarchy, part, mover, s)


@outline
def fill(terms: Terms, part: Partition) -> float:
    """The terms come with a model's tables, and are replaced by copies for this partition."""
    memory, total = part.memory, edges.total(terms.edges, part) if terms.edges else 0.0
    if terms.planted:
        terms.planted = clone(memory, terms.planted)
        total += planted.fill(terms.planted, part)
    if terms.sizes:
        terms.sizes = clone(memory, terms.sizes)
        total += sizes.fill(terms.sizes, part)
    if terms.degrees:
        terms.degrees = clone(memory, terms.degrees)
        total += degrees.fill(terms.degrees, part)
    if terms.layer_degrees:
        terms.layer_degrees = clone(memory, terms.layer_degrees)
        total += layerdegrees.fill(terms.layer_degrees, part)
    if terms.weights:
        terms.weights = clone(memory, terms.weights)
        total += weights.fill(terms.weights, part)
    if terms.attributes:
        terms.attributes = clone(memory, terms.attributes)
        total += attributes.fill(terms.attributes, part)
    if terms.hierarchy:
        terms.hierarchy = clone(memory, terms.hierarchy)
        total += hierarchy.fill(terms.hierarchy, part)
    return total
