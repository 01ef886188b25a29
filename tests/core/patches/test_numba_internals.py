"""The internals of Numba on which the kernels rely are still there, and still do the same."""

import numba
import numpy as np
import pytest

from leidenscope.patches import numba_internals
from leidenscope.patches.numba_internals import enable_cache, has_empty_cache, prefetch


def answer():
    return 42


def test_cached_code_is_loaded_only_under_its_own_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def run(fingerprint):
        """Return whether the cache seemed empty, the result, and how often it came from the cache."""
        compiled = numba.njit(answer)
        enable_cache(compiled, answer, fingerprint)
        return has_empty_cache(compiled), compiled(), len(compiled.stats.cache_hits)

    assert [run("aaaa"), run("aaaa"), run("bbbb")] == [(True, 42, 0), (False, 42, 1), (True, 42, 0)]
    assert [".bbbb." in path.name for path in tmp_path.rglob("*.nb[ci]")] == [True, True]
    assert not has_empty_cache(numba.njit(answer))


def test_the_options_inline_a_function_without_a_c_wrapper_or_reference_counts():
    options = numba_internals.NO_C_WRAPPER | numba_internals.INLINE_WITHOUT_REFERENCE_COUNTS

    def first(array):
        return array[0]

    compiled = numba.njit(**options)(first)
    assert compiled(np.ones(1)) == 1
    code = compiled.inspect_llvm(compiled.signatures[0])
    assert "alwaysinline" in code
    assert "cfunc." not in code
    assert "NRT_" not in code
    with pytest.raises(numba.NumbaError, match="NRT"):
        numba.njit(**options)(lambda: np.empty(1)[0])()


def test_prefetch_becomes_the_instruction_and_takes_any_index():
    @numba.njit
    def read_first(array, index):
        prefetch(array, index)
        return array[0]

    assert read_first(np.ones(1), 10**12) == 1
    assert "call void @llvm.prefetch" in read_first.inspect_llvm(read_first.signatures[0])
