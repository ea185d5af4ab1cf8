import shutil

import pytest

from fishind_app.fishery.draft import Draft
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store
from tests.workspace.test_fits import chosen, upload


@pytest.fixture(scope="session")
def _fitted_workspaces():
    return {}


@pytest.fixture
def fitted_to(store, _fitted_workspaces, tmp_path_factory):
    """Fills the workspace with a Schaefer fit to a table. Each table is fitted only once."""

    def fill(text):
        if text not in _fitted_workspaces:
            own = Store(Workspace(folder := tmp_path_factory.mktemp("fitted")))
            id_ = add_fishery(own, Draft.blank("Ours"))
            chosen(
                own, id_, model="schaefer", catches=upload(own, id_, "cpue.csv", text, "catches")
            )
            _fitted_workspaces[text] = folder, id_
        folder, id_ = _fitted_workspaces[text]
        shutil.copytree(folder, store.path.parent, dirs_exist_ok=True)
        return open_case(store, id_)

    return fill
