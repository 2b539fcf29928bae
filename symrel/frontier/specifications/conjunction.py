"""States of two diagrams followed at once: a node of each. They work when both nodes do."""

from collections.abc import Sequence

from symrel.folds.diagram import FAILS, WORKS, Diagram


class Conjunction:
    """Each diagram decides some of the parts of `order`, in that order, and waits during the others."""

    def __init__(self, first: Diagram, second: Diagram, order: Sequence[int]) -> None:
        self.layers = [{layer.part: layer for layer in diagram.layers} for diagram in (first, second)]
        self.parts: Sequence[int] = [part for part in order if any(part in own for own in self.layers)]
        self.start: tuple[int, ...] = first.root, second.root

    def child(self, state: tuple[int, ...], step: int, works: bool) -> tuple[int, ...] | bool:
        nodes = []
        for node, own in zip(state, self.layers, strict=True):
            layer = own.get(self.parts[step])
            nodes.append(node if layer is None else (layer.up if works else layer.down)[node])
        if FAILS in nodes:
            return False
        return True if nodes == [WORKS, WORKS] else tuple(nodes)
