"""Time limits, interrupts, lost workers, and the number of workers."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import islice

import chores
import psutil
import pytest
from chores import posix_only, wait_for

import solver
from solver.api.session import Session
from solver.api.surveys import Surveyor
from solver.count.tasks import transfer_row
from solver.run.local import LocalPool
from solver.run.task import Deadline, Outcome, Task
from solver.spec.library import builtin

LONG_COUNT = ["count", "--family", "schroder-Q", "--n", "10", "--engine", "sat", "--jobs", "2"]


@pytest.fixture
def busy():
    """A long run, once both of its workers have started."""
    process = subprocess.Popen(
        [sys.executable, "-m", "solver", *LONG_COUNT],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    children = psutil.Process(process.pid).children
    yield process, wait_for(lambda: len(children()) == 2 and children())
    process.kill()
    process.communicate()


@posix_only
def test_ctrl_c_leaves_no_worker(busy):
    process, workers = busy
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=20), process.returncode) == (("", "interrupted\n"), 130)
    assert not any(worker.is_running() for worker in workers)


def test_a_task_whose_worker_dies_is_tried_once_more(tmp_path):
    tasks = [Task.of(chores.die, tmp_path / str(times), times) for times in (9, 1)]
    with Session(1, keep_going=True) as session:
        always, once, buggy = session.run("", [*tasks, Task.of(chores.fail)])
        assert list(session.stream(Task.of(chores.die, tmp_path / "streamed", 1))) == [1, 2]
    assert (once, (tmp_path / "9").read_text()) == (Outcome([2]), "xx")
    assert "died twice on this work (exit status 7)" in str(always.error)
    assert "ZeroDivisionError" in str(buggy.error)


def test_a_claim_that_kills_its_worker_costs_only_itself(write, monkeypatch):
    of = Task.of

    def deadly(function, claim):
        return of(os._exit, 7) if claim.id == "a" else of(function, claim)

    monkeypatch.setattr(Task, "of", deadly)
    claims = "".join(f'[claims.{name}]\nsequence = "Catalan"\nterms = [1]\n' for name in "ab")
    audit = solver.prove_claims(write(claims), jobs=1, keep_going=True)
    assert [result.verdict for result in audit.results] == ["unknown", "checked"]
    assert (audit.exit_status, audit.problems[0].claims) == (4, ("a",))


class _Generous(Deadline):
    """A task's share of it is short, yet it never passes."""

    left = 0.5


@pytest.mark.parametrize("room", [10**9, 0], ids=["paused", "started afresh"])
def test_a_task_that_gave_way_gets_the_time_that_is_left(tmp_path, monkeypatch, room):
    monkeypatch.setattr("solver.run.local._PAUSED_MEMORY", room)
    tasks = [Task.of(chores.wait_for_file, tmp_path / "go"), Task.of(chores.touch, tmp_path / "go")]
    with closing(LocalPool(1)) as pool:
        ended = {n.number: n.outcome for n in pool.run(tasks, _Generous(0)) if n.final}
    assert ended == {0: Outcome("seen"), 1: Outcome("touched")}


def test_a_time_out_gives_no_count(lacepath):
    done = lacepath(*LONG_COUNT, "--timeout", 2, "--json")
    assert done.returncode == 3
    assert json.loads(done.stdout).items() >= {"verdict": "unknown", "results": []}.items()


def test_a_time_out_is_unknown_with_the_bound_reached():
    audit = solver.verify(claims="theorem-5.11/Q", n=2000, budget=0, timeout=8)
    (result,) = audit.results
    assert (result.verdict, audit.exit_status) == ("unknown", 3)
    assert 0 < result.bound < 2000


def test_unfinished_enumeration_is_not_a_pass():
    audit = solver.verify(claims="lemma-2.1/H", n=9, budget=10**9, timeout=4)
    assert audit.exit_status == 3
    assert "sat" not in audit.surveys[0].rows[9].engines


def test_a_hard_claim_does_not_starve_an_easy_one(write):
    steps = ", ".join(f"S{at} = [1, {dy}]" for at, dy in enumerate((-7, -4, 1, 6, 7)))
    text = f"""[families.f]\nsteps = {{ {steps} }}\nfloor = 0\n[sequences.a]\nfamily = "f"
[claims.hard]\nsequence = "a"\nequals = "a"
[claims.easy]\nsequence = "Catalan"\nformula = "A = 1 + xA^2"\n"""
    audit = solver.prove_claims(write(text), jobs=1, timeout=10)
    assert [result.verdict for result in audit.results] == ["unknown", "proved"]
    assert audit["hard"].bound >= 30


