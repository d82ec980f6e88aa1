"""Answer "why?" after a solve: infeasible sets, rays, ranging, and what endangers accuracy."""
