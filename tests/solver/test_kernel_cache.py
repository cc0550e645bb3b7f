import numba
import pytest

from solver.search.kernels.jit import kernel


def fresh_kernel():
    """As a new process would have it: with nothing compiled in memory."""

    def triple(number):
        return 3 * number

    return kernel(triple)


def was_loaded():
    triple = fresh_kernel()
    assert triple(14) == 42
    return bool(triple.stats.cache_hits)


@pytest.fixture
def cached(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [was_loaded(), was_loaded()] == [False, True]
    [path] = [each for each in tmp_path.rglob("*") if each.is_file()]
    return path


@pytest.mark.parametrize(
    "damage",
    [lambda whole: b"", lambda whole: whole[:-9], lambda whole: whole[:900] + b"?!" + whole[902:]],
    ids=["empty", "cut short", "changed"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(cached, damage):
    cached.write_bytes(damage(cached.read_bytes()))
    assert [was_loaded(), was_loaded()] == [False, True]


def test_a_file_that_cannot_be_read_or_replaced_does_not_stop_the_kernel(cached):
    cached.unlink()
    cached.mkdir()
    assert not was_loaded()
    assert list(cached.parent.iterdir()) == [cached]
