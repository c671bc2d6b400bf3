"""``python -m gapsched``."""

from gapsched.cli import main

main()
