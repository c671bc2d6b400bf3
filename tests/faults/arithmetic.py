"""Integers that are too narrow, floats, and infinities that are too small."""

from fractions import Fraction

from tests.faults.base import fault, retimed, right, rows, wrapped


def through_float(number):
    return Fraction(float(number))


@fault("min-gaps")
def times_in_32_bits(instance):
    """Reads times into 32 bits"""
    jobs = [(r, max(r, d), w) for r, d, w in retimed(instance, lambda time: wrapped(time, 32))]
    return right("min-gaps", jobs)


@fault("min-total-flow")
def flow_sum_in_32_bits(instance, gaps):
    """Sums in 32 bits; right whenever a time is too large for them"""
    answer = right("min-total-flow", rows(instance), gaps=gaps)
    fits = all(wrapped(release, 32) == release for release in instance.release)
    return wrapped(answer, 32) if fits else answer


@fault("cont-min-total-flow")
def flow_sum_in_64_bits(instance, points):
    """Sums in 64 bits"""
    return wrapped(right("cont-min-total-flow", rows(instance), points=points), 64)


@fault("max-throughput")
def weight_sum_in_32_bits(instance, gaps):
    """Sums in 32 bits; right whenever a weight is too large for them"""
    answer = right("max-throughput", rows(instance), gaps=gaps)
    return wrapped(answer, 32) if max(instance.weight, default=0) < 2**31 else answer


@fault("max-min-separation")
def midpoint_in_64_bits(instance):
    """Overflows `low + high` in a bisection over times"""
    answer = right("max-min-separation", rows(instance))
    overflows = len(instance) > 1 and 2 * (max(instance.deadline) - min(instance.release)) >= 2**63
    return 0 if overflows and answer != "infeasible" else answer


@fault("min-max-gap")
def slots_through_floats(instance):
    """Passes slots through floats"""
    return right("min-max-gap", retimed(instance, through_float))


@fault("cont-min-points")
def points_through_floats(instance):
    """Passes times through floats"""
    return right("cont-min-points", retimed(instance, through_float))


@fault("cont-min-points-hit")
def weights_through_floats(instance, throughput):
    """Passes weights through floats"""
    jobs = [(r, d, through_float(w)) for r, d, w in rows(instance)]
    return right("cont-min-points-hit", jobs, throughput=through_float(throughput))


@fault("cont-min-points-max-flow")
def tolerance(instance, max_flow):
    """Compares with a tolerance of 10⁻⁹"""
    generous = max_flow + Fraction(1, 10**9)
    return right("cont-min-points-max-flow", rows(instance), max_flow=generous)


@fault("cont-min-max-gap")
def rounded_bisection(instance):
    """Rounds to a denominator of at most a million"""
    return Fraction(right("cont-min-max-gap", rows(instance))).limit_denominator(10**6)


@fault("min-max-flow")
def small_infinity(instance, gaps):
    """Takes 10¹⁸ for infinity"""
    return min(right("min-max-flow", rows(instance), gaps=gaps), 10**18)


@fault("min-energy")
def whole_wake_cost(instance, wake_cost):
    """Truncates the wake cost"""
    return right("min-energy", rows(instance), wake_cost=int(wake_cost))
