"""A picture of a small search tree."""

from collections.abc import Collection, Mapping

from othello_lib.errors import OthelloError
from othello_lib.show.picture import BLACK, FRAME, GOLD, ORANGE, WHITE, Picture, text_at
from othello_lib.show.style import GREY

MOST_NODES = 200
LETTER, LINE, EDGE = 8, 16, 40  # pixels: a letter's width, a line's height, an edge's height
_LOOKS = {  # the edge's and the box's attributes, and the text's colour
    "usual": (f'stroke="{GREY}" fill="{FRAME}"', WHITE),
    "path": (f'stroke="{ORANGE}" stroke-width="3" fill="{GOLD}"', BLACK),
    "pruned": (f'stroke="{GREY}" stroke-dasharray="3 3" fill="none"', GREY),
}


def draw_tree(
    nodes: Mapping[tuple, object], *, path: tuple | None = None, pruned: Collection[tuple] = ()
) -> Picture:
    """A picture of a tree, with the root at the top.

        draw_tree({(): "max\\n≥ 3", ("d3",): 3, ("c4",): "≤ 1", ("c4", "e3"): ""}, path=("d3",))

    A node's key is the moves that lead to it, and the last of them labels its edge. Its value is
    its text, of one or more lines. Siblings stand in the dict's order. The way to the node `path`
    is highlighted. The nodes in `pruned`, and all below them, are dashed. So that nothing moves
    between frames, give every node in each, with texts padded to one size by `str.center`. A phone
    has room for about eight leaves.
    """
    if not isinstance(nodes, Mapping) or not 0 < len(nodes) <= MOST_NODES:
        raise OthelloError(f"draw_tree takes a dict of 1 to {MOST_NODES} nodes.")
    for key in nodes:
        if not isinstance(key, tuple) or key[:-1] not in nodes:
            raise OthelloError(f"The node {key!r} must be a tuple of moves, with its parent given.")
    texts = {key: str(text).split("\n") for key, text in nodes.items()}
    box_height = LINE * max(map(len, texts.values())) + 6
    shapes: list[str] = []

    def look(key: tuple) -> tuple[str, str]:
        if any(key[:depth] in pruned for depth in range(len(key) + 1)):
            return _LOOKS["pruned"]
        return _LOOKS["path" if path is not None and path[: len(key)] == key else "usual"]

    def children(key: tuple) -> list[tuple]:
        return [child for child in nodes if child and child[:-1] == key]

    def box_width(key: tuple) -> int:
        return LETTER * max(2, *map(len, texts[key])) + 8

    def room(key: tuple) -> int:
        label = LETTER * len(str(key[-1])) + 8 if key else 0
        return max(box_width(key) + 8, label, sum(map(room, children(key))))

    def place(key: tuple, left: int, top: int) -> int:
        """Draw the subtree that begins here, and return how far across its root is."""
        x, bottom, (style, ink) = left + room(key) // 2, top + box_height, look(key)
        left = x - sum(map(room, children(key))) // 2
        for child in children(key):
            end = place(child, left, bottom + EDGE)
            shapes.append(
                f'<path d="M{x} {bottom}L{end} {bottom + EDGE - LINE}" {look(child)[0]}/>'
            )
            shapes.append(text_at(end, bottom + EDGE - 4, str(child[-1])))
            left += room(child)
        size = f'width="{box_width(key)}" height="{box_height}"'
        shapes.append(f'<rect x="{x - box_width(key) // 2}" y="{top}" {size} rx="5" {style}/>')
        first = top + (box_height - LINE * len(texts[key])) // 2 + 13
        lines = [text_at(x, first + LINE * n, line) for n, line in enumerate(texts[key])]
        shapes.append(f'<g fill="{ink}">{"".join(lines)}</g>')
        return x

    place((), 0, 2)
    width, height = room(()), (box_height + EDGE) * max(map(len, nodes)) + box_height + 4
    font = 'font-family="Helvetica,Arial,sans-serif" font-size="14" text-anchor="middle"'
    words = f"A tree of {len(nodes)} nodes. The root says: {', '.join(texts[()])}"
    body = f'<g {font} fill="{GREY}">{"".join(shapes)}</g>'
    return Picture(body, words, width, height, f"0 0 {width} {height}")
