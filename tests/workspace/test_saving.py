import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.workspace import tables
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, own_names, save_draft
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.history import use_as_history
from fishind_app.workspace.store import Document, Edit, Key, Store
from tests.support import HARVESTS_T, everything_in, table_from, typed_fish

KEY = Key("spencer-gulf", "scenario", "a")
CATCHES = b"date,catch_t\n2018-03-01,200\n2018-11-01,150\n2019-03-01,180\n"


def save(store, content, *edit):
    return store.save(Document(KEY, content), Edit(*edit))


def test_the_second_of_two_tabs_gets_a_conflict_and_changes_nothing(store):
    save(store, "first")
    save(store, "from A", 1, "A")
    with pytest.raises(Conflict, match="changed in another tab"):
        save(store, "from B", 1, "B")
    assert store.get(KEY).content == "from A"
    store.set_deleted(KEY, True)
    with pytest.raises(Conflict, match="deleted in another tab"):
        save(store, "from A again", 2, "A")


def test_of_many_saves_at_once_exactly_one_wins(store):
    save(store, "first")

    def attempt(writer):
        with suppress(Conflict):
            return save(store, writer, 1, writer).content

    with ThreadPoolExecutor(8) as pool:
        winners = list(filter(None, pool.map(attempt, "ABCDEFGH")))
    assert winners == [store.get(KEY).content]


def test_one_tabs_saves_keep_their_order_whichever_arrives_first(store):
    for content, sequence in (("1", 1), ("123", 3), ("12", 2), ("123", 5), ("1234", 4)):
        save(store, content, 0, "A", sequence)
    assert store.get(KEY).content == "123"


def test_examples_are_read_only(store):
    with pytest.raises(InputError, match="Make a copy"):
        save_draft(store, "spencer-gulf", examples()["spencer-gulf"].draft, Edit())


def test_any_name_gets_a_safe_id_of_its_own(store):
    names = ["../<b>Côte", "../<b>côte", "鯛", "spencer gulf"]
    ids = [add_fishery(store, typed_fish(name=name)) for name in names]
    assert ids == ["my-b-cote", "my-b-cote-2", "my-fishery", "my-spencer-gulf"]
    assert list(own_names(store).values())[:3] == ["../<b>Côte", "../<b>côte 2", "鯛"]


def test_a_deleted_fishery_comes_back_whole_and_only_erasing_removes_its_files(store):
    id_, other = add_fishery(store, typed_fish()), add_fishery(store, typed_fish())
    tables.add_table(store, id_, "c.csv", CATCHES, table_from(CATCHES))
    tables.add_table(store, other, "same.csv", CATCHES)
    key, held = Key(id_, "fishery"), tables.tables_of(store, id_)
    store.erase(key)  # it has not been deleted
    store.set_deleted(key, True)
    with pytest.raises(InputError, match="has been deleted"):
        open_case(store, id_)
    store.set_deleted(key, False)
    assert (open_case(store, id_).draft, tables.tables_of(store, id_)) == (typed_fish(), held)
    store.set_deleted(key, True)
    store.erase(key)
    assert [path.read_bytes() for path in store.files.folder.iterdir()] == [CATCHES]


def test_an_erased_fishery_takes_no_saves_and_its_id_is_not_given_out_again(store):
    id_ = add_fishery(store, typed_fish())
    store.set_deleted(Key(id_, "fishery"), True)
    store.erase(Key(id_, "fishery"))
    assert add_fishery(store, typed_fish()) != id_
    with pytest.raises(StorageError, match="has been deleted"):
        tables.add_table(store, id_, "c.csv", CATCHES)
    assert store.files.names() == set()


def test_a_file_that_the_database_has_forgotten_is_never_swept_away(store):
    orphan = store.files.path(store.files.add(CATCHES))
    os.utime(orphan, (0, 0))
    with pytest.raises(StorageError):
        tables.add_table(store, "my-nothing", "c.csv", CATCHES)
    store.discard_files([])
    assert orphan.read_bytes() == CATCHES


def test_one_damaged_fishery_does_not_hide_the_others(store):
    good, bad = add_fishery(store, typed_fish()), add_fishery(store, typed_fish())
    store.save(Document(Key(bad, "fishery"), "{"), Edit(1))
    assert list(own_names(store)) == [good, bad]
    with pytest.raises(InputError, match="is damaged"):
        open_case(store, bad)


