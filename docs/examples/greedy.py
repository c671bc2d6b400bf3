def fewest_points(instance):
    """Wrong: it takes the intervals by release, so a point can miss a nested one."""
    points = []
    for release, deadline in sorted(zip(instance.release, instance.deadline, strict=True)):
        if not points or release > points[-1]:
            points.append(deadline)
    return len(points)
