"""Dask's executor still keeps its client and its options where the patch looks for them."""

from concurrent.futures import ThreadPoolExecutor

from distributed import Client

from leidenscope.patches.dask_internals import client_and_options


def test_the_client_and_the_options_are_found_behind_its_executor():
    with Client(n_workers=0, dashboard_address=None, set_as_default=False, host="127.0.0.1") as client:
        assert client_and_options(client.get_executor(retries=3)) == (client, {"retries": 3})
        assert client_and_options(client) == (client, {})


def test_other_executors_have_no_client():
    with ThreadPoolExecutor(1) as pool:
        assert client_and_options(pool) is None
