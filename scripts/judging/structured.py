"""Random models of plants, networks and schedules in disguise, which the default method hands to a special one."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csc_array, diags_array, hstack, vstack

from mipsolve.core.model import Model
from mipsolve.generators.maintenance import maintenance
from mipsolve.generators.network import network
from mipsolve.generators.plant_location import capacitated_plant_location, location_model
from mipsolve.jit import Floats

from .draft import Draft


def random_location(seed: int) -> Model:
    """Sparse routes and few cost levels make duality gaps, ties and customers that nobody can serve."""
    random = np.random.default_rng(seed)
    plants, customers = random.integers(1, 12), random.integers(1, 25)
    unit = random.choice([1, 1, 0.37])
    costs = unit * random.integers(random.choice([0, -3]), random.choice([2, 5, 40]), (plants, customers))
    costs[random.random(costs.shape) < random.choice([0, 0.3, 0.6])] = np.inf
    fixed = unit * random.integers(random.choice([-2, 0, 8, 8]), random.choice([12, 60]), plants)
    model = location_model(fixed, costs, aggregated=random.random() < 0.3)
    if random.random() < 0.3:
        model.lower[:plants] = random.random(plants) < 0.1
        model.upper[:plants] = np.maximum(model.lower[:plants], random.random(plants) < 0.9)
        model.upper[plants:] = random.choice([0, 1, np.inf], model.columns - plants, p=[0.1, 0.5, 0.4])
    if costs.min() >= 0 and random.random() < 0.4:
        model.row_upper[:customers] = np.inf
    model.integer[plants:] = random.random() < 0.2
    return disguised(model, random)


def random_network(seed: int) -> Model:
    """Capacitated plants or a layered network, some with fixed nodes, gains, bounded arcs or arcs that skip layers."""
    random = np.random.default_rng(seed)
    shared: dict[str, Any] = {
        "seed": seed,
        "aggregated": random.random() < 0.4,
        "customers": int(random.integers(1, 9)),
    }
    if seed % 2:
        sizes: dict[str, Any] = {"plants": int(random.integers(1, 9)), "capacity_ratio": random.choice([1, 1.3, 2, 4])}
        model = capacitated_plant_location(**shared, **sizes, fixed_cost=random.choice([0, 300, 3000]))
    else:
        sources, layers, width = random.integers(1, 4, 3).tolist()
        model = network(**shared, sources=sources, layers=layers, width=width, density=random.random())
        if random.random() < 0.3:
            model = with_direct_arc(model, random.choice([50, 1e4]))
    arcs, demands = ~model.integer, model.row_lower > 0
    if random.random() < 0.3:
        model.lower[model.integer] = random.random(model.integer.sum()) < 0.2
        model.upper[model.integer] = np.maximum(model.lower, random.random(model.columns) < 0.9)[model.integer]
    if random.random() < 0.3:
        bounds = random.choice([0, 0.6 if seed % 2 else 200, np.inf], arcs.sum(), p=[0.05, 0.3, 0.65])
        model.upper[arcs] = np.minimum(model.upper[arcs], bounds)
    if random.random() < 0.2:
        model.cost *= random.choice([1, 1, 1, -0.2, 0], model.columns)
    elif random.random() < 0.3:
        model.row_upper[demands] = np.inf
    return disguised(model, random)


def with_direct_arc(model: Model, most: float) -> Model:
    """From a source that is always open to the first customer."""
    new: dict[str, Any] = {"cost": 90, "lower": 0, "upper": most, "integer": False, "semi": False}
    matrix = hstack([model.matrix, csc_array(([1.0], ([0], [0])), (model.rows, 1))], format="csc")
    fields: dict[str, Any] = {name: np.append(getattr(model, name), value) for name, value in new.items()}
    return replace(model, matrix=matrix, column_names=[*model.column_names, "direct"], **fields)


def with_row(model: Model, coefficients: Floats, lower: float, upper: float) -> Model:
    sides: dict[str, Any] = {
        "row_lower": np.append(model.row_lower, lower),
        "row_upper": np.append(model.row_upper, upper),
    }
    matrix = vstack([model.matrix, csc_array([coefficients])], format="csc")
    return replace(model, matrix=matrix, row_names=[*model.row_names, "extra"], **sides)


def random_schedule(seed: int) -> Model:
    """Some have fractional data, a bounded or whole reserve, or starts that are barred or forced."""
    random = np.random.default_rng(seed)
    machines, periods = int(random.integers(1, 7)), int(random.integers(4, 10))
    wraparound, labour = random.random(2) < 0.4
    conflicts = int(random.integers(machines // 2 + 1))
    model = maintenance(
        machines=machines, periods=periods, conflicts=conflicts, wraparound=wraparound, labour=labour, seed=seed
    )
    model.cost *= model.sign
    if random.random() < 0.3:
        model.row_upper[machines : machines + periods] += random.random(periods)
    if random.random() < 0.3:
        model.upper[1:] = random.random(model.columns - 1) < 0.7
        model.lower[1:] = model.upper[1:] * (random.random(model.columns - 1) < 0.05)
    if random.random() < 0.3:
        model.lower[0], model.upper[0] = np.sort(random.uniform(0, 50 if labour else 500, 2))
    model.integer[0] = random.random() < 0.3
    return disguised(model, random)


def damaged(model: Model, seed: int) -> Model:
    """With one number changed, and sometimes one column's kind."""
    random = np.random.default_rng(seed)
    vectors = model.matrix.data, model.lower, model.upper, model.row_lower, model.row_upper, model.cost
    if len(vector := vectors[seed % len(vectors)]):
        vector[random.integers(len(vector))] = random.choice([-1, 0, 0.5, 1, 2])
    model.integer[random.integers(model.columns)] ^= seed % 5 == 0
    return model


