"""Cross-checks of answers: certificates, oracles, lemmas and generated cases."""
