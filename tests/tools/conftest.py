from tests.cli.conftest import document

__all__ = ["document"]
