"""The transfer matrix of a family, kept as the product of its steps.

Each step that decides a part is a layer, as in a decision diagram but without its sinks. The value of a state
is the probability that the member works from there on. So a layer maps the values after it to those before
it, and with H, M and T for the layers of the head, the cell and the tail,

    the reliability of member `shortest + k` is H Mᵏ T (0, 1).

States with the same future under every outcome of the parts are merged, as in a minimal automaton.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from symrel.families.question import FamilyQuestion
from symrel.families.slack import Excesses
from symrel.families.states import Blocks, FromAnyOrigin, FromEveryOrigin, Knowledge, State, advance
from symrel.families.steps import NO_PART, Step, Word
from symrel.folds.diagram import Layer
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget

PATIENCE = 1200.0  # seconds. Without a longer timeout, work that would take more is refused at once.
ADVICE = "Take a narrower family or a tighter bound, or solve each member by itself."

# The states of one layer that can be handled within `PATIENCE`. A wide frontier that has already made the
# smaller number is still multiplying them.
_MOST_STATES, _MOST_STATES_IF_WIDE, _WIDE = 40_000, 3_000, 9
_WIDEST = 64


class Transfer(NamedTuple):
    """The head starts from one state. The tail ends in two: 0 for failure, and 1."""

    head: list[Layer]
    cell: list[Layer]
    tail: list[Layer]


def transfer_of(question: FamilyQuestion, word: Word, budget: Budget, intact: bool = False) -> Transfer:
    """The layers of a family; if `intact`, with every part working."""
    is_wide = len(word.cell[-1].frontier) >= _WIDE
    most = (_MOST_STATES_IF_WIDE if is_wide else _MOST_STATES) * patience(budget) / PATIENCE
    paths, chances = _paths(question, word, budget), {} if intact else question.chances
    head, cell, tail = ([_Growing(group, chances) for group in _groups(steps)] for steps in word[:3])
    head[0].number(State(paths.start, anchored=not question.survivors))
    tail[0].share_states(cell[0])
    verdicts = _Growing([], chances)

    def extend(layers: Sequence[_Growing], last: _Growing) -> None:
        for layer, following in zip(layers, [*layers[1:], last], strict=True):
            while layer.is_unfinished:
                budget.check()
                layer.expand_one(paths, following)
                if len(following.states) > most:
                    raise budget.limit_error(
                        f"The family is too wide: its frontier of {len(word.cell[-1].frontier)} vertices has "
                        f"over {most:,.0f} states."
                    )

    extend(head, cell[0])
    while cell[0].is_unfinished:
        extend(cell, cell[0])
    extend(tail, verdicts)
    classes = [int(state is not None and state.known is True and state.anchored) for state in verdicts.states]
    whole = Transfer(*([one.layer for one in part] for part in (head, cell, tail)))
    return _minimal(whole, classes, budget)


def refuse_if_too_wide(question: FamilyQuestion, budget: Budget) -> None:
    """Refuse a very wide family with cycles before its word is written, which costs the width squared."""
    reach = {place.name: 0 for place in question.vertices if place.position is not None}
    for edge in question.edges:
        for end in edge.moving:
            reach[end.name] = max(reach[end.name], edge.span - (end.position or 0))
    width, most = sum(reach.values()), _WIDEST * patience(budget) / PATIENCE
    if width > most and (question.cyclic or len(question.edges) > len(reach)):
        raise budget.limit_error(
            f"The family is too wide: its frontier has at least {width:,} vertices, "
            f"and the limit is {most:,.0f}."
        )


def patience(budget: Budget) -> float:
    """The seconds that the work may be expected to take."""
    return PATIENCE if budget.timeout == float("inf") else max(PATIENCE, budget.timeout)


def _paths(question: FamilyQuestion, word: Word, budget: Budget) -> Knowledge:
    if question.slack is not None:
        return Excesses(question, word, budget)
    if question.diameter is None and not question.directed:
        return Blocks(question)
    return FromAnyOrigin(question) if question.any_origin else FromEveryOrigin(question)


def _groups(steps: Iterable[Step]) -> list[list[Step]]:
    """The steps in groups, none of which decides two parts."""
    groups: list[list[Step]] = [[]]
    for step in steps:
        if step.part != NO_PART and any(earlier.part != NO_PART for earlier in groups[-1]):
            groups.append([])
        groups[-1].append(step)
    return groups


class _Growing:
    """A layer whose states are still being found."""

    def __init__(self, steps: Sequence[Step], chances: Mapping[int, Chance[T]]) -> None:
        part = next((step.part for step in steps if step.part in chances), NO_PART)
        self.steps, self.layer = steps, Layer(part, array("i"), array("i"))
        self.outcomes = [True] if part == NO_PART else [False, True] if chances[part].works else [False]
        self.states: list[State | None] = []
        self.numbers: dict[State | None, int] = {}

    @property
    def is_unfinished(self) -> bool:
        return len(self.layer.down) < len(self.states)

    def share_states(self, other: "_Growing") -> None:
        self.states, self.numbers = other.states, other.numbers

    def number(self, state: State | None) -> int:
        number = self.numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
        return number

    def expand_one(self, paths: Knowledge, following: "_Growing") -> None:
        state = self.states[len(self.layer.down)]
        children = [following.number(self._child(paths, state, works)) for works in self.outcomes]
        self.layer.down.append(children[0])
        self.layer.up.append(children[-1])

    def _child(self, paths: Knowledge, state: State | None, works: bool) -> State | None:
        for step in self.steps:
            if state is not None:
                state = advance(paths, state, step, works or step.part == NO_PART)
        return state


def _minimal(transfer: Transfer, verdicts: list[int], budget: Budget) -> Transfer:
    """Split the states between two cells until a cell tells no more of them apart (Moore's algorithm)."""
    head, cell, tail = transfer
    short_tail, by_tail = _reduced(tail, verdicts, budget)
    classes = by_tail
    while True:
        short_cell, by_cell = _reduced(cell, classes, budget)
        finer = _numbered(zip(classes, by_cell, strict=True))[1]
        if finer == classes:
            break
        classes = finer
    # The cell and the tail each start with a node for every class, even where they cannot tell two apart.
    examples = list({number: state for state, number in enumerate(classes)}.values())
    for layers, nodes in ((short_cell, by_cell), (short_tail, by_tail)):
        part, down, up = layers[0]
        layers[0] = Layer(
            part, *(array("i", [arcs[nodes[state]] for state in examples]) for arcs in (down, up))
        )
    return Transfer(_reduced(head, classes, budget)[0], short_cell, short_tail)


def _reduced(layers: Sequence[Layer], classes: list[int], budget: Budget) -> tuple[list[Layer], list[int]]:
    """The layers with one node for each pair of successors, and the node of each state of the first."""
    reduced = []
    for part, down, up in reversed(layers):
        budget.check()
        pairs, classes = _numbered([(classes[d], classes[u]) for d, u in zip(down, up, strict=True)])
        reduced.append(Layer(part, *(array("i", arcs) for arcs in zip(*pairs, strict=True))))
    return reduced[::-1], classes


def _numbered(keys: Iterable[tuple[int, int]]) -> tuple[list[tuple[int, int]], list[int]]:
    """The distinct keys in the order of their first appearance, and each key's place among them."""
    numbers: dict[tuple[int, int], int] = {}
    places = [numbers.setdefault(key, len(numbers)) for key in keys]
    return list(numbers), places


def last_working_cell(transfer: Transfer) -> float:
    """For layers without choices: the last k whose member works; -1 if none, and inf if no last."""

    def through(layers: Sequence[Layer], state: int) -> int:
        for layer in layers:
            state = layer.up[state]
        return state

    seen: dict[int, int] = {}
    state, last = through(transfer.head, 0), -1
    while state not in seen:
        seen[state] = len(seen)
        last = seen[state] if through(transfer.tail, state) else last
        state = through(transfer.cell, state)
    return float("inf") if last >= seen[state] else last
