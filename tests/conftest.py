import os
import time

import pytest
from hypothesis import settings

from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts, Tally

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_state(tmp_path_factory, monkeypatch):
    """Keep preferences, autosaves and unfinished runs out of the real user's folder."""
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("DSBP_STATE_DIR", str(folder))
    return folder


class _Started(list):
    def when_quiet(self, wait=time.sleep):
        """How many chunks have begun, if no more do. A chunk takes a millisecond here."""
        wait(0.1)
        held = len(self)
        wait(0.4)
        assert len(self) == held
        return held


@pytest.fixture
def chunks_run(monkeypatch):
    """Every chunk that a worker begins. In place of the decoder, all its shots succeed at once."""
    started = _Started()

    def run_chunk(task, chunk, stop):
        started.append(chunk)
        time.sleep(0.001)
        tally = Tally(chunk.count, 0, {Verdict.CORRECTED: chunk.count})
        return (
            Counts(tally)
            if chunk.stream == "direct"
            else Counts(**{chunk.stream: {chunk.weight: tally}})
        )

    monkeypatch.setattr("dsbp_gui.simulation.chunks.run_chunk", run_chunk)
    return started
