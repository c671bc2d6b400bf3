def fewest_batches(jobs, capacity):
    """Wrong: a batch leaves when a job is due, but takes those that came first."""
    times = [None] * len(jobs)
    while waiting := [job for job, time in enumerate(times) if time is None]:
        due = min(waiting, key=lambda job: jobs.deadline[job])
        now = jobs.deadline[due]
        ready = [job for job in waiting if job != due and jobs.release[job] <= now]
        for job in [due, *sorted(ready, key=lambda job: jobs.release[job])][:capacity]:
            times[job] = now
    return {"times": times}
