"""The shell command that shows a finding again."""

import json
import shlex

from verification.campaign.finding import Finding
from verification.campaign.settings import Settings

_MOST_JOBS_INLINE = 30


def reproducing_command(settings: Settings, invocation: str | None, finding: Finding) -> str:
    """A small case is piped in. A large one comes from the seed or the same ``invocation``."""
    case = finding.case
    words = ["gapverify", "run", case.name]
    flags = _limit_flags(settings)
    if settings.solver:
        flags += [*settings.solver.flags, "--timeout", f"{settings.timeout:g}"]
    if "--memory" in finding.reason:
        flags += ["--memory", str(settings.memory // 2**20)]
    if len(case.instance) > _MOST_JOBS_INLINE or finding.kind in ("flaky", "lemma"):
        if invocation is None:
            words += ["--seed", str(settings.seed), "--cases", str(finding.index + 1)]
            return shlex.join([*words, *flags])
        return invocation
    for name, value in case.parameters.items():
        words += [f"--{name.replace('_', '-')}", str(value)]
    document = json.dumps(case.instance.to_json(), separators=(",", ":"))
    return f"printf %s {shlex.quote(document)} | {shlex.join([*words, '--input', '-', *flags])}"


def _limit_flags(settings: Settings) -> list[str]:
    limits = settings.limits
    given = {
        "--require": ",".join(sorted(limits.require)) or None,
        "--max-jobs": limits.max_jobs,
        "--max-time": limits.max_time,
    }
    return [
        word for flag, value in given.items() if value is not None for word in (flag, str(value))
    ]
