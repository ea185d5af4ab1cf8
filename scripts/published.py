"""The published results that an example is tuned to and checked against."""

from typing import Any

from fishind_app.fishery.files import example_ids, locate
from fishind_app.tables.documents import read_document


def published_results() -> dict[str, Any]:
    """By example id, for each example that has a `published.toml`."""
    paths = {example: locate(example).with_name("published.toml") for example in example_ids()}
    return {example: read_document(path) for example, path in paths.items() if path.is_file()}
