from typing import Any


def hopeful_value(
    tree: Any,
    *,
    mine: Any = (0.05, 0.1, 0.15, 0.2),
    theirs: Any = (0.25, 0.3, 0.35, 0.4, 0.45, 0.55, 0.6),
) -> float:
    """What a game tree is worth to me, if both sides sometimes play at random.

    A tree is a list of the trees that its moves lead to, or else a number: the result for *me*. I
    move first, and then the sides take turns. I play any move at random with probability {mine},
    and the opponent does with probability {theirs}. Otherwise each plays the move that is best for
    itself, knowing all this.
    """

    def value(node: Any, is_my_turn: bool) -> float:
        if not isinstance(node, list):
            return float(node)
        below = [value(child, not is_my_turn) for child in node]
        best, epsilon = (max(below), mine) if is_my_turn else (min(below), theirs)
        return (1 - epsilon) * best + epsilon * sum(below) / len(below)

    return value(tree, True)


def draw_hopeful_value(rng: Any) -> tuple:
    def tree(depth: int) -> Any:
        if depth == 0 or rng.random() < 0.15:
            return int(rng.integers(-9, 10))
        return [tree(depth - 1) for _ in range(rng.integers(1, 4))]

    return (tree(rng.integers(2, 5)),)
