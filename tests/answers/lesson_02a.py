"""Right and wrong answers to the exercises of lesson 02a."""

from collections import defaultdict

import numpy as np


def forwards(rewards, discounts):
    return [
        sum(rewards[k] * np.prod(discounts[t:k]) for k in range(t, len(rewards)))
        for t in range(len(rewards))
    ]


def by_a_queue(game, opponent, position, move, sign=-1, turns=99, evenly=False):
    found, queue = defaultdict(float), [(1, 0, *game[position][move][:2])]
    for prob, replies, state, reward in queue:
        if state.to_move in (None, position.to_move) or replies == turns:
            found[state, reward, int(not state.is_over)] += prob
            continue
        for reply in state.legal_moves:
            after, its_reward, _ = game[state][reply]
            share = 1 / len(state.legal_moves) if evenly else opponent[state][reply]
            queue.append((prob * share, replies + 1, after, sign * its_reward))
    return [(prob, *step) for step, prob in found.items()]


def worth(outcomes, values):
    return sum(c * (r + d * values[s]) for c, s, r, d in outcomes)


def sweep(model, policy, values, new=None):
    new = {} if new is None else new
    for s in model:
        new[s] = sum(prob * worth(model[s][m], values) for m, prob in policy[s].items())
    return new


def in_place(model, policy, values):
    values = dict(values)
    return sweep(model, policy, values, values)


def greedy(model, values, pick=max, share=True, most=99):
    policy = {}
    for s in model:
        q = {m: worth(model[s][m], values) for m in s.legal_moves}
        best = [m for m in q if q[m] == pick(q.values())][:most]
        policy[s] = {m: (m in best) / (len(best) if share else 1) for m in q}
    return policy


def iterate(model, sweeps=13, best=max):
    values = defaultdict(float)
    for _ in range(sweeps):
        values = {
            s: best([worth(each, values) for each in model[s].values()] or [0]) for s in model
        }
    return values


ANSWERS = {
    "returns_of": (
        forwards,
        [
            (lambda r, d: forwards(r, d)[::-1], "wrong order"),
            (lambda r, d: [sum(r[t:]) for t in range(len(r))], "the same side"),
            (lambda r, d: forwards(r, [-1] * len(r)), "must pass"),
            (lambda r, d: (x := [], [x.append(x) for _ in r])[0], "holds itself"),
        ],
    ),
    "next_turns": (
        by_a_queue,
        [
            (lambda *given: by_a_queue(*given, sign=1), "take its reward as yours"),
            (lambda *given: by_a_queue(*given, turns=1), "stop after one reply"),
            (lambda *given: by_a_queue(*given, turns=0), "yet to reply"),
            (lambda *given: by_a_queue(*given, evenly=True), "Not every opponent"),
            (lambda *given: iter(by_a_queue(*given)), "but yours is a list_iterator"),
        ],
    ),
    "expected_value": (
        worth,
        [
            (lambda o, v: sum(r + d * v[s] for _, s, r, d in o), "however unlikely"),
            (lambda o, v: sum(c * (r + v[s]) for c, s, r, _ in o), "always yours"),
            (lambda o, v: sum(c * r + d * v[s] for c, s, r, d in o), "only a part"),
            (lambda o, v: sum(r + c * d * v[s] for c, s, r, d in o), "counts in full"),
        ],
    ),
    "policy_sweep": (
        sweep,
        [
            (in_place, "made from new ones"),
            (lambda m, p, v: sweep(m, greedy(m, v), v), "as it is"),
            (lambda m, p, v: sweep({s: m[s] for s in m if m[s]}, p, v), "Finished games"),
        ],
    ),
    "improve_policy": (
        greedy,
        [
            (lambda m, v: greedy(m, v, pick=min), "fails in"),
            (lambda m, v: greedy(m, v, share=False), "When moves tie"),
            (lambda m, v: greedy({s: m[s] for s in m if m[s]}, v, most=1), "Finished games"),
        ],
    ),
    "value_iteration": (
        iterate,
        [
            (lambda model: iterate(model, sweeps=1), "one sweep"),
            (lambda model: iterate(model, sweeps=8), "turns before it"),
            (lambda model: iterate(model, best=lambda q: max([0, *q])), "below 0"),
            (lambda model: iterate(model, best=lambda q: max([-1, *q]) if q else 0), "below -1"),
        ],
    ),
}

ALSO_RIGHT = [
    ("returns_of", lambda rewards, discounts: np.array(forwards(rewards, discounts))),
    ("policy_sweep", lambda *given: sweep(*given, new=defaultdict(float))),
]
