import gapsched
import verification


def total_finish(s):
    return sum(pieces[-1][1] + 1 for pieces in s.times)


FINISH = gapsched.define("total-finish", minimize=total_finish, lengths=True)


def shortest_first(jobs, max_pieces):
    """Wrong: the shortest job may not be the one that can start first."""
    times, free = [None] * len(jobs), min(jobs.release)
    for job in sorted(range(len(jobs)), key=lambda job: jobs.length[job]):
        start = max(free, jobs.release[job])
        free = start + jobs.length[job]
        if free - 1 > jobs.deadline[job]:
            return "infeasible"
        times[job] = [(start, free - 1)]
    return {"times": times}


def test_shortest_first():
    verification.assert_correct(FINISH, shortest_first, max_pieces=1, min_jobs=1, min_length=1)
