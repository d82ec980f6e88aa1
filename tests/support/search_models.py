"""Models with large trees or with symmetry, for the tests of the search."""

import numpy as np

import mipsolve
from scripts.judging.draft import Draft


def market_split(rows, columns, seed=0):
    """Cornuéjols and Dawande's problem: choose columns so that every row comes as near as can be to half its sum."""
    weights = np.random.default_rng(seed).integers(1, 100, (rows, columns))
    half, is_choice = weights.sum(axis=1) // 2, np.arange(columns + 2 * rows) < columns
    matrix = np.hstack([weights, np.eye(rows), -np.eye(rows)])
    return mipsolve.from_arrays(~is_choice, matrix, half, half, upper=np.where(is_choice, 1, np.inf), integer=is_choice)


def covering(rows, columns):
    random = np.random.default_rng(0)
    matrix = random.random((rows, columns)) < 6 / columns
    matrix[np.arange(rows), random.integers(columns, size=rows)] = True
    return mipsolve.from_arrays(random.integers(20, 30, columns), matrix * 1.0, 1, upper=1, integer=True)


def blocks(random, copies, width):
    """Copies of a block, with rows across the copies."""
    block = random.integers(-1, 5, (2, width)) * (random.random((2, width)) < 0.8)
    sides = np.maximum(block, 0).sum(axis=1) // 2 + 1
    if random.random() < 0.5:
        block[0], sides[0] = random.random(width) < 0.8, 1
    links = np.eye(width)[random.random(width) < 0.5] if random.random() < 0.6 else random.integers(0, 3, (2, width))
    matrix = np.vstack([np.kron(np.eye(copies), block), np.tile(links, copies)])
    upper = np.concatenate([np.tile(sides, copies), random.choice([1, 1, 2, 3], len(links))])
    return matrix, upper, np.repeat(np.arange(width)[None], copies, axis=0).ravel()


def cycles(random, copies, width):
    """Every rotation of a few rows."""
    patterns = random.choice([0, 0, 1, 1, 1, random.integers(-1, 4)], (2, copies, width))
    matrix = np.vstack([np.roll(patterns, shift, axis=1).reshape(2, -1) for shift in range(copies)])
    return matrix, np.tile(random.integers(1, 4, 2), copies), np.tile(np.arange(width), copies)


def grid(random, copies, width):
    """Rows and columns of a table, which are permuted independently."""
    matrix = np.vstack([np.kron(np.eye(copies), np.ones(width)), np.tile(np.eye(width), copies)])
    return matrix, np.repeat(random.integers(1, 3, 2), [copies, width]), np.zeros(copies * width, int)


def symmetric_model(seed, most_columns, mixed=False):
    """Shuffled, and one time in five with one coefficient changed."""
    random = np.random.default_rng(seed)
    copies = int(random.integers(2, min(6, most_columns) + 1))
    width = int(random.integers(1, most_columns // copies + 1))
    matrix, upper, kind = (blocks, cycles, blocks, grid)[seed % 4](random, copies, width)
    matrix, order = matrix.astype(float), random.permutation(len(kind))
    if seed % 5 == 0:
        matrix[random.integers(len(matrix)), random.integers(len(kind))] += 1
    kind, lower = kind[order], np.where((upper == 1) & (random.random() < 0.2), 1, -np.inf)
    tops = random.choice([1, 1, 1, 1, 3] if mixed else [1], width)
    integer = (random.random(width) < 0.8) | (not mixed)
    draft = Draft(matrix[:, order], random.integers(-9, 2, width)[kind], (lower, upper), (0, tops[kind]), integer[kind])
    return draft.to_model(random, f"symmetric{seed}")
