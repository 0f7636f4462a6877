"""A table of 12 headings × 40 years × 5 model cases, beside OpenTURNS's FORM called for each cell.

The limit state is Horn's, with its table 2 and the response surfaces of its tables 3 and 4. Our
time includes integrating damage over the climate. OpenTURNS is handed the finished limit state in
standard normal space, with vectorised forward differences, and uses its fastest optimiser for the
job (Abdo-Rackwitz). Both run on one thread, and the times are CPU times.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import Figure, isolated
from benchmarks.north_sea import north_sea_climate, published_model, published_section
from mudline.reliability.form import LimitState, form
from mudline.reliability.limit_states import horn_limit_state, total_damage_limit_state
from mudline.reliability.mean_curve import MeanCurve
from mudline.reliability.sampling import importance_sampling
from mudline.site.reliability import ReliabilityVariables

TITLE = "Reliability solvers"
HEADINGS_DEG = np.arange(0.0, 180, 15)
YEARS = np.tile(np.arange(1.0, 41), (len(HEADINGS_DEG), 1))


def _limit_states() -> tuple[list[LimitState], float]:
    """The five cases, and the seconds that it takes to integrate them."""
    given, model, climate = ReliabilityVariables(), published_model(), north_sea_climate()
    start, curve = time.process_time(), MeanCurve.of(published_section(), given)
    loadings = [model.loading(case, climate, curve, HEADINGS_DEG) for case in model.cases.values()]
    limit_states = [horn_limit_state(loading, curve, YEARS, given) for loading in loadings]
    return limit_states, time.process_time() - start


def _ours() -> tuple[np.ndarray, float]:
    trials = []
    with threadpool_limits(1):
        for _ in range(3):
            limit_states, seconds = _limit_states()
            start = time.process_time()
            beta = np.concatenate([form(limit_state).beta for limit_state in limit_states])
            trials.append(seconds + time.process_time() - start)
    return beta, min(trials)


def _peer_cell(limit_state: LimitState, cell: int) -> float:
    import openturns as ot

    def margin(points: ot.Sample) -> np.ndarray:
        return limit_state(np.asarray(points), np.full(len(points), cell))[:, None]

    size = len(limit_state.names)
    function = ot.PythonFunction(size, 1, func_sample=margin)
    function.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-6, function.getEvaluation()))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(size)))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * size)
    analysis = ot.FORM(solver, ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0))
    analysis.run()
    return analysis.getResult().getGeneralisedReliabilityIndex()


def _peer() -> tuple[np.ndarray, float]:
    limit_states, _ = _limit_states()
    with threadpool_limits(1):
        _peer_cell(limit_states[0], 0)
        start = time.process_time()
        beta = [_peer_cell(one, cell) for one in limit_states for cell in range(one.cells)]
    return np.array(beta), time.process_time() - start


def _sampling() -> list[Figure]:
    wilkie = total_damage_limit_state(np.array([0.11]), np.ones((1, 1)), ReliabilityVariables())
    found = form(wilkie)
    sampled = importance_sampling(wilkie, found.design_point, 10_000)
    error = 100 * sampled.coefficient_of_variation[0]
    return [
        Figure("β of a total damage of 0.11, by FORM", found.beta[0], note="closed form 5.6580"),
        Figure("Its Pf from 10,000 importance samples", sampled.pf[0], note="closed form 7.657e-9"),
        Figure("Coefficient of variation of that Pf", error, "%", at_most=5),
    ]


def measure() -> list[Figure]:
    """Time both solvers on all 2,400 cells, and compare their indices."""
    ours = isolated(_ours)
    (beta, seconds), (peer_beta, peer_seconds) = ours.value, _peer()
    return [
        Figure("Our table", seconds, "s"),
        Figure("OpenTURNS, cell by cell", peer_seconds, "s"),
        Figure("Speed-up", peer_seconds / seconds, "×", at_least=20),
        Figure("Peak memory", ours.peak_mb, "MB", at_most=1000),
        Figure("Largest difference in β", np.abs(beta - peer_beta).max(), at_most=0.02),
        *_sampling(),
    ]