def test_a_worker_over_its_memory_is_stopped():
    pool = LocalPool(1)
    task = Task.of(transfer_row, builtin().family("dyck-Q"), 20_000).within(None, 10**7)
    ((_, outcome, _),) = pool.run([task], Deadline.after(60))
    pool.close()
    assert outcome == Outcome(None, "the memory limit of 10 MB was reached")


@pytest.mark.parametrize("engine", ["kernel", "smt", "sat"])
def test_engines_that_disagree_are_reported(engine):
    with Session(1) as session:
        surveyor = Surveyor(session, [builtin().family("dyck-Q")], 0, 100)
        outcomes = session.run("", surveyor.tasks)
    (survey,) = surveyor.surveys(outcomes)
    assert survey.rows[0].engines == ("sat", "smt", "transfer", "kernel")
    wrong = Outcome([{0: 1}] if engine == "kernel" else {0: 1})
    outcomes[["kernel", "smt", "sat"].index(engine)] = wrong
    with pytest.raises(solver.EngineError, match=rf"disagree on dyck-Q at \(0, 1\): {engine}"):
        surveyor.surveys(outcomes)


def test_output_does_not_depend_on_the_number_of_workers(lacepath):
    words = "verify", "--family", "dyck-Q", "--n", 5, "--json"
    assert lacepath(*words, "--jobs", 1).stdout == lacepath(*words, "--jobs", 3).stdout


def test_the_pool_works_inside_a_spawned_process():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (found,) = pool.apply(solver.count_paths, ("schroder-Q", 6), {"engine": "sat"})
    assert found.total == 49_088


def test_a_worker_started_early_is_used_or_ended(ask):
    before = set(psutil.Process().children())
    assert ask("count --family no-such --n 1")[0] == 2
    assert ask("count --family dyck-Q --n 1 --jobs 0")[0] == 2
    assert ask("terms --family dyck-Q --upto 1") == (0, "0 1\n1 2\n", "")
    assert set(psutil.Process().children()) <= before


def test_no_call_changes_the_recursion_limit(tmp_path):
    limit = sys.getrecursionlimit()
    deep = f"A = 1 + x*A^2 + 0*{'(1+x/' * 45}1{')' * 45}"
    audit = solver.prove_claims({"claims": {"c": {"sequence": "Catalan", "formula": deep}}})
    solver.write_report(audit, tmp_path / "r.html")
    solver.write_certificates(audit, tmp_path)
    assert (solver.recheck(tmp_path)[0].outcome, "<math" in audit._repr_html_()) == (
        "accepted",
        True,
    )
    assert sys.getrecursionlimit() == limit


def test_an_iterator_outlives_the_thread_that_began_it():
    found = solver.paths("dyck-Q", 30)
    with ThreadPoolExecutor(1) as thread:
        thread.submit(next, found).result()
    workers = psutil.Process().children()
    assert len(set(map(str, islice(found, 5_000)))) == 5_000
    assert all(worker.status() != "zombie" for worker in workers)
    found.close()


def test_a_count_of_any_size_has_a_repr():
    counts = solver.Counts(builtin().family("dyck-Q"), 8_000, {0: 10**5_000}, ("recurrence",))
    assert f"counts={{0: 1{'0' * 5_000}}}" in repr([counts])


ORPHAN = """
import os, subprocess, sys
start = f"import os, solver.run.orphans as o; o.{sys.argv[1]}({os.getpid()}); "
subprocess.run([sys.executable, "-uc", start + "print(os.getpid()); sum(range(10**15))"])
"""


@pytest.mark.parametrize("way", ["end_with", "post_guard"])
def test_a_worker_that_holds_the_interpreter_ends_with_a_killed_parent(way):
    with subprocess.Popen([sys.executable, "-c", ORPHAN, way], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        try:
            # The worker holds the other end of this pipe.
            assert parent.communicate(timeout=60)[0] == b""
        finally:
            with suppress(psutil.NoSuchProcess):
                worker.kill()


@posix_only
def test_memory_is_measured_behind_a_launcher(write, monkeypatch):
    launcher = write(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n', "python")
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    test_a_worker_over_its_memory_is_stopped()
