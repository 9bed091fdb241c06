import json
import os
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._files.storage import (
    DamagedFile,
    check_stamp,
    exclusive,
    read_arrays,
    replacing,
    stamp,
    write_arrays,
    write_text,
)

PATH = Path("stored.npz")


def test_text_is_written_in_utf_8_into_a_folder_that_is_made_for_it():
    write_text(Path("a/b/note.txt"), "caf\u00e9\n")
    assert Path("a/b/note.txt").read_bytes() == b"caf\xc3\xa9\n"
    assert os.listdir("a/b") == ["note.txt"]


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else():
    write_text(PATH, "old")
    with pytest.raises(KeyboardInterrupt), replacing(PATH) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert (PATH.read_text(), os.listdir()) == ("old", [PATH.name])


def test_the_new_file_is_whole_and_on_disk_before_it_replaces_the_old(monkeypatch):
    write_text(PATH, "old")
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.append((os.fstat(file).st_size, PATH.read_text()))
    )
    write_text(PATH, "newer")
    assert (synced, PATH.read_text()) == ([(5, "old")], "newer")


@pytest.mark.parametrize("error", [OSError(28, "No space left"), OSError("No space left")])
def test_a_failed_write_names_the_file_that_was_asked_for(error):
    with pytest.raises(OSError) as caught, replacing(PATH):
        raise error
    found = caught.value
    assert (found.errno, found.strerror, found.filename) == (
        error.errno,
        "No space left",
        PATH.name,
    )


def test_a_lock_has_one_holder_at_a_time():
    lock = Path("lock")
    for _ in range(2):
        with exclusive(lock, "it was not released"), pytest.raises(mk.InputError, match="in use"):
            exclusive(lock, "in use").__enter__()


def test_arrays_come_back_and_numpy_alone_can_read_them():
    write_arrays(PATH, "fronts", {"seed": 3}, {"f": np.eye(2)})
    meta, arrays = read_arrays(PATH, "fronts")
    assert meta == {"format": "moea-kit fronts", "format_version": 1, "seed": 3}
    assert list(arrays) == ["f"] and arrays["f"].tolist() == [[1, 0], [0, 1]]
    with np.load(PATH) as stored:
        assert json.loads(stored["meta"].item()) == meta


def test_every_version_up_to_the_present_is_read_and_a_later_one_asks_for_an_upgrade():
    present = stamp("result")["format_version"]
    for version in range(1, present + 1):
        write_arrays(PATH, "result", {"format_version": version}, {})
        assert read_arrays(PATH, "result")[0]["format_version"] == version
    write_arrays(PATH, "result", {"format_version": present + 1}, {})
    with pytest.raises(mk.InputError, match=f"up to version {present}; upgrade") as caught:
        read_arrays(PATH, "result")
    assert not isinstance(caught.value, DamagedFile)


@pytest.mark.parametrize("content", [[], {}, stamp("study")])
def test_another_kind_of_file_is_refused(content):
    with pytest.raises(DamagedFile, match="not a moea-kit log"):
        check_stamp(PATH, "log", content)


def test_a_file_that_is_cut_short_anywhere_is_damaged():
    write_arrays(PATH, "result", {}, {"f": np.eye(2)})
    whole = PATH.read_bytes()
    for length in range(0, len(whole), 37):
        PATH.write_bytes(whole[:length])
        with pytest.raises(DamagedFile, match=r"stored\.npz: damaged"):
            read_arrays(PATH, "result")


@pytest.mark.parametrize(
    "entries",
    [{"f": [1]}, {"meta": "{"}, {"meta": json.dumps(stamp("result")), "pickled": np.array([{}])}],
)
def test_another_npz_file_or_a_pickle_is_refused(entries):
    np.savez(PATH, **entries)
    with pytest.raises(DamagedFile):
        read_arrays(PATH, "result")


def test_a_missing_file_is_not_called_damaged():
    with pytest.raises(mk.InputError, match="cannot be read") as caught:
        read_arrays(PATH, "result")
    assert not isinstance(caught.value, DamagedFile)
