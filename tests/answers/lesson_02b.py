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


def chances(values, epsilon, most=99):
    best = [move for move in values if values[move] == max(values.values())][:most]
    return {m: epsilon / len(values) + (1 - epsilon) * (m in best) / len(best) for m in values}


def controlling(next_value, moves_on=True):
    def learn(start, turn, choose, step_size, games):
        q, seen = defaultdict(float), Counter()
        for _ in range(games):
            s, discount = start, 1
            while discount:
                a = choose(q, s)
                after, reward, discount = turn(s, a)
                target = reward + discount * next_value(q, after, choose) if discount else reward
                seen[s, a] += 1
                q[s, a] = (1 - step_size(seen[s, a])) * q[s, a] + step_size(seen[s, a]) * target
                s = after if moves_on else s
        return q

    return learn


def played(q, s, choose):
    return q[s, choose(q, s)]


def best(q, s, choose):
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
            (predicting(one_step, count=lambda seen, s: 1), "never shrink"),
        ],
    ),
    "exploring_chances": (
        chances,
        [
            (lambda values, epsilon: chances(values, epsilon, most=1), "favour the first"),
            (lambda values, epsilon: chances(values, 1 - epsilon), "other way round"),
        ],
    ),
    "sarsa_table": (
        controlling(played),
        [
            (controlling(best), "best next move"),
            (controlling(lambda *_: 0), "the reward alone"),
            (controlling(played, moves_on=False), "never moves on"),
        ],
    ),
    "q_learning_table": (
        controlling(best),
        [
            (controlling(played), "which move is played next"),
            (controlling(lambda *given: max(0, best(*given))), "never below 0"),
        ],
    ),
}

ALSO_RIGHT = [("monte_carlo_values", predicting(whole_return, order=reversed))]
