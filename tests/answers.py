"""Answers as learners might write them: for each exercise a right one, and some wrong ones.

A wrong answer comes with a few words that its hint must contain.
"""

import inspect
import math
import statistics
from itertools import pairwise

import jax
import jax.numpy as jnp
import numpy as np
import optax
from scipy.ndimage import binary_dilation

from othello_lib.game.bitboards import SQUARE_NAMES, bitboard, count, only
from othello_lib.game.rules import DIRECTIONS, State, encode, flips, landing_squares, run_from, step
from othello_lib.play.fixed import BENCH_WEIGHTS, HEUR_WEIGHTS
from othello_lib.play.player import only_legal
from othello_lib.teach import EXERCISES
from othello_lib.teach.lesson_02 import board_of
from othello_lib.teach.lesson_07 import Search
from othello_lib.tuned.lspi.solving import Equations
from othello_lib.tuned.perceptrons import Weights, predict

sigmoid = jax.nn.sigmoid


def changed_squares(position, move):
    after = position.play(move)
    return sum(position.disc_at(square) != after.disc_at(square) for square in SQUARE_NAMES)


def replies(position, move):
    after = position.play(move)
    if after.is_over or after.to_move == position.to_move:
        return 0
    return len(after.legal_moves)


def shifted(bits, direction):
    return jnp.left_shift(bits, direction) if direction > 0 else jnp.right_shift(bits, -direction)


def walk(origin, theirs, direction, steps=6):
    found, front = bitboard(0), origin
    for _ in range(steps):
        front = step(front, direction) & theirs
        found = found | front
    return found


def beyond_the_runs(origin, through):
    return sum_of(step(walk(origin, through, way), way) for way in DIRECTIONS)


def sum_of(sets):
    total = bitboard(0)
    for each in sets:
        total = total | each
    return total


def flips_by_walking_back(state, placed):
    return sum_of(
        run_from(placed, state.theirs, way) & run_from(state.mine, state.theirs, -way)
        for way in DIRECTIONS
    )


def flips_with_an_if(state, placed):
    runs = {way: run_from(placed, state.theirs, way) for way in DIRECTIONS}
    return sum_of(run for way, run in runs.items() if step(run, way) & state.mine)


def toggled(state, move):
    turned = flips(state, only(move))
    return State(state.mine ^ turned ^ only(move), state.theirs ^ turned, state.black_to_move)


def network(weights, board):
    w1, b1, w2, b2 = weights
    return sigmoid(jnp.dot(w2[0], sigmoid(jnp.dot(w1, board) + b1)) + b2[0])


def descend(weights, board, target, rate, half=0.5):
    slopes = jax.grad(lambda w: half * (predict(w, board) - target) ** 2)(weights)
    return Weights(*(w - rate * s for w, s in zip(weights, slopes, strict=True)))


def later_turn(movers, turn):
    rest = movers[turn + 1 :]
    return turn + 1 + rest.index(movers[turn]) if movers[turn] in rest else None


def chances(values, legal, epsilon, among=None):
    greedy = np.arange(64) == np.argmax(np.where(legal, values, -np.inf))
    among = legal if among is None else among
    return (1 - epsilon) * greedy + epsilon * among / np.sum(among)


def tied(values, legal):
    return legal & (values == jnp.max(values, where=legal, initial=-jnp.inf))


def by_summing_errors(values, result, decay):
    errors = np.diff([*values, result])
    return [v + errors[n:] @ decay ** np.arange(len(errors) - n) for n, v in enumerate(values)]


def judged(values, other, legal):
    return jnp.take(other, jnp.where(legal, values, -1e9).argmax())


def walk_tree(tree, combine):
    return combine([walk_tree(t, combine) for t in tree]) if isinstance(tree, list) else tree


