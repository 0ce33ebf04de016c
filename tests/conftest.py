import os

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_state(tmp_path_factory, monkeypatch):
    """Keep preferences, autosaves and unfinished runs out of the real user's folder."""
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("DSBP_STATE_DIR", str(folder))
    return folder
