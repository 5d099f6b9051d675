"""A save leaves a whole file whatever befalls it, and an error leaves a log."""

import io
import itertools
import multiprocessing
import os
import random
import sys
import tempfile
import time
from pathlib import Path

import pytest
from builders import CASES, chain
from msgspec.structs import replace

import relgui
from relgui.cli.main import main
from relgui.formats import rbd
from relgui.model.edits import changed
from relgui.studies import indices
from relgui.user.folder import user_folder

posix = pytest.mark.skipif(os.name != "posix", reason="uses a process's limits and its user id")
MODEL = chain(300)


@pytest.fixture(scope="module")
def processes():
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context()
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["relgui.cli.study_commands", "pytest", "hypothesis.strategies"])
    return context


def version(n):
    """Marked at its start and its end, and of a length of its own."""
    return changed(replace(MODEL, title=str(n)), ["b299"], name=str(n) * (n % 50))


def edit_and_save(path, first, saved):
    for n in itertools.count(first):
        relgui.save(version(n), path)
        saved.value = n


def test_killed_at_100_random_moments_it_leaves_the_old_or_the_new_version(processes, tmp_path):
    path, rng, n = tmp_path / "проект.rbd", random.Random(1), 0
    for _kill in range(100):
        saved = processes.RawValue("i", n)
        process = processes.Process(target=edit_and_save, args=(path, n + 1, saved))
        process.start()
        while saved.value == n:
            assert process.is_alive()
            time.sleep(0.001)
        time.sleep(rng.uniform(0, 0.02))
        process.kill()
        process.join()
        n = int(relgui.load(path).title)
        assert n in (saved.value, saved.value + 1) and relgui.load(path) == version(n)


def save_hindered(path, hindrance):
    import resource

    if hindrance == "full":  # the write breaks off part-way, as on a disk that fills
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
    elif os.geteuid() == 0:  # to whom nothing is read-only
        os.setuid(65534)
    try:
        relgui.save(version(2), path)
    except relgui.InputError as error:
        return str(error)


@posix
@pytest.mark.parametrize(
    ("hindrance", "modes", "cause"),
    [
        ("full", (0o777, 0o666), "too large for this disk"),
        ("folder", (0o555, 0o666), "access is denied"),
        ("file", (0o777, 0o444), "access is denied"),
    ],
)
def test_a_full_disk_or_a_read_only_place_harms_nothing(processes, hindrance, modes, cause):
    with tempfile.TemporaryDirectory() as folder, processes.Pool(1) as pool:
        relgui.save(version(1), path := Path(folder) / "a.rbd")
        path.chmod(modes[1])
        path.parent.chmod(modes[0])
        message = pool.apply(save_hindered, (path, hindrance))
        assert "a.rbd" in message and cause in message
        assert relgui.load(path) == version(1) and os.listdir(folder) == ["a.rbd"]


def test_a_file_that_is_held_for_a_moment_is_saved(tmp_path, monkeypatch):
    real, refusals = os.replace, [PermissionError()] * 2

    def held(*paths):
        if refusals:
            raise refusals.pop()
        real(*paths)

    monkeypatch.setattr(os, "replace", held)
    relgui.save(version(1), tmp_path / "a.rbd")
    assert relgui.load(tmp_path / "a.rbd") == version(1)


def test_what_could_not_be_opened_again_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(rbd, "MAX_MEGABYTES", 0)
    with pytest.raises(relgui.InputError, match="larger than"):
        relgui.save(MODEL, tmp_path / "a.rbd")
    assert not os.listdir(tmp_path)


def test_an_unexpected_error_in_a_command_is_logged(monkeypatch, capsys):
    monkeypatch.setattr(indices, "all_indices", lambda project: 1 / 0)
    assert main(["calc", str(CASES / "structure-count.rbd")]) == 70
    log, told = user_folder() / "relgui.log", capsys.readouterr().err
    assert str(log) in told and "Traceback" not in told and "ZeroDivisionError" in log.read_text()


@pytest.mark.parametrize(
    ("page", "language", "words"), [("cp866", "ru", "Вероятность"), ("cp437", "en", "Reliability")]
)
def test_a_legacy_console_gets_symbols_spelled_out(monkeypatch, page, language, words):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), page))
    assert main(["calc", str(CASES / "structure-tail.rbd"), "--lang", language]) == 0
    console.flush()
    text = console.buffer.getvalue().decode(page)
    assert words in text and "lambda" in text and "1 - " in text and "?" not in text


def test_with_no_console_at_all_a_command_still_works(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert (
        main(["report", str(CASES / "structure-count.rbd"), "-o", str(tmp_path / "отчёт.pdf")]) == 0
    )
    assert main(["calc", "nowhere.rbd"]) == 1 and (tmp_path / "отчёт.pdf").exists()