def fail_hard(tree, alpha, beta, cut=lambda alpha, beta: alpha >= beta):
    if not isinstance(tree, list):
        return Search(tree, [tree])
    seen = []
    for child in tree:
        value, leaves = fail_hard(child, -beta, -alpha, cut)
        alpha, seen = max(alpha, -value), seen + leaves
        if cut(alpha, beta):
            break
    return Search(alpha, seen)


def touching(these, those, directions=DIRECTIONS):
    return count(sum_of(these & step(those, way) for way in directions))


def sample_by_sample(basis, next_basis, rewards, discount):
    a = sum(np.outer(f, f - discount * g) for f, g in zip(basis, next_basis, strict=True))
    return Equations(a, rewards @ basis)


def until_small(improve, weights, most, tolerance):
    for _ in range(most):
        if np.linalg.norm(weights := improve(weights)) < tolerance:
            break
    return weights


def until_the_norm_settles(improve, weights, most, tolerance):
    for _ in range(most):
        norm, weights = np.linalg.norm(weights), improve(weights)
        if abs(norm - np.linalg.norm(weights)) < tolerance:
            break
    return weights


def by_recursion(improve, weights, most, tolerance):
    new = improve(weights)
    done = most == 1 or np.sqrt(np.sum((new - weights) ** 2)) < tolerance
    return new if done else by_recursion(improve, new, most - 1, tolerance)


def surplus(ratings, points):
    def expected(i, j):
        return (points[i, j] + points[j, i]) / (1 + 10 ** ((ratings[j] - ratings[i]) / 400))

    everyone = range(len(ratings))
    return [sum(points[i, j] - expected(i, j) for j in everyone) for i in everyone]


def circles(beats):
    return np.argwhere(beats[:, :, None] & beats[None] & beats.T[:, None, :]).tolist()


def base_three(board, squares):
    return int("".join(str(board[square] + 1) for square in squares), 3)


def images(squares):
    places, found = [divmod(square, 8) for square in squares], []
    for turn in range(8):
        places = [(c, r) for r, c in places] if turn == 4 else [(c, 7 - r) for r, c in places]
        found.append([8 * row + column for row, column in places])
    return found


def looked_up(tables, tuples, board, where=images):
    return sum(tables[n][base_three(board, i)] for n, s in enumerate(tuples) for i in where(s))


# name: (the right answer, [(a wrong one, words of its hint), ...])
def worth(env, network, weights, games, reward, discount):
    return jnp.where(discount == 0, reward, discount * network(weights, env.observe(games)))


def by_chances(key, values, legal, epsilon):
    best = jax.nn.one_hot(values.argmax(1), values.shape[1])
    chances = epsilon * legal / legal.sum(1, keepdims=True) + (1 - epsilon) * best
    return jax.random.categorical(key, jnp.log(chances))


def one_descent(value_of, optimiser, weights, moments, targets, scale, half=0.5):
    def loss(weights):
        return half * optax.squared_error(value_of(weights), targets).mean()

    change, moments = optimiser.update(jax.grad(loss)(weights), moments, weights)
    return (
        optax.apply_updates(weights, jax.tree.map(lambda c: c * scale, change)),
        moments,
        loss(weights),
    )


def one_turn(env, act, target, update, weights, state, key, progress, ended=lambda r, d: d == 0):
    games, *outcome = env.step(*state[1:])
    moves, values = act(weights, games, key, progress)
    weights, moments, loss = update(weights, *state, target(*outcome, values, moves), progress)
    return weights, (moments, games, moves), dict(loss=loss, games=jnp.sum(ended(*outcome)))


