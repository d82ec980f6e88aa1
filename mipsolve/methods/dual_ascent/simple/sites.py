"""A plant location problem laid out for the kernels.

Minimise  offset + sum f_i y_i + sum c_ij x_ij  with every f_i >= 0. The last plant is always open and costs nothing:
it owns the routes that need no plant.
"""

import numpy as np

from mipsolve.jit import Flags, Floats, Ints, State, as_ints, floats, small_ints
from mipsolve.logic.plant_location import NO_PLANT
from mipsolve.methods.dual_ascent.tree import CLOSED, FREE, OPEN
from mipsolve.methods.structure.plants import PlantLocation


class Sites(State):
    """The plants' fixed costs, and each customer's routes."""

    start: Ints  # customer j has the routes start[j]:start[j + 1], the cheapest first
    plant: Ints
    cost: Floats
    customer: Ints
    plant_start: Ints  # plant i has the routes plant_route[plant_start[i]:plant_start[i + 1]]
    plant_route: Ints
    fixed: Floats
    offset: float

    def __init__(self, location: PlantLocation, offset: float) -> None:
        self.location = location
        plants = len(location.plant_column)
        self.order = np.lexsort((location.route_cost, location.route_customer))
        self.customer, self.cost = location.route_customer[self.order], location.route_cost[self.order]
        self.plant = as_ints(np.where(location.route_plant == NO_PLANT, plants, location.route_plant)[self.order])
        self.start = as_ints(np.searchsorted(self.customer, np.arange(location.customers + 1)))
        self.plant_route = as_ints(np.argsort(self.plant, kind="stable"))
        self.plant_start = as_ints(np.searchsorted(self.plant[self.plant_route], np.arange(plants + 2)))
        # Plants that must open, or that pay to be opened, are settled here.
        self.settled = np.where(location.fixed_cost < 0, location.most, location.least)
        self.offset = offset + float((location.fixed_cost * self.settled).sum())
        self.free = (self.settled == 0) & (location.most > 0) & (np.diff(self.plant_start)[:-1] > 0)
        self.fixed = np.append(np.where(self.free, location.fixed_cost, 0.0), 0.0)
        self.root_status = small_ints(plants + 1, OPEN)
        self.root_status[:plants] = np.where(self.settled > 0, OPEN, np.where(self.free, FREE, CLOSED))

    def serves_all(self, opened: Flags) -> bool:
        return bool(np.bincount(self.customer, opened[self.plant], self.location.customers).all())

    def point(self, opened: Flags, columns: int) -> Floats:
        """The problem's columns when each customer takes its cheapest route from the opened plants."""
        location, available = self.location, np.flatnonzero(opened[self.plant])
        routes = self.order[available[np.searchsorted(available, self.start[:-1])]]
        values = floats(columns)
        values[location.plant_column] = np.where(self.free, opened[:-1], self.settled)
        values[location.route_column[routes]] = location.route_full[routes]
        return values
