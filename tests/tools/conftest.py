import pytest

from tests.cli.conftest import document

__all__ = ["document"]


@pytest.fixture
def file(tmp_path):
    def write(text, name="catches.csv"):
        (tmp_path / name).write_text(text if isinstance(text, str) else text.to_csv(index=False))
        return tmp_path / name

    return write