ANSWERS = {
    "count_flips": (
        lambda p, move: changed_squares(p, move) - 1,
        [
            (changed_squares, "the new disc as well"),
            (lambda p, move: p.discs[1] - p.play(move).discs[1], "only when Black"),
            (lambda p, move: str(changed_squares(p, move) - 1), "yours is '1'"),
        ],
    ),
    "count_replies": (
        replies,
        [
            (lambda p, move: len(list(p.play(move).legal_moves)), "must pass"),
            (lambda p, move: (p.play(move), len(p.legal_moves))[1], "before this one is made"),
        ],
    ),
    "step": (
        lambda bits, way: bitboard(landing_squares(way)) & shifted(bits, way),
        [
            (shifted, "wrap round"),
            (lambda bits, way: shifted(bitboard(landing_squares(way)) & bits, way), "mask before"),
            (lambda bits, way: shifted(bits, way) & landing_squares(way), "bitboard(...)"),
        ],
    ),
    "run_from": (
        walk,
        [
            (lambda *line: walk(*line, steps=5), "one step short"),
            (lambda origin, theirs, way: theirs & step(origin, way), "only the first disc"),
        ],
    ),
    "legal_moves": (
        lambda s: beyond_the_runs(s.mine, s.theirs) & ~s.mine & ~s.theirs,
        [
            (lambda s: beyond_the_runs(s.mine, s.theirs), "only the empty squares"),
            (lambda s: beyond_the_runs(s.theirs, s.mine) & ~s.mine & ~s.theirs, "other side's"),
        ],
    ),
    "flips": (
        flips_by_walking_back,
        [
            (lambda s, new: sum_of(walk(new, s.theirs, way) for way in DIRECTIONS), "closes"),
            (flips_with_an_if, "jnp.where"),
        ],
    ),
    "afterstate": (
        toggled,
        [
            (lambda s, m: toggled(s, m)._replace(theirs=s.theirs), "belong to both"),
            (lambda s, m: State(s.mine | flips(s, only(m)), *toggled(s, m)[1:]), "new disc is"),
            (lambda s, m: s._replace(mine=s.mine | flips(s, m)), "only(move)"),
            (lambda s, m: tuple(toggled(s, m)), "should be a State"),
        ],
    ),
    "positional_value": (
        lambda p, move, w: np.dot(w.ravel(), board_of(p.play(move), p.to_move).ravel()),
        [
            (lambda p, move, w: np.sum(board_of(p, p.to_move) * w), "before the move"),
            (lambda p, move, w: np.sum(board_of(p.play(move), "black") * w), "Black's side"),
            (
                lambda p, move, w: np.sum(board_of(p.play(move), p.to_move) * BENCH_WEIGHTS),
                "BENCH's table",
            ),
            (
                lambda p, move, w: np.sum(board_of(p.play(move), p.to_move) * HEUR_WEIGHTS),
                "HEUR's table",
            ),
        ],
    ),
    "mean_score": (
        lambda w, d, n: np.average([1, 0.5, 0], weights=[w, d, n]),
        [
            (lambda w, d, n: w / sum([w, d, n]), "draw as a loss"),
            (lambda w, d, n: 0.5 * d + w, "total of points"),
        ],
    ),
    "standard_error": (
        lambda x: (x.var(ddof=1) / x.size) ** 0.5,
        [(lambda x: x.std() / x.size**0.5, "ddof=1"), (lambda x: x.std(ddof=1), "divide by √n")],
    ),
    "opening_means": (
        lambda results: np.array([each.mean() for each in results]),
        [
            (lambda r: r.mean(), "Keep axis 0"),
            (lambda r: np.mean(r, axis=-1), "rounds are still"),
            (lambda r: [each.mean() for each in r], "should be an array, but yours is a list"),
        ],
    ),
    "above_verdict": (
        lambda low, high: "does not hold" if high < 0 else "inconclusive" if low <= 0 else "holds",
        [
            (lambda low, high: "does not hold" if low <= 0 else "holds", "leaves it open"),
            (lambda low, high: "holds" if (low + high) / 2 > 0 else "does not hold", "the middle"),
            (
                lambda low, high: (
                    "holds" if low >= 0 else "inconclusive" if high > 0 else "does not hold"
                ),
                "starts at 0",
            ),
        ],
    ),
    "predict": (
        network,
        [
            (lambda w, board: jnp.array([network(w, board)]), "entry [0]"),
            (lambda w, board: sigmoid(w.output[0] @ sigmoid(w.hidden @ board)), "biases"),
        ],
    ),
    "learn_once": (
        descend,
        [
            (lambda *given: descend(*given, half=-0.5), "away from the target"),
            (lambda *given: descend(*given, half=1), "twice too long"),
        ],
    ),
    "td_target": (
        lambda r, discount, value: jnp.where(discount == 0, r, value * discount + r),
        [
            (lambda r, discount, value: value + r, "finished game"),
            (lambda r, discount, value: value * discount, "reward is missing"),
            (lambda r, discount, value: r + discount * value if discount else r, "cannot compile"),
        ],
    ),
    "linear_schedule": (
        lambda epsilon, progress: np.interp(progress, [0, 1], [epsilon, 0]),
        [(lambda e, p: p * e, "rises"), (lambda e, p: 0.1 - 0.1 * p, "always start from 0.1")],
    ),
    "move_value": (
        lambda env, net, w, games, moves: worth(env, net, w, *env.after(games, moves)),
        [
            (
                lambda env, net, w, g, m: net(w, env.observe(env.after(g, m)[0])),
                "whoever moves next",
            ),
            (
                lambda env, net, w, g, m: worth(env, net, w, g, *env.after(g, m)[1:]),
                "before the move",
            ),
        ],
    ),
    "epsilon_greedy": (
        lambda key, values, legal, e: by_chances(key, only_legal(values, legal), legal, e),
        [
            (
                lambda key, values, legal, e: by_chances(key, values * legal, legal, e),
                "counts as 0",
            ),
            (
                lambda key, q, legal, e: by_chances(key, only_legal(q, legal), legal | True, e),
                "can be illegal",
            ),
            (lambda key, values, legal, e: values.argmax(), "for each game"),
            (
                lambda _, q, legal, e: by_chances(
                    jax.random.key(np.random.randint(2**31)), only_legal(q, legal), legal, e
                ),
                "The same key",
            ),
        ],
    ),
    "one_step_target": (
        lambda r, d, values, moves: r + d * jax.vmap(jnp.take)(values, moves),
        [
            (lambda r, d, values, moves: r + d * values.max(1), "really chosen"),
            (lambda r, d, q, moves: r - (d != 0) * jax.vmap(jnp.take)(q, moves), "must pass"),
        ],
    ),
    "gradient_step": (
        lambda *given: one_descent(*given),
        [
            (lambda *given: one_descent(*given, half=1), "twice too large"),
            (lambda *given: one_descent(*given[:-1], 1), "never shrink"),
            (lambda f, o, w, *rest: one_descent(lambda _: f(w), o, w, *rest), "Every slope is 0"),
        ],
    ),
    "td_step": (
        lambda *given: one_turn(*given),
        [
            (lambda *given: one_turn(*given, ended=lambda r, d: r != 0), "miss the draws"),
            (lambda *given: (given[4], *one_turn(*given)[1:]), "before the update"),
        ],
    ),
    "squared_error_signal": (
        lambda v, t: (v - v**2) * (t - v),
        [(lambda v, t: -v + t, "error alone"), (lambda v, t: (v - t) * (v - v**2), "sign")],
    ),
    "only_legal": (
        lambda values, legal: values + jnp.log(legal.astype(jnp.float32)),
        [
            (lambda values, legal: jnp.where(legal, values, 0), "Use -inf"),
            (lambda values, legal: np.asarray(values)[legal], "Keep all 64"),
            (lambda values, legal: values & legal, "does not accept dtype"),
            (lambda values, legal: jnp.where(values * legal == 0, -jnp.inf, values), "value is 0"),
            (lambda values, legal: jnp.where(legal, values, -1e9), "should be -inf"),
        ],
    ),
    "next_own_turn": (
        later_turn,
        [
            (lambda movers, n: None if n + 2 >= len(movers) else n + 2, "may have passed"),
            (lambda movers, n: movers.index(movers[n], n), "this turn itself"),
        ],
    ),
    "q_target": (
        lambda r, discount, q, legal: discount * jnp.max(q, where=legal, initial=-jnp.inf) + r,
        [
            (lambda r, discount, q, legal: r + discount * jnp.max(q), "illegal moves"),
            (lambda r, discount, q, legal: r + jnp.where(legal, q, -1e9).max(), "finished game"),
            (lambda r, discount, q, legal: r + discount * q[legal].max(), "fixed sizes"),
            (
                lambda r, discount, q, legal: r + discount * jnp.where(legal, q, -100).max(),
                "fails in",
            ),
        ],
    ),
    "sarsa_target": (
        lambda r, discount, q, move: discount * jnp.take(q, move) + r,
        [
            (lambda r, discount, q, move: r + discount * jnp.max(q), "as Q-learning would"),
            (lambda r, discount, q, move: r + jnp.take(q, move), "finished game"),
        ],
    ),
    "td_errors": (
        lambda values, result: np.diff([*values, result]),
        [
            (lambda values, result: np.diff(values), "last board has no error"),
            (
                lambda values, result: values.append(result) or np.diff(values),
                "changes what it was given",
            ),
            (lambda values, result: result - np.array(values), "with the next board"),
        ],
    ),
    "lambda_returns": (
        by_summing_errors,
        [
            (lambda *game: by_summing_errors(*game)[::-1], "Turn it round"),
            (lambda v, result, decay: by_summing_errors(v, result, 1 - decay), "changed places"),
        ],
    ),
    "accumulate_trace": (
        lambda e, slope, discount, decay: slope + e * (decay * discount),
        [
            (lambda e, slope, discount, decay: slope + e * decay, "discount is missing"),
            (lambda e, slope, discount, decay: (e + slope) * decay * discount, "new slope too"),
        ],
    ),
    "late_schedule": (
        lambda e, p: 1 - ((1 - e) + e * np.exp(10 * p - 10)),
        [
            (lambda e, p: (1 - e) + e * np.exp(10 * p - 10), "chance of the best move"),
            (lambda e, p: 0.5 - 0.5 * np.exp(10 * p - 10), "always start"),
        ],
    ),
    "double_estimate": (
        judged,
        [
            (lambda a, b, legal: judged(a, a, legal), "same values choose and judge"),
            (lambda a, b, legal: b[jnp.argmax(a)], "illegal move"),
            (
                lambda a, b, legal: jnp.minimum(judged(a, a, legal), judged(a, b, legal)),
                "lower of the two opinions",
            ),
            (
                lambda a, b, legal: jnp.minimum(judged(a, a, legal), judged(b, b, legal)),
                "lower of two best",
            ),
            (lambda a, b, legal: judged(*[jnp.minimum(a, b)] * 2, legal), "fails in"),
        ],
    ),
    "double_q_target": (
        lambda r, discount, a, b, legal: judged(a, b, legal) * discount + r,
        [
            (lambda r, discount, a, b, legal: r + discount * judged(b, a, legal), "changed jobs"),
            (lambda r, discount, a, b, legal: r + judged(a, b, legal), "finished game"),
            (
                lambda r, d, a, b, legal: r + d * judged(a, jnp.minimum(a, b), legal),
                "lower of the two opinions",
            ),
            (
                lambda r, d, a, b, legal: (
                    r + d * jnp.minimum(judged(a, a, legal), judged(b, b, legal))
                ),
                "lower of two best",
            ),
        ],
    ),
    "discounted_returns": (
        lambda r, moves, discount: [r * discount ** (moves - 1 - n) for n in range(moves)],
        [
            (lambda r, moves, d: [r * d**n for n in range(moves)], "runs backwards"),
            (lambda r, moves, d: [r * d ** (moves - n) for n in range(moves)], "once too often"),
        ],
    ),
    "maxout": (
        lambda sums: jnp.stack(jnp.split(sums, 2)).max(axis=0),
        [
            (lambda sums: sums.reshape(-1, 2, *sums.shape[1:]).max(axis=1), "pair neighbours"),
            (jax.nn.relu, "with 0"),
            (lambda sums: jnp.maximum(sums[:3], sums[3:]), "with sums=["),
        ],
    ),
    "negamax": (
        lambda tree: walk_tree(tree, lambda values: -min(values)),
        [
            (lambda tree: walk_tree(tree, lambda values: sorted(values)[-1]), "negate it"),
            (lambda tree: walk_tree(tree, lambda values: min(-v for v in values)), "worst move"),
            (lambda tree: walk_tree(tree, lambda values: -min(100, *values)), "starts at -100"),
            (lambda tree: walk_tree(tree, lambda values: -min(0, *values)), "starts at 0"),
            (lambda tree: walk_tree(tree, lambda values: -min(1000, *values)), "fails in"),
        ],
    ),
    "pruned_search": (
        fail_hard,
        [
            (lambda *given: fail_hard(*given, cut=lambda a, b: False), "nothing is cut off"),
            (lambda tree, *_: Search(walk_tree(tree, lambda v: -min(v)), []), "`seen` should be"),
            (
                lambda *given: Search(
                    (found := fail_hard(*given)).value, [float(x) for x in found.seen]
                ),
                "not the leaf",
            ),
        ],
    ),
    "mobility_score": (
        lambda m, n, lead: 10 * lead + ((m - n) / (m + n) if m + n else 0),
        [
            (lambda m, n, lead: (m - n) / (m + n) + lead * 10, "divide by 0"),
            (lambda m, n, lead: lead + (m - n) / max(m + n, 1), "worth 10"),
            (
                lambda m, n, lead: 10 * lead + ((m - n) / (m + n) if n else 0),
                "my_moves=1, their_moves=0",
            ),
        ],
    ),
    "boltzmann_chances": (
        lambda q, legal, t: jax.nn.softmax(q / t, where=legal),
        [
            (lambda q, legal, t: jax.nn.softmax(q / t), "Illegal moves"),
            (lambda q, legal, t: jax.nn.softmax(q * t, where=legal), "multiply"),
        ],
    ),
    "frontier": (
        lambda s: int(touching(s.mine, ~(s.mine | s.theirs))),
        [
            (lambda s: touching(s.mine, ~(s.mine | s.theirs), DIRECTIONS[:4]), "diagonals"),
            (lambda s: touching(~(s.mine | s.theirs), s.mine), "count empty squares"),
        ],
    ),
    "lstdq_matrices": (
        sample_by_sample,
        [
            (lambda f, g, r, discount: Equations((f - discount * g).T @ f, r @ f), "transposed"),
            (lambda f, g, r, discount: sample_by_sample(f, g, r, 1), "discount is missing"),
        ],
    ),
    "minimax_choice": (
        lambda q: ((row := max(range(len(q)), key=lambda n: min(q[n]))), np.argmin(q[row])),
        [
            (lambda q: ((row := np.argmax(q) // q.shape[1]), np.argmin(q[row])), "You hope"),
            (lambda q: ((row := np.argmax(q.min(1))), np.argmax(q[row])), "reply is their worst"),
            (lambda q: tuple(np.argwhere(q == max(map(min, q)))[0]), "in any row"),
        ],
    ),
    "iterate": (
        by_recursion,
        [
            (lambda improve, w, most, tolerance: by_recursion(improve, w, most, -1), "never stop"),
            (lambda improve, w, most, tolerance: by_recursion(improve, w, 1, 0), "only once"),
            (until_small, "fails in"),
            (until_the_norm_settles, "norm of their difference"),
        ],
    ),
    "expected_score": (
        lambda lead: 10 ** (lead / 400) / (10 ** (lead / 400) + 1),
        [
            (lambda lead: 1 / (1 + 10 ** (lead / 400)), "other player's score"),
            (lambda lead: 10 ** (lead / 400), "Those are the odds"),
        ],
    ),
    "surplus_points": (
        surplus,
        [
            (lambda ratings, points: surplus(-ratings, points), "wrong way round"),
            (lambda ratings, points: -np.array(surplus(ratings, points)), "sign is turned"),
        ],
    ),
    "with_a_drawn_game": (
        lambda points: np.where(points + points.T == 0, 0, points + 0.5),
        [
            (lambda points: points + 0.5, "even against themselves"),
            (lambda points: np.where(points == 0, 0, points + 0.5), "still met"),
            (lambda p: np.add(p, 0.5 * (p + p.T > 0), out=p), "changes what it was given"),
        ],
    ),
    "find_cycles": (
        lambda beats: [three for three in circles(beats) if three[0] == min(three)][::-1],
        [
            (circles, "three times"),
            (lambda beats: [t for t in circles(beats) if t == sorted(t)], "the other way"),
        ],
    ),
    "tuple_index": (
        base_three,
        [
            (lambda board, squares: base_three(board, squares[::-1]), "in reverse"),
            (lambda board, s: board[s] @ 3 ** np.arange(len(s))[::-1], "Add 1 to each"),
            (lambda board, squares: float(base_three(board, squares)), "of type int"),
        ],
    ),
    "symmetric_images": (
        images,
        [
            (lambda squares: images(squares)[:4], "four turns"),
            (lambda squares: [sorted(image) for image in images(squares)], "Keep their order"),
        ],
    ),
    "tuple_sum": (
        looked_up,
        [
            (lambda *given: looked_up(*given, where=lambda squares: [squares]), "all eight"),
            (lambda tables, tuples, board: looked_up(tables, tuples[:1], board), "first tuple"),
        ],
    ),
    "tuple_step": (
        lambda w, active, error, rate: w + rate * error * jnp.eye(len(w))[active].mean(axis=0),
        [
            (lambda w, active, error, rate: w.at[active].add(rate * error), "Divide by"),
            (lambda w, a, e, rate: w.at[a].set(w[a] + rate * e / len(a)), "must move twice"),
            (lambda w, a, e, rate: w.at[a].multiply(1 + rate * e / len(a)), "You multiply"),
            (lambda w, a, e, rate: w.at[a].add(w[a] * rate * e / len(a)), "fails in"),
        ],
    ),
    "move_chances": (
        chances,
        [
            (lambda *given: chances(*given, among=np.ones(64)), "legal moves only"),
            (
                lambda q, legal, e: np.where(chances(q, legal, 0), 1 - e, e * legal / legal.sum()),
                "its share of ε too",
            ),
            (
                lambda q, legal, e: (
                    (1 - e) * np.eye(64)[np.argmax(q * legal)] + e * chances(q, legal, 1)
                ),
                "Use -inf",
            ),
            (lambda q, legal, e: (1 - e) * chances(q, legal, 0) + legal * e / 4, "not always 4"),
            (lambda q, legal, e: (1 - e) * tied(q, legal) + e * chances(q, legal, 1), "fails in"),
            (lambda *given: list(chances(*given)), "should be an array"),
        ],
    ),
}


def last_best(values, legal):
    return 63 - jnp.argmax(tied(values, legal)[::-1])


def last_minimax(table):
    row = max(range(len(table)), key=lambda n: (min(table[n]), n))
    return [row, min(range(len(table[row])), key=lambda n: (table[row][n], -n))]


def lead_gained(position, move):
    gain = np.subtract(position.play(move).discs, position.discs) @ [1, -1]
    return (abs(gain) - 1) / 2


def softmax_by_hand(values, legal, temperature):
    scaled = jnp.where(legal, values / temperature, -1e30)
    return jnp.exp(scaled - scaled.max()) / jnp.exp(scaled - scaled.max()).sum()


def frontier_on_a_grid(state):
    board = np.asarray(encode(state)).reshape(8, 8)
    return np.sum((board == 1) & binary_dilation(board == 0, np.ones((3, 3))))


def step_by_step(weights, active, error, rate):
    for place in active:
        weights = weights.at[place].set(weights[place] + error * rate / active.size)
    return weights


# Right as well: another style or form of result, or another way to break a tie.
ALSO_RIGHT = [
    ("count_flips", lead_gained),
    ("run_from", lambda *line: walk(*line, steps=7)),
    ("mean_score", lambda w, d, n: 0.5 + (w - n) / (w + d + n) / 2),
    ("standard_error", lambda x: statistics.stdev(x) / math.sqrt(len(x))),
    ("standard_error", lambda x: jnp.std(x, ddof=1) / jnp.sqrt(len(x))),
    ("opening_means", lambda results: results.reshape(len(results), -1).mean(1)),
    (
        "above_verdict",
        lambda low, high: ["does not hold", "inconclusive", "holds"][(low > 0) + (high > 0)],
    ),
    ("td_target", lambda r, discount, value: jnp.where(discount > 0, r + discount * value, r)),
    ("linear_schedule", lambda e, p: max(0, e - e * p)),
    ("only_legal", lambda values, legal: jnp.where(~legal, float("-inf"), values)),
    ("q_target", lambda r, discount, q, legal: r + discount * jnp.where(legal, q, -99999).max()),
    (
        "move_chances",
        lambda q, legal, e: (e * legal / sum(legal.tolist())).at[last_best(q, legal)].add(1 - e),
    ),
    (
        "move_chances",
        lambda q, legal, e: (1 - e) * chances(q, tied(q, legal), 1) + e * chances(q, legal, 1),
    ),
    ("td_errors", lambda values, result: tuple(b - a for a, b in pairwise([*values, result]))),
    ("lambda_returns", lambda *game: np.array(by_summing_errors(*game))),
    ("double_estimate", lambda a, b, legal: b[last_best(a, legal)]),
    ("double_q_target", lambda r, discount, a, b, legal: r + discount * b[last_best(a, legal)]),
    ("discounted_returns", lambda r, moves, d: r * np.cumprod([1] + [d] * (moves - 1))[::-1]),
    ("maxout", lambda sums: sums.reshape(2, -1, *sums.shape[1:]).max(axis=0)),
    ("negamax", lambda tree: walk_tree(tree, lambda values: max(-1e9, *(-v for v in values)))),
    ("mobility_score", lambda m, n, lead: 10 * lead + (m - n) / (m + n + 1e-9)),
    ("boltzmann_chances", softmax_by_hand),
    ("frontier", frontier_on_a_grid),
    (
        "lstdq_matrices",
        lambda f, g, r, d: Equations(f.T @ f - d * f.T @ g, (f * r[:, None]).sum(0)),
    ),
    ("minimax_choice", last_minimax),
    ("expected_score", lambda lead: 0.5 + np.tanh(lead * np.log(10) / 800) / 2),
    ("with_a_drawn_game", lambda points: (points + np.sign(points + points.T) / 2).tolist()),
    ("find_cycles", lambda beats: {tuple(t) for t in circles(beats) if t[0] == min(t)}),
    ("tuple_index", lambda board, s: (board[s] + 1) @ 3 ** np.arange(len(s))[::-1]),
    ("symmetric_images", lambda squares: np.array(images(squares))[::-1]),
    ("tuple_step", step_by_step),
]


def named(name, function):
    """The function, as if it had been defined under the exercise's name."""

    signature = inspect.signature(EXERCISES[name].reference)

    def attempt(*arguments, **by_name):
        return function(*signature.bind(*arguments, **by_name).args)

    attempt.__name__ = name
    return attempt
