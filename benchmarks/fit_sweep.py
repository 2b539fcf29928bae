"""The sweep's part of the table of costs: its models of the number of states, and its rates."""

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from benchmarks.sweep_samples import MOST_STATES, vertex_sweeps
from symrel import costs
from symrel.frontier.ordering.forecast import lengths_factor

ROUNDS = 7
FEWEST_STATES = 3000  # smaller sweeps and conjunctions say little about large ones
LAYER_WEIGHT = 0.2  # of one of a sweep's largest layers, against the sweep's total
CONTRAST_WEIGHT = 2  # of the ratio between two orders of one question


def fitted(single, many):
    """New values by their names in the table."""
    table = {}
    for name in ("PARTITIONS_MODEL", "DISTANCES_MODEL"):
        questions = [sweeps for sweeps in single if sweeps[0].model == name]
        table[name] = layer_model(questions, getattr(costs, name))
    table["LENGTHS_MODEL"] = lengths_model([sweeps[0] for sweeps in single])
    table["VERTICES_MODEL"] = vertices_model()
    table["CONJUNCTION_MODEL"] = conjunction_model(many)
    return table | conjunction_rate(many) | rates([sweep for sweeps in single for sweep in sweeps])


def layer_model(questions, start):
    """Gauss-Newton on the logarithms. A negative weight would extrapolate badly, so there is none."""
    model = np.array(start, float)
    least = [-np.inf] + [0] * (len(model) - 1)
    for _ in range(ROUNDS):
        rows = np.array([row for sweeps in questions for row in _equations(sweeps, model)])
        slopes, errors = rows[:, :-1], rows[:, -1]
        model = (model + 2 * lsq_linear(slopes, slopes @ model - errors, (least, np.inf)).x) / 3
    return model


def _equations(sweeps, model):
    """Weighted rows: how an error depends on each coefficient, then the error."""
    totals = []
    for sweep in sweeps:
        load, slopes = _loads(sweep, model)
        true = np.log1p(sweep.layers)
        total, true_total = np.logaddexp.reduce(load), np.logaddexp.reduce(true)
        weight = np.clip((true_total - 5) / 6, 0.15, 1)  # the states of a small sweep cost nothing
        totals.append(np.append(np.exp(load - total) @ slopes, total - true_total))
        yield weight * totals[-1]
        if len(totals) > 1:
            yield CONTRAST_WEIGHT * weight * (totals[-1] - totals[0])
        for step in np.argsort(-np.maximum(true - true.max(), load - load.max()))[:40:5]:
            yield LAYER_WEIGHT * weight * np.append(slopes[step], load[step] - true[step])


def _loads(sweep, model):
    """The logarithm of each layer as `FrontierSpec.forecast` finds it, and the features behind it."""
    table, most = np.array(sweep.features), np.log(2) * np.cumsum(sweep.doubles)
    features, ceilings = table[:, :-1], table[:, -1]
    linear = features @ model
    excess = np.clip(linear, 0, ceilings) - most
    binding = np.minimum.accumulate(excess)
    origin = np.maximum.accumulate(np.where(excess == binding, np.arange(len(most)), 0))
    return most + np.minimum(binding, 0), features[origin] * ((binding < 0) & (linear < ceilings)[origin])[
        :, None
    ]


def lengths_model(sweeps):
    """Sweeps are chosen by their forecasts: to choose those that finished would favour the small ones."""
    sweeps = [
        one for one in sweeps if one.length_resolution and FEWEST_STATES < one.expected < MOST_STATES / 5
    ]

    def errors(logs):
        factors = [
            lengths_factor(one.expected, one.steps, one.length_resolution, tuple(np.exp(logs)))
            for one in sweeps
        ]
        return np.log([one.expected / sum(one.layers) for one in sweeps]) + np.log(factors)

    return np.exp(least_squares(errors, np.log(costs.LENGTHS_MODEL)).x)


def conjunction_model(many):
    """A run that was cut off counts only against a forecast below the states that it had made."""
    many = [one for one in many if one.states > FEWEST_STATES or not one.finished]
    features, finished = np.array([one.features for one in many]), [one.finished for one in many]
    true = np.log([(1 + one.states) / one.steps for one in many])

    def errors(model):
        error = features @ model - true
        return np.where(finished, error, np.minimum(error, 0))

    least = [-np.inf] + [0] * (features.shape[1] - 1)
    return least_squares(errors, np.ones(len(least)), bounds=(least, np.inf), loss="soft_l1").x


def conjunction_rate(many):
    done = [one for one in many if one.finished]
    shares = [{"SWEEP_PER_CONJUNCTION_STATE": one.states * costs.SWEEP_PER_CONJUNCTION_STATE} for one in done]
    return rescaled(shares, [one.pair_seconds for one in done], [one.seconds for one in done])


def rates(sweeps):
    """The seconds of a step and of a state, from the true numbers of states."""
    counts = []
    for sweep in sweeps:
        steps, states, is_partition = len(sweep.layers), sum(sweep.layers), sweep.model == "PARTITIONS_MODEL"
        counts.append(
            {
                "SWEEP_START": 1,
                "SWEEP_PER_STEP": steps,
                "SWEEP_PER_STEP_ENTRY": steps * sweep.frontier_size ** (1 if is_partition else 2),
                "SWEEP_PER_PARTITION": states * is_partition,
                "SWEEP_PER_DISTANCE_STATE": states * (not is_partition),
                "SWEEP_PER_DISTANCE_BYTE": states * (not is_partition) * sweep.matrix_bytes,
            }
        )
    shares = [{name: count * getattr(costs, name) for name, count in one.items()} for one in counts]
    return rescaled(shares, [0] * len(sweeps), [sweep.seconds for sweep in sweeps])


def rescaled(shares, others, seconds):
    """The rates that best explain the times. Each run has its forecast seconds by rate, and `others`.

    A rate that the runs say little about stays near its present value.
    """
    names = sorted({name for one in shares for name in one})
    matrix = np.array([[one.get(name, 0) for name in names] for one in shares])

    def errors(logs):
        return np.append(np.log((matrix @ np.exp(logs) + others) / seconds), 0.5 * logs)

    logs = least_squares(errors, np.zeros(len(names)), loss="soft_l1").x
    return {name: getattr(costs, name) * np.exp(log) for name, log in zip(names, logs, strict=True)}


def vertices_model():
    """Least squares on the logarithms of the layers of sweeps by vertices, in several orders."""
    rows = []
    for features, layers in vertex_sweeps():
        true = np.log1p(layers)
        weights = np.clip(true - 5, 0, None) ** 2 / np.sqrt(len(true))  # the large ones decide the time
        rows += list(weights[:, None] * np.column_stack([features, true]))
    return lsq_linear(np.array(rows)[:, :-1], np.array(rows)[:, -1]).x
