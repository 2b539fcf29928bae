"""The work that splits, on real processes and on a real Dask cluster on loopback."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import networkx as nx
import pytest

import symrel
from symrel.runtime.budget import Budget
from symrel.runtime.executors import open_executor
from symrel.runtime.jobs import run_jobs

distributed = pytest.importorskip("distributed")

SIX_VERTICES = [graph for graph in nx.graph_atlas_g()[53:209] if nx.is_connected(graph)]
CALLS = {
    "pairwise": lambda **k: symrel.pairwise(nx.dodecahedral_graph(), diameter=5, p=Fraction(9, 10), **k),
    "census": lambda **k: symrel.census(SIX_VERTICES * 4, **k),
    "estimate": lambda **k: symrel.estimate(nx.petersen_graph(), diameter=3, q=1e-3, seed=7, **k),
    "factoring": lambda **k: symrel.reliability(
        nx.dodecahedral_graph(), [0, 15], diameter=7, p=Fraction(1, 2), method="factoring", **k
    ),
}


@pytest.fixture
def cluster():
    """A new one for each test: Dask does not always replace a worker that was ended."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"allowed_failures": 10}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


class Saboteur(distributed.SchedulerPlugin):
    """Ends the process of the first worker to finish a job, which has more jobs in hand."""

    name = "saboteur"

    def __init__(self, pids):
        self.pids, self.struck = pids, threading.Event()

    def transition(self, key, start, finish, *args, worker=None, **kwargs):
        if finish == "memory" and worker in self.pids and not self.struck.is_set():
            self.struck.set()
            os.kill(self.pids[worker], signal.SIGKILL)


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_a_cluster_gives_the_serial_result_though_a_worker_is_ended_midway(cluster, name):
    with open_executor(scheduler=cluster.scheduler_address) as client:
        client.wait_for_workers(2, timeout=120)
        saboteur = Saboteur(client.run(os.getpid))
        cluster.scheduler.add_plugin(saboteur)
        try:
            result = CALLS[name](executor=client, timeout=120)
        finally:
            cluster.scheduler.remove_plugin(saboteur.name)
    assert saboteur.struck.is_set()
    assert result == CALLS[name]()


@pytest.mark.slow
def test_a_pool_of_fresh_processes_gives_the_serial_results():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert all(call(executor=pool) == call() for call in CALLS.values())


@pytest.mark.slow
def test_a_job_that_ends_every_worker_it_meets_is_a_limit():
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"allowed_failures": 0}}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as started,
        open_executor(scheduler=started.scheduler_address) as client,
        pytest.raises(symrel.LimitError, match="worker ended"),
    ):
        list(run_jobs(lambda *_: os._exit(1), [0], Budget(timeout=60, executor=client), "ending"))


def test_a_scheduler_that_is_lost_is_a_limit():
    serve = """
import time, distributed
with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
    print(cluster.scheduler_address, flush=True)
    time.sleep(120)
"""

    def jobs(scheduler):
        yield 0
        scheduler.kill()

    with subprocess.Popen([sys.executable, "-c", serve], stdout=subprocess.PIPE, text=True) as scheduler:
        try:
            with open_executor(scheduler=scheduler.stdout.readline().strip()) as client:
                budget = Budget(timeout=60, executor=client)
                with pytest.raises(symrel.LimitError, match="scheduler was lost"):
                    list(run_jobs(lambda job, _: job, jobs(scheduler), budget, "losing"))
        finally:
            scheduler.kill()


def test_a_malformed_scheduler_address_is_named():
    with (
        pytest.raises(symrel.InputError, match="No Dask scheduler"),
        open_executor(scheduler="tcp://127.0.0.1:x"),
    ):
        pass
