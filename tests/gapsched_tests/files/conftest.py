import pytest

import gapsched


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, exactly as given."""

    def save(content, name="jobs.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, name="jobs.csv", **options: gapsched.read(
        saved(content, name), **options
    )


@pytest.fixture
def refusal(read):
    """The message with which a file is refused. It is one line, and names the file."""

    def message(content, name="jobs.csv", **options):
        with pytest.raises(gapsched.InputError) as caught:
            read(content, name, **options)
        assert name in str(caught.value)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return message
