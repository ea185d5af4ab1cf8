import json

import pytest

from fishind_app.cli.main import main


@pytest.fixture
def document(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        out, err = capsys.readouterr()
        content = json.loads(out)
        assert err == "".join(f"warning: {warning}\n" for warning in content["warnings"])
        return content

    return run
