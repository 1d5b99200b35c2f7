import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from laws import check_wedderburn, cyclic, product, quaternion, repeated, small_groups

#: Written by format version 1, and never to be rewritten: Q8 on 8 points and C3 on 3 others.
SAMPLE = Path(__file__).parents[1] / "reference" / "algebra-v1.npz"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("algebra") / "saved.npz"


def changed(path, **changes):
    """Write the sample with each named array passed through a function, or dropped."""
    with np.load(SAMPLE) as file:
        arrays = {key: changes.get(key, np.copy)(file[key]) for key in file}
    np.savez(path, **{key: array for key, array in arrays.items() if array is not None})
    return path


def random_element(configuration):
    return configuration.element(np.random.default_rng(5).standard_normal(configuration.rank))


def check_round_trip(path, configuration):
    cohalg.save_algebra(path, configuration, seed=3)
    loaded = cohalg.load_algebra(path)
    assert np.array_equal(loaded.colours, configuration.colours)
    saved, phi, x = configuration.wedderburn(3), loaded.wedderburn(), random_element(loaded)
    assert phi.blocks == saved.blocks
    for one, other in zip(phi(x), saved(x), strict=True):
        np.testing.assert_allclose(one, other, rtol=0, atol=1e-13)
    assert all(map(np.array_equal, phi._parts.row_fibres, saved._parts.row_fibres))
    assert 0 < phi._parts.error < 1e-9


@given(group=small_groups(max_degree=9))
def test_the_same_map_comes_back(path, group):
    check_round_trip(path, cohalg.orbitals(group))


def test_every_field_and_a_tensor_product_come_back(path):
    check_round_trip(path, cohalg.orbitals(repeated(product(quaternion(), cyclic(3)), 2)))
    factor = cohalg.orbitals(repeated(quaternion(), 2))
    check_round_trip(path, factor.tensor(cohalg.orbitals(cyclic(3))))


def test_the_frozen_sample_loads():
    configuration = cohalg.load_algebra(SAMPLE)
    assert (configuration.n, configuration.rank) == (11, 13)
    assert "".join(block.field for block in configuration.wedderburn().blocks) == "RRRRCH"
    check_wedderburn(configuration)


def test_numpy_alone_applies_the_map():
    configuration = cohalg.load_algebra(SAMPLE)
    x = random_element(configuration)
    with np.load(SAMPLE, allow_pickle=False) as file:
        coefficients = np.zeros(configuration.rank)
        coefficients[file["colours"]] = x
        terms = file["map_values"] * coefficients[file["map_columns"]]
        entries = np.bincount(file["map_rows"], terms)
    images = [image.ravel() for image in configuration.wedderburn()(x)]
    np.testing.assert_allclose(entries, np.concatenate(images), atol=1e-12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cohalg_algebra_version": lambda v: 2}, "version 2.*upgrade"),
        ({"cohalg_algebra_version": lambda v: None}, "not an algebra"),
        ({"map_values": lambda v: None}, "'map_values' is missing"),
        ({"colours": lambda c: c + 1}, "from 0"),
        ({"colours": lambda c: c[1:]}, "square"),
        ({"colours": lambda c: c.astype(object)}, "pickled"),
        ({"colours": lambda c: c / 2}, "array of integers"),
        ({"colours": lambda c: c[::-1]}, "diagonal"),
        ({"colours": lambda c: c.T}, "products"),
        ({"block_sizes": lambda s: s[1:]}, "one length"),
        ({"block_sizes": lambda s: s * 10**15}, "blocks are for"),
        ({"block_fields": lambda f: f * 3}, "field 1, 2 or 4"),
        ({"block_multiplicities": lambda m: m + 1}, "blocks are for"),
        ({"map_rows": lambda r: r[1:]}, "one length"),
        ({"map_rows": lambda r: r - 1}, "outside"),
        ({"map_columns": lambda c: c + 1}, "outside"),
        ({"map_values": lambda v: v * np.nan}, "NaN"),
        ({"map_values": lambda v: v * 1e300}, "Wedderburn map"),
        ({"map_values": lambda v: v * 0}, "norms"),
        ({"map_rows": lambda r: np.where(r == 8, 7, r)}, "stated fields"),
        ({"map_values": np.negative}, "products"),
        ({"map_rows": lambda r: np.choose(r < 4, [r, r ^ 1])}, "transposes"),
    ],
)
def test_each_fault_is_named(path, changes, message):
    with pytest.raises(cohalg.InputError, match=f"saved.npz: .*{message}"):
        cohalg.load_algebra(changed(path, **changes))


@given(place=st.integers(0, 10**6))
def test_one_wrong_entry_is_refused_or_counted_in_the_error(path, place):
    def shifted(by):
        return changed(path, map_values=lambda v: v + by * (np.arange(len(v)) == place % len(v)))

    with pytest.raises(cohalg.InputError, match="Wedderburn map"):
        cohalg.load_algebra(shifted(1e-4))
    assert cohalg.load_algebra(shifted(1e-8)).wedderburn()._parts.error > 1e-9


def test_a_true_map_whose_rows_mix_fibres_is_refused(path):
    cohalg.save_algebra(path, cohalg.orbitals(cohalg.PermutationGroup([], 2)))
    with np.load(path) as file:
        arrays = dict(file)
    images, turn = np.zeros((4, 4)), np.array([[0.6, 0.8], [-0.8, 0.6]])
    images[arrays["map_rows"], arrays["map_columns"]] = arrays["map_values"]
    arrays["map_rows"], arrays["map_columns"] = np.divmod(np.arange(16), 4)
    arrays["map_values"] = (np.kron(turn, turn) @ images).ravel()
    np.savez(path, **arrays)
    with pytest.raises(cohalg.InputError, match="more than one fibre"):
        cohalg.load_algebra(path)


@settings(max_examples=200)
@given(place=st.integers(0, SAMPLE.stat().st_size - 1), flip=st.integers(1, 255))
def test_cut_or_flipped_bytes_never_change_the_result(path, place, flip):
    data = bytearray(SAMPLE.read_bytes())
    path.write_bytes(data[:place])
    with pytest.raises(cohalg.InputError, match="cut short"):
        cohalg.load_algebra(path)
    data[place] ^= flip
    path.write_bytes(data)
    try:
        loaded = cohalg.load_algebra(path)
    except cohalg.InputError:
        return
    x, original = random_element(loaded), cohalg.load_algebra(SAMPLE)
    assert all(map(np.array_equal, loaded.wedderburn()(x), original.wedderburn()(x)))


def test_a_header_that_claims_too_much_is_refused_unread(path):
    header = io.BytesIO()
    claim = {"descr": "<i8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(header, claim)
    with zipfile.ZipFile(changed(path, colours=lambda c: None), "a") as archive:
        archive.writestr("colours.npy", header.getvalue())
    with pytest.raises(cohalg.LimitError, match="MiB"):
        cohalg.load_algebra(path)


def test_bad_paths_and_arguments(tmp_path):
    with pytest.raises(cohalg.InputError, match="cannot read"):
        cohalg.load_algebra(tmp_path / "absent.npz")
    with pytest.raises(cohalg.InputError, match="folder does not exist"):
        cohalg.save_algebra(tmp_path / "absent" / "a.npz", cohalg.orbitals(cyclic(3)))
    with pytest.raises(cohalg.InputError, match="expected a CoherentConfiguration"):
        cohalg.save_algebra(tmp_path / "a.npz", cyclic(3))
    assert not list(tmp_path.iterdir())
