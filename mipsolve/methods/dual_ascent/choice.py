"""Choose the search that suits a model. Its kernels are imported only then."""

from mipsolve.core.errors import InputError
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.methods.dual_ascent.tree import PlantTree
from mipsolve.methods.structure import network, plants
from mipsolve.methods.structure.objections import Misfit
from mipsolve.methods.verdicts import fall_back


def tree_for(run: Run) -> PlantTree:
    """Raises Misfit."""
    problem = run.problem.with_whole_bounds()
    try:
        location = plants.recognise(problem, run.model)
    except Misfit as not_simple:
        try:
            found = network.recognise(problem, run.model)
        except Misfit as no_network:
            reasons = f"simple plant location ({not_simple}) nor a capacitated one or a layered network ({no_network})"
            if str(not_simple) == str(no_network):
                reasons = f"plant location nor a layered network: {no_network}"
            raise Misfit(f"the model is neither {reasons}") from None
        from mipsolve.methods.dual_ascent.direct.search import DirectTree

        return DirectTree(run, problem, found)
    from mipsolve.methods.dual_ascent.simple.search import SimpleTree

    return SimpleTree(run, location)


def solve(run: Run) -> Status:
    """Solve by dual ascent, or say why the model does not fit."""
    try:
        tree = tree_for(run)
    except Misfit as misfit:
        raise InputError(f"{misfit}; dual ascent does not apply, so use the default method") from None
    run.note(tree.description)
    return tree.search() or fall_back(run, "round-off leaves a plan of dual ascent in doubt")
