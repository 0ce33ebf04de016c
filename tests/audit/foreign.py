"""A decoder as a user would write it, sharing nothing with ours, with mistakes to switch on."""

import numpy as np

PAULIS = "IXYZ"


def problem(rows, eps_d, eps_s=None):
    """H as letters, with B for the edge of a bit, and each variable's prior."""
    matrix = [[letter.replace("1", "B").replace("0", "I") for letter in row] for row in rows]
    is_bits = all(set(row) <= {"B", "I"} for row in matrix)
    priors = [[1 - eps_d, eps_d] if is_bits else [1 - eps_d, *[eps_d / 3] * 3] for _ in rows[0]]
    if eps_s is not None:
        for check, row in enumerate(matrix):
            row += ["B" if other == check else "I" for other in range(len(rows))]
        priors += [[1 - eps_s, eps_s]] * len(rows)
    return matrix, priors


def decode(matrix, priors, syndrome, schedule, iterations, bug=None, dtype=np.float64, **options):
    """The recorded run. `options` are scaling (for min-sum), damping, clip and guard."""
    edges = [(c, v) for c, row in enumerate(matrix) for v, x in enumerate(row) if x != "I"]
    of_check = [[e for e in edges if e[0] == c] for c in range(len(matrix))]
    of_variable = [[e for e in edges if e[1] == v] for v in range(len(priors))]
    asked, answered, number = {}, dict.fromkeys(edges, dtype(0)), 0

    def flips(edge, value):
        letter = matrix[edge[0]][edge[1]]
        if letter == "B":
            return value == 1
        if bug == "y-unseen" and value == 2:
            return False
        if bug == "x-and-z":
            letter = {"X": "Z", "Z": "X"}.get(letter, letter)
        return value != 0 and (PAULIS[value] != letter or bug == "all-anticommute")

    def log_belief(v, without=None):
        logs = np.log(np.array(priors[v], dtype))
        if bug == "prior-missing" and without and number > 1:
            logs = 0 * logs
        if bug == "prior-twice" and without and number > 1:
            logs = 2 * logs
        for edge in of_variable[v]:
            if edge != without or bug == "own-at-variable":
                logs = logs - answered[edge] * np.array([flips(edge, w) for w in range(len(logs))])
        return logs

    def ask(edge):
        logs = log_belief(edge[1], edge)
        odd = np.array([flips(edge, w) for w in range(len(logs))])
        ratio = np.logaddexp.reduce(logs[~odd]) - np.logaddexp.reduce(logs[odd])
        return np.clip(ratio, -options["clip"], options["clip"]) if "clip" in options else ratio

    def answer(edge):
        others = [e for e in of_check[edge[0]] if e != edge or bug == "own-at-check"]
        if bug == "last-neighbour-skipped" and edge != of_check[edge[0]][-1]:
            others = others[:-1]
        heard = np.array([asked[e] for e in others], dtype)
        sign = -1 if syndrome[edge[0] - (bug == "syndrome-shifted")] and bug != "no-syndrome" else 1
        if "scaling" in options:
            new = dtype(options["scaling"]) * np.prod(np.sign(heard)) * np.abs(heard).min()
        elif bug == "half-angle":
            new = np.arctanh(np.prod(np.tanh(heard)))
        else:
            most = 1 - dtype(options.get("guard", np.finfo(dtype).eps))
            new = 2 * np.arctanh(np.clip(np.prod(np.tanh(heard / 2)), -most, most))
        new = sign * new / (2 if bug == "factor-two" else 1)
        damping = dtype(options.get("damping", 0))
        return (1 - damping) * new + damping * answered[edge] if damping else new

    asked.update({edge: ask(edge) for edge in edges})
    run = {"to_checks": [], "to_variables": [], "beliefs": []}
    groups = {"parallel": [edges], "serial": of_check, "serial-variable": of_variable}[schedule]
    steps = [(asked, ask), (answered, answer)][:: -1 if schedule == "serial-variable" else 1]
    for number in range(1, iterations + 1):  # noqa: B007 (the functions above read it)
        for group in groups:
            for store, send in steps:
                store.update({edge: send(edge) for edge in group})
        logs = [log_belief(v) for v in range(len(priors))]
        if max(map(len, priors)) == 2:
            beliefs = [own[0] - own[1] for own in logs]
        else:
            chances = (np.exp(own - np.logaddexp.reduce(own)) for own in logs)
            beliefs = [np.pad(own, (0, 4 - len(own))) for own in chances]
        run["to_checks"].append([asked[edge] for edge in edges])
        run["to_variables"].append([answered[edge] for edge in edges])
        run["beliefs"].append(beliefs)
    return {name: np.array(rows, dtype) for name, rows in run.items()}
