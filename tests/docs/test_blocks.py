"""Every block in the manual is run, or is listed here with the reason why not.

A page's blocks run in order, in one empty folder and workspace. A table that a command reads is
simulated, unless an earlier command wrote it. Only the sizes in `SMALLER` differ from the page.
"""

import re
import shlex
import tomllib
from argparse import Namespace
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from fishind_app import api
from fishind_app.cli.arguments import make_parser
from fishind_app.cli.main import main
from fishind_app.mse.objectives.reading import read_objective
from tests.docs.manual import PAGES, ROOT, blocks, commands
from tests.docs.tables import write_table

SMALLER = {"replicates": "20", "search_replicates": "20", "candidates": "10"}
# By a command's first words, or a block's language. A `fishind` command must still parse.
NOT_RUN = {
    "fishind serve": "It never ends. tests/test_installed.py starts it.",
    "fishind worker": "It needs Redis. tests/serving/test_several_machines.py starts it.",
    "pip install": "It needs the package index. tests/test_installed.py and test_image.py install.",
    "docker": "There is no engine. tests/test_image.py runs the Dockerfile's commands.",
    "nginx": "It needs nginx and a certificate. The page says that it is not tested.",
}
FILE_NAME = re.compile(r"\S+\.[a-z][a-z\d]+")
READ_FROM = re.compile(r"fishery|procedures|file|file_\w+|\w+_file")  # arguments; others write


@dataclass
class Reader:
    """Follows a page. Each public method takes a block in the language that it is named for."""

    page: str
    fishery: object  # for procedures and objectives, whose blocks name none
    names: dict = field(default_factory=dict)
    procedures: list = field(default_factory=list)
    objectives: list = field(default_factory=list)
    last_toml: str = ""

    def sh(self, script):
        for words in commands(script):
            program, *rest = words
            if program == "make":
                targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
                assert {word for word in rest if "=" not in word} <= {*targets}
            elif program == "export":
                self._check_variables(rest)
            elif program == "fishind":
                args = make_parser(rest).parse_args(rest, Namespace())
                if not _is_excused(words):
                    self._run(rest, vars(args))
            else:
                assert _is_excused(words), f"Nothing runs `{shlex.join(words)}`."

    def python(self, source):
        exec(compile(source, self.page, "exec"), self.names)

    def toml(self, content):
        self.last_toml, path = content, Path("block.toml")
        path.write_text(content, encoding="utf-8")
        if "procedures" in tomllib.loads(content):
            self.procedures += api.read_procedures(self.fishery, path)
        else:
            api.load_fishery(path)

    def ini(self, content):
        self._check_variables([setting for (setting,) in commands(content)])

    def text(self, content):
        """Equations, which have nothing to run, or else objectives."""
        lines = content.splitlines()
        if " = " not in lines[0]:
            self.objectives += [read_objective(self.fishery, line) for line in lines]

    def _run(self, words, args):
        files = {
            k: Path(v) for k, v in args.items() if isinstance(v, str) and FILE_NAME.fullmatch(v)
        }
        read = [path for key, path in files.items() if READ_FROM.fullmatch(key)]
        for path in (path for path in read if not path.exists()):
            if path.suffix == ".toml":
                path.write_text(self.last_toml, encoding="utf-8")
            else:
                write_table(self.page, path)
        sizes = [f"--{key.replace('_', '-')}={n}" for key, n in SMALLER.items() if key in args]
        assert main([*words, *sizes]) == 0, f"`fishind {shlex.join(words)}` failed."
        assert all(path.stat().st_size for path in files.values())

    def _check_variables(self, settings):
        """The Compose file passes on every variable that fishind reads."""
        known = re.findall(r"[A-Z_]+", (ROOT / "compose.yaml").read_text())
        assert {setting.partition("=")[0] for setting in settings} <= {*known, "FISHIND_WORKSPACE"}


def _is_excused(words):
    return words[0] in NOT_RUN or " ".join(words[:2]) in NOT_RUN


def _comparing(reader, _):
    countings = [objective.counting for objective in reader.objectives]
    assert countings == ["years", "throughout", "mean", "worst year"]


def _files(reader, _):
    fewer, quota = reader.procedures
    assert (fewer.catch_cap.schedule()[0], quota.catch_cap) == ((0, 80), None)


def _managing(_, printed):
    assert "How many nights will you allow in 2014?" in printed
    assert "this one is assumed" in printed


def _rules(reader, _):
    assert (reader.names["quotas"].max(), reader.names["quotas"].min()) == (1800, 900)
    assert reader.procedures[0].rule.interval_years == 2


def _scripting(reader, _):
    assert (reader.names["by_replicate"].shape, reader.names["by_year"].shape) == (
        (500,),
        (10, 500),
    )


RESULTS = {
    "compare.md": _comparing,
    "files.md": _files,
    "manage.md": _managing,
    "rules.md": _rules,
    "scripting.md": _scripting,
}


@pytest.mark.parametrize("page", sorted({*filter(blocks, PAGES), *RESULTS}))
def test_a_pages_blocks_run(page, spencer, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    reader = Reader(page, spencer)
    for language, content in blocks(page):
        if language not in NOT_RUN:
            assert hasattr(reader, language), f"Nothing runs a block of {language!r}."
            getattr(reader, language)(content)
    if page in RESULTS:
        RESULTS[page](reader, capsys.readouterr().out)


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("fishind refpoints no-such-fishery", AssertionError),
        ("fishind serve \\\n  --no-such-option", SystemExit),
        ("fishind table unknown.csv", AssertionError),
        ("make no-such-target", AssertionError),
        ("export FISHIND_NO_SUCH=1", AssertionError),
        ("no-such-program", AssertionError),
    ],
)
def test_a_wrong_command_would_be_noticed(script, fault, spencer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(fault):
        Reader("README.md", spencer).sh(script)
