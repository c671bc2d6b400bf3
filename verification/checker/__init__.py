"""All that a verdict on an answer trusts. An auditor can read this folder alone.

It imports ``gapsched.model`` and nothing else of the suite, and it solves nothing.

- ``case``: the question.
- ``schedule``: whether a schedule keeps the rules, and its objective.
- ``certificates``: whether a certificate proves that nothing is better.
- ``leeway``: the ratio and the tolerance that a user may allow.
- ``evidence``: what follows for a claim from schedules, certificates and the oracles' proofs.
"""
