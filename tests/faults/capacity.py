"""Fixed buffers and cut-offs, which are right up to some size."""

from tests.faults.base import fault, right, rows, wrapped


@fault("max-gaps")
def jobs_in_a_bit_mask(instance):
    """Holds 64 jobs"""
    return right("max-gaps", rows(instance)[:64])


@fault("min-gaps")
def buffer_of_1024(instance):
    """Holds 1,024 jobs"""
    return right("min-gaps", rows(instance)[:1024])


@fault("cont-min-points")
def buffer_of_4096(instance):
    """Holds 4,096 jobs"""
    return right("cont-min-points", rows(instance)[:4096])


@fault("min-total-flow")
def buffer_of_10000(instance, gaps):
    """Holds 10,000 jobs"""
    return right("min-total-flow", rows(instance)[:10_000], gaps=gaps)


@fault("min-gaps-max-flow")
def count_in_a_byte(instance, max_flow):
    """Counts gaps in a signed byte"""
    return wrapped(right("min-gaps-max-flow", rows(instance), max_flow=max_flow), 8)


@fault("cont-min-total-flow")
def table_of_100_points(instance, points):
    """Has a table for 100 points"""
    return right("cont-min-total-flow", rows(instance), points=min(points, 100))


@fault("min-max-block")
def blocks_up_to_16(instance):
    """Tries blocks of up to 16 jobs"""
    answer = right("min-max-block", rows(instance))
    return answer if answer == "infeasible" or answer <= 16 else "infeasible"


@fault("min-max-gap")
def windows_up_to_1000(instance):
    """Looks at the first 1,000 slots of a window"""
    return right("min-max-gap", [(r, min(d, r + 999), w) for r, d, w in rows(instance)])