def disguised(model: Model, random: np.random.Generator) -> Model:
    """Shuffled, with rows scaled and negated, routes measured in other units, an offset and either sense."""
    rows, columns = random.permutation(model.rows), random.permutation(model.columns)
    scale = random.choice([1, -1, 3, -0.1, 250], model.rows)
    units = np.where(model.integer, 1, random.choice([1, 0.5, 1 / 7, 20], model.columns))
    sides = np.sort([model.row_lower * scale, model.row_upper * scale], axis=0)[:, rows]
    sign = random.choice([1, -1])
    return replace(
        model,
        matrix=csc_array((diags_array(scale) @ model.matrix @ diags_array(units)).tocsr()[rows][:, columns]),
        cost=(sign * model.cost * units)[columns],
        lower=(model.lower / units)[columns],
        upper=(model.upper / units)[columns],
        integer=model.integer[columns],
        row_lower=sides[0],
        row_upper=sides[1],
        offset=random.choice([0, 2.5]),
        maximize=bool(sign < 0),
    )


def random_bins(seed: int) -> Model:
    """Identical bins with a fixed cost, which between them must hold a number of each kind of item."""
    random = np.random.default_rng(seed)
    bins, kinds = int(random.integers(4, 8)), int(random.integers(1, 5))
    sizes = random.integers(2, 12, (random.integers(1, 3), kinds)) * random.choice([1, 1, 0.1])
    block = np.column_stack([sizes, -sizes.max(axis=1) * random.choice([1, 1.5, 2.5])])
    matrix = np.vstack([np.kron(np.eye(bins), block), np.tile(np.eye(kinds, kinds + 1), bins)])
    demand, none = random.integers(1, 5, kinds), np.zeros(bins * len(block))
    sides = np.r_[none - np.inf, demand], np.r_[none, demand + random.choice([0, 1, np.inf])]
    cost, upper = np.r_[random.integers(-1, 2, kinds), 7], np.r_[random.integers(1, 4, kinds), 1]
    draft = Draft(matrix, np.tile(cost, bins), sides, (0, np.tile(upper, bins)))
    return draft.to_model(random, f"bins-{seed}", negated=0)


def random_curves(seed: int) -> Model:
    """Piecewise-linear costs, each with a zero-one column for each segment, and rows that join their arguments."""
    random = np.random.default_rng(seed)
    curves, segments = int(random.integers(2, 5)), int(random.integers(6, 12))
    points, one = segments + 1, np.ones(segments + 1)
    beside = np.eye(points, segments) + np.eye(points, segments, -1)
    block = np.block([[np.eye(points), -beside], [one, 0 * one[1:]], [0 * one, one[1:]]])
    mixes = random.integers(1, 6, (random.integers(1, 4), curves)) + random.random()
    matrix = np.vstack([np.kron(np.eye(curves), block), np.kron(mixes, np.r_[np.arange(points), 0 * one[1:]])])
    totals = mixes @ random.uniform(0, segments, curves)
    sides = [np.r_[np.tile(np.r_[side * one, 1, 1], curves), totals] for side in (-np.inf, 0)]
    is_segment = np.tile(np.arange(points + segments) >= points, curves)
    cost = ~is_segment * random.integers(0, 40, len(is_segment))
    return Draft(matrix, cost, (sides[0], sides[1]), integer=is_segment).to_model(random, f"curves-{seed}")


def random_penalties(seed: int) -> Model:
    """Choose some of the items, and pay for each listed pair of which both are chosen."""
    random = np.random.default_rng(seed)
    items = int(random.integers(6, 14))
    pairs = np.array([np.eye(items)[random.choice(items, 2, replace=False)].sum(axis=0) for _ in range(4 * items)])
    none = np.zeros(len(pairs))
    matrix = np.block([[pairs, -np.eye(len(pairs))], [np.ones(items), none]])
    sides = np.r_[none - np.inf, items // 2], np.r_[none + 1, np.inf]
    cost = np.r_[random.integers(-2, 1, items), random.integers(1, 9, len(pairs))]
    return Draft(matrix, cost, sides).to_model(random, f"penalties-{seed}")


STRUCTURED = {
    "plants": random_location,
    "networks": random_network,
    "schedules": random_schedule,
    "bins": random_bins,
    "curves": random_curves,
    "penalties": random_penalties,
}


def structured_model(seed: int, family: str) -> Model:
    """One in three is damaged, and may or may not keep its structure."""
    model = STRUCTURED[family](seed)
    return replace(damaged(model, seed // 3) if seed % 3 == 0 else model, name=f"{family}-{seed}")
