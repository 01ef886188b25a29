"""A sweep describes each run correctly, and gives the same table on threads, processes and Dask."""

import multiprocessing
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor

import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from leidenscope_explorer.cli import main

RESOLUTIONS = np.geomspace(0.5, 8, 12)
OPTIONS = {"min_size": 8, "max_size": 30, "seeds": 3, "reference": "yeo7"}


@pytest.fixture(scope="module")
def table_from_threads(brain):
    return ls.sweep_resolution(brain, RESOLUTIONS, **OPTIONS)


@pytest.fixture(scope="module")
def nulls_on():
    """A function that returns the nulls of one `against_chance`, computed on the given executor."""
    partition = ls.detect(ls.load_example("les_miserables"), min_size=8, max_size=16, effort="quick")
    return lambda executor: ls.against_chance(partition, nulls=6, executor=executor).nulls.tolist()


@pytest.fixture
def cluster():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        yield client


def test_each_row_describes_one_run(brain, table_from_threads):
    assert len(table_from_threads) == 36
    runs = [
        ls.detect(brain, min_size=8, max_size=30, resolution=0.5, effort="quick", seed=seed)
        for seed in range(3)
    ]
    row, sizes = table_from_threads.iloc[1], pd.Series(runs[1].sizes)
    assert (row["resolution"], row["seed"], row["communities"]) == (0.5, 1, len(sizes))
    assert row["modularity"] == runs[1].modularity
    assert (
        row[["size_min", "size_q1", "size_median", "size_q3", "size_max"]].tolist()
        == sizes.describe().tolist()[3:]
    )
    assert row["ami"] == pytest.approx(adjusted_mutual_info_score(brain.nodes["yeo7"], runs[1].labels))
    others = [adjusted_mutual_info_score(runs[1].labels, run.labels) for run in (runs[0], runs[2])]
    assert row["stability"] == pytest.approx(np.mean(others))


def test_impossible_ranges_are_marked_and_impossible_sweeps_refused(karate):
    table = ls.sweep_ranges(karate, [(8, 9), (12, 16), (20, 3), (5, None)])
    assert table["feasible"].tolist() == [True, False, False, True]
    assert table["modularity"].isna().tolist() == [False, True, True, False]
    with pytest.raises(ls.InfeasibleError):
        ls.sweep_resolution(karate, [1, 2], min_size=12, max_size=16)


def test_progress_and_cancelling(karate):
    shares = []
    ls.sweep_resolution(karate, [1, 2, 3, 4], progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]
    stop = threading.Event()
    with pytest.raises(CancelledError):
        ls.sweep_resolution(karate, RESOLUTIONS, progress=lambda _: stop.set(), cancel=stop)


@pytest.mark.slow
def test_processes_give_the_same_table(brain, table_from_threads, nulls_on):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pd.testing.assert_frame_equal(
            ls.sweep_resolution(brain, RESOLUTIONS, executor=pool, **OPTIONS), table_from_threads
        )
        assert nulls_on(pool) == nulls_on(None)


@pytest.mark.slow
def test_dask_gives_the_same_results_keeps_its_options_and_gets_the_network_once(
    brain, table_from_threads, nulls_on, cluster, monkeypatch, tmp_path
):
    async def grant_licence(dask_worker):
        await dask_worker.set_resources(licence=1)

    chosen, other = cluster.nthreads()
    cluster.run(grant_licence, workers=[chosen])
    executor = cluster.get_executor(resources={"licence": 1})
    sent, reduce = [], ls.Network.__reduce__
    monkeypatch.setattr(ls.Network, "__reduce__", lambda network: sent.append(1) or reduce(network))
    table = ls.sweep_resolution(brain, RESOLUTIONS, executor=executor, **OPTIONS)
    pd.testing.assert_frame_equal(table, table_from_threads)
    assert len(sent) == 1
    assert nulls_on(executor) == nulls_on(None)
    tasks = cluster.run(lambda dask_worker: dask_worker.state.executed_count)
    # The sweep and `against_chance` each take one task to send the network, and one for each search.
    assert tasks == {chosen: 1 + 36 + 1 + 7, other: 0}

    command = ["sweep", "karate", "--ranges", "8:9,12:16", "--seeds", "2", "--output"]
    main([*command, str(tmp_path / "dask.csv"), "--scheduler", cluster.scheduler.address])
    main([*command, str(tmp_path / "threads.csv")])
    assert (tmp_path / "dask.csv").read_text() == (tmp_path / "threads.csv").read_text()


@pytest.mark.slow
def test_dask_survives_the_loss_of_a_worker(brain, table_from_threads, cluster):
    worker = psutil.Process(next(iter(cluster.cluster.workers.values())).pid)

    def end_a_worker(share):
        if share > 0.2 and worker.is_running():
            worker.kill()

    table = ls.sweep_resolution(brain, RESOLUTIONS, executor=cluster, progress=end_a_worker, **OPTIONS)
    assert not worker.is_running()
    pd.testing.assert_frame_equal(table, table_from_threads)
