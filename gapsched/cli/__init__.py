"""The ``gapsched`` command, and the parts of it that ``gapverify`` shares."""


def main() -> None:
    from gapsched.cli.commands import app
    from gapsched.cli.running import run_app

    run_app(app)
