"""Time limits, interrupts, lost workers, and the number of workers."""

import json
import multiprocessing
import signal
import subprocess
import sys
import time

import psutil
import pytest

import solver
from solver.api.session import Session
from solver.api.surveys import Surveyor
from solver.count.tasks import transfer_row
from solver.run.local import LocalPool
from solver.run.task import Deadline, Outcome, Task
from solver.spec.library import builtin

LONG_COUNT = ["count", "--family", "schroder-Q", "--n", "10", "--engine", "sat", "--jobs", "2"]


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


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


def test_ctrl_c_leaves_no_worker(busy):
    process, workers = busy
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=20), process.returncode) == (("", "interrupted\n"), 130)
    assert not any(worker.is_running() for worker in workers)


def test_a_dead_worker_is_an_error(busy):
    process, workers = busy
    workers[0].kill()
    output, errors = process.communicate(timeout=20)
    assert (process.returncode, output, "worker process died" in errors) == (4, "", True)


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
    ((_, outcome),) = pool.run([task], Deadline.after(60))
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


def test_a_cluster_that_loses_a_worker_still_counts_exactly(write):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        victims = [next(iter(cluster.workers.values())).pid]

        def kill_midway(label, done, total):
            if victims and total > 10 and done == total // 3:
                psutil.Process(victims.pop()).kill()

        address = cluster.scheduler_address
        (found,) = solver.count_paths(
            "schroder-Q", 8, engine="sat", scheduler=address, progress=kill_midway
        )
        audit = solver.prove_claims(claims="theorem-5.4", scheduler=address)
    assert not victims
    assert found.counts == solver.count_paths("schroder-Q", 8)[0].counts
    assert [result.verdict for result in audit.results] == ["refuted", "proved"] * 2
