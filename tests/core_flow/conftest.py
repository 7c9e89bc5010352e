import pytest


@pytest.fixture
def table(tmp_path):
    """Write a CSV from a line of titles and columns of values, or from its whole text."""

    def write(head, *columns, name="table.csv", separator=","):
        rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
        path = tmp_path / name
        path.write_text("\n".join([head, *rows]).lstrip("\n") + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def refused(run):
    """Run a ``core`` subcommand that must refuse its input, and give the message."""

    def run_refused(*arguments):
        outcome = run("core", *arguments)
        assert (outcome.status, outcome.out) == (2, "")
        return outcome.err

    return run_refused
