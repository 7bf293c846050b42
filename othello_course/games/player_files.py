"""Published n-tuple players, in Jaśkowski and Szubert's `.player` format. See docs/formats.md."""

import re
from collections.abc import Iterator
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np

from othello_course.games.decoding import decode, plain_lines
from othello_course.games.reading import read_file
from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.game.rules import State, encode
from othello_lib.play import ntuples
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Player, Values

MOST_IMAGES = 10_000

Words = Iterator[str]  # numbers and braces


def read_player_file(path: Path, as_white: str = "swap") -> Player:
    """The file's player. As White it swaps the colours, or negates Black's sum."""
    content = read_file(path)
    try:
        text = plain_lines(decode(content))
        images, weights = _read_network(word[0] for word in re.finditer(r"[{}]|[^\s{}]+", text))
    except OthelloError as error:
        raise OthelloError(f"{path} is damaged, or is not a .player file. {error}") from None
    params = jax.tree.map(jnp.asarray, (ntuples.lookups_for(images), weights, as_white == "swap"))
    name = re.sub(r"(?i)\.player(\.txt)?$", "", path.name) or path.name
    return Player(name=name, evaluate=_evaluate, params=params)


def _evaluate(params: tuple, states: State) -> Values:
    lookups, weights, swaps = params

    def value_of(each: Candidates) -> jax.Array:
        boards = each.after
        side = jnp.where(swaps | boards.black_to_move, 1.0, -1.0)
        return side * ntuples.total(weights, ntuples.active_places(lookups, side * encode(boards)))

    return value_each_move(value_of, states)


def _read_network(words: Words) -> tuple[list[np.ndarray], np.ndarray]:
    """Each tuple's images, and all the weights, from { count tuple… }."""
    images, tables, images_in_all = [], [], 0
    _expect("{", words)
    for number in range(whole_number("The number of tuples", _number(words), 1, MOST_IMAGES)):
        try:
            squares, table = _read_tuple(words)
        except OthelloError as error:
            raise OthelloError(f"Tuple {number + 1}: {error}") from None
        images.append(squares)
        tables.append(table)
        images_in_all += len(squares)
        if images_in_all > MOST_IMAGES:
            raise OthelloError(f"Its tuples have over {MOST_IMAGES:,} images in all.")
    _expect("}", words)
    if extra := next(words, ""):
        raise OthelloError(f"It goes on after its last tuple, with {extra!r:.40}.")
    return images, np.concatenate(tables)


def _read_tuple(words: Words) -> tuple[np.ndarray, np.ndarray]:
    """The images and the weights, from { length images {squares}… {weights} }."""
    _expect("{", words)
    length = whole_number("Its length", _number(words), 1, ntuples.LONGEST_TUPLE)
    copies = whole_number("Its number of images", _number(words), 1, 64)
    squares = [
        [whole_number("A square", n, 0, 63) for n in _list(length, words)] for _ in range(copies)
    ]
    table = [number_between("A weight", n, -1e30, 1e30) for n in _list(3**length, words)]
    _expect("}", words)
    return np.array(squares), np.array(table, np.float32)


def _list(length: int, words: Words) -> list[float]:
    _expect("{", words)
    numbers = [_number(words) for _ in range(length)]
    _expect("}", words)
    return numbers


def _number(words: Words) -> float:
    word = next(words, "")
    try:
        return float(word)
    except ValueError:
        raise _unexpected("a number", word) from None


def _expect(brace: str, words: Words) -> None:
    if (word := next(words, "")) != brace:
        raise _unexpected(repr(brace), word)


def _unexpected(wanted: str, word: str) -> OthelloError:
    found = f"has {word!r:.40}" if word else "ends"
    return OthelloError(f"It {found} where {wanted} should be.")
