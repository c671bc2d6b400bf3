"""All that a verdict on an answer trusts. An auditor can read this folder alone.

It imports ``gapsched.model`` and nothing else of the suite, and it solves nothing.

- ``case``: the question.
- ``statement``: the strict reader, through which every answer comes.
- ``schedule``: whether a schedule keeps the rules, and its objective.
- ``certificates``: whether a certificate proves that nothing is better.
- ``leeway``: the ratio and the tolerance that a user may allow.
- ``submitting``: what listed points count for, and how far a tolerance moves a number.
- ``floats``: proposals for such moves. It alone is not trusted.
- ``evidence``: what follows for a claim from schedules, certificates and the oracles' proofs.
"""
