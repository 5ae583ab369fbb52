"""The same work on a Dask cluster of two machines."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import chores
import psutil
import pytest
from chores import posix_only, wait_for

import solver
from solver.api.session import Session
from solver.run.task import Task

LONG_COUNT = ["count", "--family", "schroder-Q", "--n", "10", "--engine", "sat"]


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


def children(cluster):
    hosts = (psutil.Process(worker.pid) for worker in cluster.workers.values())
    return [
        child for host in hosts for child in host.children() if "solver" in str(child.cmdline())
    ]


def test_a_killed_worker_is_replaced_once(cluster, tmp_path):
    tasks = [Task.of(chores.die, tmp_path / str(times), times) for times in (1, 9)]
    with Session(scheduler=cluster.scheduler_address, keep_going=True) as session:
        once, always = session.run("", tasks)
    assert (once.value, once.stopped, (tmp_path / "9").read_text()) == ([2], "", "xx")
    assert isinstance(always.error, solver.EngineError)


@posix_only
@pytest.mark.parametrize("name", [pytest.param("SIGINT", marks=pytest.mark.slow), "SIGTERM"])
def test_a_signal_leaves_nothing_running(cluster, name):
    process = subprocess.Popen(
        [sys.executable, "-m", "solver", *LONG_COUNT, "--scheduler", cluster.scheduler_address],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: len(children(cluster)) == 2)
    process.send_signal(getattr(signal, name))
    process.wait(60)
    assert children(cluster) == []


@pytest.mark.parametrize("edited", [True, False], ids=["another version", "none"])
def test_a_machine_with_the_wrong_lacepath_is_named(cluster, tmp_path, edited):
    if edited:
        copy = shutil.copytree(Path(solver.__file__).parent, tmp_path / "solver")
        (copy / "extra.py").write_text("extra = 1")

    def swap(folder):
        """As if this copy were installed, or none. With no folder, it goes back."""
        if folder is None:
            sys.modules.pop("solver")
            sys.path.pop(0)
        else:
            sys.path.insert(0, folder)
            sys.modules["solver"] = None
            if edited:
                del sys.modules["solver"]

    with cluster.get_client() as client:
        odd_one = next(iter(client.nthreads()))
        client.run(swap, str(tmp_path), workers=[odd_one])
        has = r"lacepath \S+ \(source \w+\)" if edited else "no lacepath"
        with pytest.raises(solver.InputError, match=f"^worker {odd_one} has {has}, but this is"):
            solver.count_paths("dyck-Q", 2, scheduler=cluster.scheduler_address)
        client.run(swap, None, workers=[odd_one])


@pytest.mark.slow
def test_a_cluster_that_loses_a_machine_still_counts_exactly(cluster):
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