def test_a_history_says_when_its_table_has_moved_on_and_what_was_typed_is_kept(store):
    id_ = add_fishery(store, typed_fish())
    table_id = tables.add_table(store, id_, "c.csv", CATCHES, table_from(CATCHES))
    use_as_history(store, id_, table_id)
    case = open_case(store, id_)
    assert (case.fishery.history.harvest_t, case.warnings) == ((350, 180), ())
    assert case.fishery.source_of("history.harvest_t").origin == "uploaded"
    earlier = list(tables.tables_of(store, id_).values())[1].saved
    assert store.files.read_frame(earlier.confirmed.records)["catch"].tolist() == list(
        HARVESTS_T.values()
    )

    save_draft(store, id_, case.draft.with_fields({"first_month": "Jul"}), Edit(case.revision))
    assert "out of date" in open_case(store, id_).fishery.caveats[0]
    use_as_history(store, id_, table_id)
    case = open_case(store, id_)
    assert (case.fishery.history.harvest_t, case.warnings) == ((200, 330), ())


# Saves a table, and is killed at the chosen step of the disk's or the database's work.
KILLED = """
import os, signal, sys
from fishind_app.workspace import store as module, tables
from fishind_app.workspace.folder import Workspace
from tests.support import table_from

content = b"year,catch_t\\n" + b"".join(b"%d,%d\\n" % (y, y) for y in range(1900, 2020))
table = table_from(content)
connect, fsync = module.Store._connect, os.fsync

def save_with_steps(folder, left):
    def step(*_):
        nonlocal left
        if (left := left - 1) < 0:
            os.kill(os.getpid(), signal.SIGKILL)

    def watched(store):
        db = connect(store)
        db.execute("PRAGMA cache_size = 1")  # so that the file is written to before the commit
        db.set_trace_callback(step)
        return db

    module.Store._connect = watched
    os.fsync = lambda handle: (step(), fsync(handle))
    store = module.Store(Workspace.at(folder))
    tables.add_table(store, "my-invented-fish", "c.csv", content, table)
    step()
    os._exit(0)

for left, folder in enumerate(sys.argv[1:]):
    if os.fork() == 0:
        save_with_steps(folder, left)
    print(os.wait()[1])
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs POSIX processes")
def test_being_killed_at_any_step_of_a_save_leaves_the_old_state_or_the_new(tmp_path):
    stores = [Store(Workspace(tmp_path / str(step))) for step in range(20)]
    for store in stores:
        add_fishery(store, typed_fish())
    command = [sys.executable, "-c", KILLED, *(str(store.path.parent) for store in stores)]
    ends = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert (ends[0], ends[-1]) == ("9", "0")  # every step was reached

    saved = []
    for store in stores:
        assert open_case(store, "my-invented-fish").draft == typed_fish()
        records = list(tables.tables_of(store, "my-invented-fish").values())
        for record in records:
            assert len(store.files.read_frame(record.saved.confirmed.records)) == 120
            assert all(map(store.files.read, record.saved.files))
        saved.append(len(records))
    assert saved == sorted(saved) and saved[0] == 0 and saved[ends.index("0") - 1] == 1


def test_a_disk_too_full_for_a_file_changes_nothing(store, monkeypatch):
    id_ = add_fishery(store, typed_fish())
    before, room = everything_in(store), iter(range(4))

    def fsync(_handle):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(StorageError, match=r"disk that holds .* is full.*Nothing was saved"):
        tables.add_table(store, id_, "c.csv", CATCHES, table_from(CATCHES))
    assert everything_in(store) == before


def test_a_disk_too_full_for_the_database_changes_nothing(store, monkeypatch):
    id_, connect = add_fishery(store, typed_fish()), Store._connect
    before = everything_in(store)

    def cramped(self):
        db = connect(self)
        db.execute("PRAGMA max_page_count = 1")  # SQLite then reports a full disk
        return db

    monkeypatch.setattr(Store, "_connect", cramped)
    with pytest.raises(StorageError, match="is full"):
        save_draft(store, id_, typed_fish(caveats="long " * 9000), Edit(1))
    assert everything_in(store) == before


def test_a_newer_or_damaged_workspace_is_left_untouched(store):
    add_fishery(store, typed_fish())
    with closing(sqlite3.connect(store.path)) as db:
        db.execute("PRAGMA user_version = 2")
    for content, cause in (
        (store.path.read_bytes(), "needs a newer fishind"),
        (b"x" * 5000, "damaged"),
    ):
        store.path.write_bytes(content)
        for act in (lambda: own_names(store), lambda: save(store, "{}")):
            with pytest.raises(StorageError, match=cause):
                act()
        assert store.path.read_bytes() == content
