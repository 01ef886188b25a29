"""A small file that stands for gigabytes is refused before that memory is taken."""

import io
import json
import os
import subprocess
import sys

import h5py
import numpy as np
import pyarrow as pa
import pytest
from nibabel import cifti2
from pyarrow import parquet
from scipy import io as scipy_io
from scipy import sparse

from reading import saved_bytes

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space"),
]

# The cap is set after the imports and on top of what they took, so it does not depend on the machine.
READ_UNDER_A_CAP = """
import json, resource, sys
import h5py, nibabel.cifti2, psutil, pyarrow.compute, pyarrow.parquet, scipy.io, scipy.sparse
import leidenscope as ls

pyarrow.set_cpu_count(1)
pyarrow.set_io_thread_count(1)
cap = psutil.Process().memory_info().vms + 600 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
outcomes = {}
for path in sys.argv[1:]:
    try:
        outcomes[path] = repr(ls.read_network(path))
    except (ls.InputError, MemoryError) as error:
        outcomes[path] = str(error)
print(json.dumps(outcomes))
"""
# Threads and the usual allocators reserve address space that they never use.
MODEST_ALLOCATION = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}
N_ROWS = 12_000  # a square of this many doubles is just over 1 GB
LONG_TEXT, REPEATS = "x" * 500_000, 3000


def version_7(value):
    return saved_bytes(scipy_io.savemat, {"study": value}, do_compression=True)


def version_7_claiming(value, replacements):
    """Save a small value, and raise the numbers that declare its size. Nothing else should be read."""
    content = saved_bytes(scipy_io.savemat, {"study": {"inner": value}})
    for small, large in replacements.items():
        old, new = (np.array(numbers, "=i4").tobytes() for numbers in (small, large))
        assert content.count(old) == 1
        content = content.replace(old, new)
    return content


def sparse_with_many_entries():
    flags_and_entries = (5, 7)  # the class "sparse", and the number of entries
    return version_7_claiming(sparse.csc_array(sparse.eye(7)), {flags_and_entries: (5, 10**8)})


def version_7_3(fill):
    """Return a MATLAB file of version 7.3 whose HDF5 content a function has filled in."""
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


def matrices_that_fit_only_alone(file):
    for name in ("study/first", "study/second"):
        file.create_dataset(name, (11_000, 11_000), float, chunks=(1000, 1000))


def cells_that_share_a_matrix(file):
    matrix = file.create_dataset("#refs#/a", (5000, 5000), float, chunks=(1000, 1000))
    file.create_dataset("C", data=[[matrix.ref]] * 10, dtype=h5py.ref_dtype)


def repeated_text(count=REPEATS):
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [LONG_TEXT])


def one_list(values):
    return pa.ListArray.from_arrays([0, len(values)], values)


def parquet_of(column, **options):
    """Leave out Arrow's schema, so a reader cannot know that the column was a dictionary in memory."""
    table = pa.table({"source": column})
    return saved_bytes(lambda stream: parquet.write_table(table, stream, store_schema=False, **options))


def delta_encoded_text():
    column = pa.chunked_array([pa.array([LONG_TEXT] * 10)] * (REPEATS // 10))
    return parquet_of(column, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")


def dense_cifti():
    axis = cifti2.BrainModelAxis.from_surface([0, 1, 2], 10, "CortexLeft")
    image = cifti2.Cifti2Image(np.zeros((3, 3)), (axis, axis)).to_bytes()
    claim = b'IndexCount="900000000"'
    return image.replace(b'IndexOffset="0" IndexCount="3"', claim.ljust(30))


OVER_THE_LIMIT = {
    "logical.mat": lambda: version_7(np.zeros((N_ROWS, N_ROWS), bool, order="F")),
    "struct.mat": lambda: version_7({"inner": {"W": np.zeros((N_ROWS, N_ROWS), np.uint8, order="F")}}),
    "cell.mat": lambda: version_7_claiming(
        np.array([np.ones((3, 7)), "a"], object), {(3, 7): (N_ROWS, N_ROWS)}
    ),
    "many-cells.mat": lambda: version_7_claiming(np.full((3, 7), "a", object), {(3, 7): (N_ROWS, N_ROWS)}),
    "char.mat": lambda: version_7_claiming(np.array(["seventy"] * 3), {(3, 7): (N_ROWS, N_ROWS)}),
    "sparse.mat": sparse_with_many_entries,
    "struct-7.3.mat": lambda: version_7_3(matrices_that_fit_only_alone),
    "cell-7.3.mat": lambda: version_7_3(cells_that_share_a_matrix),
    "dictionary.parquet": lambda: parquet_of(repeated_text()),
    "list.parquet": lambda: parquet_of(one_list(repeated_text())),
    "struct.parquet": lambda: parquet_of(pa.StructArray.from_arrays([repeated_text()], ["name"])),
    "delta.parquet": delta_encoded_text,
    "fixed-length.parquet": lambda: parquet_of(
        pa.chunked_array([pa.array([LONG_TEXT.encode()] * 10, pa.binary(len(LONG_TEXT)))] * (REPEATS // 10))
    ),
    "runs.parquet": lambda: parquet_of(pa.chunked_array([one_list(pa.array(np.zeros(10**6, bool)))] * 30)),
    "logical.npz": lambda: saved_bytes(np.savez_compressed, A=np.zeros((17_000, 17_000), bool)),
    "records.json": lambda: json.dumps([{f"key {at}": 1} for at in range(N_ROWS)]).encode(),
}
REFUSED_FOR_ANOTHER_REASON = {
    "dense.nii": (dense_cifti, "Only parcellated"),
    "claims.mtx": (lambda: b"%%MatrixMarket matrix array real general\n20000 20000\n1\n", "cut short"),
}
CASES = {name: (make, "limit of 1 GB") for name, make in OVER_THE_LIMIT.items()} | REFUSED_FOR_ANOTHER_REASON


def test_huge_contents_are_refused_before_they_are_loaded(tmp_path):
    for name, (make, _) in CASES.items():
        (tmp_path / name).write_bytes(make())
    (tmp_path / "small.parquet").write_bytes(
        saved_bytes(lambda stream: parquet.write_table(pa.table({"source": ["a"], "target": ["b"]}), stream))
    )
    paths = [str(tmp_path / name) for name in [*CASES, "small.parquet"]]
    process = subprocess.run(
        [sys.executable, "-c", READ_UNDER_A_CAP, *paths],
        env=os.environ | MODEST_ALLOCATION,
        capture_output=True,
        text=True,
    )
    assert process.returncode == 0, process.stderr
    outcomes = {os.path.basename(path): outcome for path, outcome in json.loads(process.stdout).items()}
    assert {name: outcomes[name] for name, (_, words) in CASES.items() if words not in outcomes[name]} == {}
    assert "2 nodes" in outcomes["small.parquet"]  # the cap leaves room for ordinary reading
