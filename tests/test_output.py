"""Files and streams: nothing is lost or mixed up, and a failed write is never a verdict."""

import errno
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from chores import posix_only, wait_for
from support import about, decided

import solver
from solver.api.output import is_broken_pipe, write_whole
from solver.cli.main import run

COMMAND = [sys.executable, "-m", "solver"]
QUICK = ["verify", "--claim", "lemma-2.1/H", "--n", "1", "--budget", "0"]
TERMS = ["terms", "--family", "dyck-Q", "--upto"]


def test_threads_do_not_share_a_draft(tmp_path):
    def intact(number):
        write_whole(tmp_path / f"{number}.md", [f"{number}\n"] * 3000)
        return (tmp_path / f"{number}.md").read_text() == f"{number}\n" * 3000

    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(intact, range(200)))
    assert len(list(tmp_path.iterdir())) == 200


@posix_only
def test_a_rewritten_file_keeps_its_mode(write):
    for mode in (0o600, 0o664):
        path = write("old")
        path.chmod(mode)
        write_whole(path, ["new"])
        assert (path.stat().st_mode & 0o777, path.read_text()) == (mode, "new")


@posix_only
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_output_to_a_stream_appends(write, name):
    log = write("before\n", "log")
    with log.open("a") as stream:
        subprocess.run([*COMMAND, *TERMS, "1", "--output", name], stdout=stream, check=True)
    assert log.read_text() == "before\n0 1\n1 2\n"


def test_each_claim_keeps_its_own_certificate_across_runs(tmp_path):
    result = decided(about("G.f.: 1/(1-x)"))
    names = ["теорема", "гипотез", "a/b", "a_b", "a b", "A_B", "CON", "nul.1", "..", "é" * 300]
    names += ["é" * 301, "t-5.4/Q"]
    for name in names * 2:
        certificate = {**result.certificate, "claim": name}
        renamed = replace(result, claim=replace(result.claim, id=name), certificate=certificate)
        solver.write_certificates(solver.Audit((renamed,)), tmp_path)
    owners = {path.name: json.loads(path.read_text())["claim"] for path in tmp_path.iterdir()}
    assert sorted(owners.values()) == sorted(names)
    assert owners.items() >= {"_CON.json": "CON", "t-5.4_Q.json": "t-5.4/Q"}.items()
    assert not any(name.lower().startswith(("con.", "nul.", ".")) for name in owners)


@pytest.mark.parametrize(
    "words",
    [
        ["prove", "--certificates", "mine.toml/inside"],
        ["prove", "--report", "x" * 300 + ".md"],
        [*TERMS, "5", "--json", "--output", "no/such.json"],
    ],
)
def test_targets_are_checked_before_the_work(words, write, monkeypatch, capsys):
    monkeypatch.chdir(write("").parent)
    monkeypatch.setattr("solver.run.local.LocalPool.run", lambda *_: pytest.fail("work began"))
    assert run(words) == 2
    assert words[-1] in capsys.readouterr().err


def test_a_report_that_fails_costs_no_verdict_and_no_other_report(tmp_path, monkeypatch, capsys):
    verify = solver.verify

    def verify_and_block(*args, **options):
        (tmp_path / "first.md").mkdir()
        return verify(*args, **options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(solver, "verify", verify_and_block)
    assert run([*QUICK, "--report", "first.md", "--report", "second.md"]) == 2
    output, errors = capsys.readouterr()
    assert ("OK: 1 checked" in output, "first.md" in errors) == (True, True)
    assert "OK: 1 checked" in (tmp_path / "second.md").read_text("utf-8")


def test_a_closed_pipe_is_status_141_and_the_report_is_still_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*COMMAND, *QUICK, "--report", tmp_path / "r.md"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr, (tmp_path / "r.md").exists()) == (141, b"", True)


def test_a_broken_pipe_on_windows_is_an_invalid_argument(monkeypatch):
    error = OSError(errno.EINVAL, "Invalid argument")
    for platform, broken in (("win32", True), ("linux", False)):
        monkeypatch.setattr(sys, "platform", platform)
        assert is_broken_pipe(error) == broken


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("list >&-", 2),
        ("list >/dev/full", 2),
        ("list >/dev/full 2>/dev/full", 2),
        ("verfy 2>/dev/full", 2),
        ("verfy 2>&-", 2),
        ("terms --family dyck-Q --upto 1 --output b.txt <&- >&- 2>&-", 0),
    ],
)
def test_a_closed_or_full_stream_is_no_internal_error(tmp_path, words, status):
    line = f'"{sys.executable}" -m solver {words}'
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout, "internal" in done.stderr) == (status, "", False)


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_draft(tmp_path, name):
    number = getattr(signal, name)
    process = subprocess.Popen(
        [*COMMAND, "paths", "--family", "dyck-Q", "--n", "30", "--output", tmp_path / "all.txt"],
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    wait_for(lambda: [d for d in tmp_path.iterdir() if d.exists() and d.stat().st_size])
    process.send_signal(number)
    assert (process.wait(60), list(tmp_path.iterdir())) == (-number, [])
