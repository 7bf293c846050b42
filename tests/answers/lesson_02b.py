"""Right and wrong answers to the exercises of lesson 02b."""

from collections import Counter, defaultdict


def predicting(target, order=list, count=lambda seen, s: seen[s]):
    def learn(episodes, step_size):
        values, seen = defaultdict(float), Counter()
        for episode in episodes:
            for t in order(range(len(episode))):
                s = episode[t][0]
                seen[s] += 1
                values[s] += step_size(count(seen, s)) * (target(episode[t:], values) - values[s])
        return values

    return learn


def whole_return(rest, values):
    return rest[0][1] + rest[0][2] * whole_return(rest[1:], values) if rest else 0


def one_step(rest, values):
    return rest[0][1] + (rest[0][2] * values[rest[1][0]] if rest[1:] else 0)


def probs(values, epsilon, most=99):
    best = [move for move in values if values[move] == max(values.values())][:most]
    return {m: epsilon / len(values) + (1 - epsilon) * (m in best) / len(best) for m in values}


def controlling(next_value, moves_on=True, chooses_again=False):
    def learn(start, turn, choose, step_size, games):
        q, seen = defaultdict(float), Counter()
        for _ in range(games):
            s, a, discount = start, choose(q, start), 1
            while discount:
                after, reward, discount = turn(s, a)
                b = choose(q, after) if discount else None
                target = reward + discount * next_value(q, after, b) if discount else reward
                seen[s, a] += 1
                q[s, a] = (1 - step_size(seen[s, a])) * q[s, a] + step_size(seen[s, a]) * target
                if moves_on and discount:
                    s, a = after, choose(q, after) if chooses_again else b
        return q

    return learn


def played(q, s, a):
    return q[s, a]


def best(q, s, _):
    return max(q[s, a] for a in s.legal_moves)


ANSWERS = {
    "monte_carlo_values": (
        predicting(whole_return),
        [
            (predicting(lambda rest, _: rest[0][1]), "the reward alone"),
            (predicting(lambda rest, _: rest[-1][1]), "the last reward"),
            (predicting(whole_return, count=lambda seen, s: seen.total()), "share one count"),
            (predicting(whole_return, count=lambda seen, s: seen[s] - 1), "one behind"),
        ],
    ),
    "td_values": (
        predicting(one_step),
        [
            (predicting(whole_return), "That is Monte Carlo"),
            (predicting(one_step, order=reversed), "backwards"),
            (predicting(one_step, order=lambda turns: turns[:-1]), "skip the last turn"),
            (predicting(one_step, count=lambda seen, s: 1), "never shrink"),
        ],
    ),
    "epsilon_greedy_probs": (
        probs,
        [
            (lambda values, epsilon: probs(values, epsilon, most=1), "favour the first"),
            (lambda values, epsilon: probs(values, 1 - epsilon), "other way round"),
            (
                lambda v, e: {m: e / len(v) + (1 - e) * (v[m] == max(v.values())) for m in v},
                "more than 1",
            ),
        ],
    ),
    "sarsa_table": (
        controlling(played),
        [
            (controlling(best), "best next move"),
            (controlling(best, chooses_again=True), "best next move"),
            (controlling(played, chooses_again=True), "choose again"),
            (controlling(lambda *_: 0), "the reward alone"),
            (controlling(played, moves_on=False), "never moves on"),
        ],
    ),
    "q_learning_table": (
        controlling(best),
        [
            (controlling(played), "which move is played next"),
            (controlling(lambda *given: max(0, best(*given))), "never below 0"),
            (lambda start, *_: {("a1", start): 1.0}, "should not have [('a1', "),
        ],
    ),
}

ALSO_RIGHT = [
    ("monte_carlo_values", predicting(whole_return, order=reversed)),
    ("q_learning_table", controlling(best, chooses_again=True)),
]
