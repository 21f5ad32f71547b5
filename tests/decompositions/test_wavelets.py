import numpy as np
import pytest
import pywt

from ictalbench.decompositions.wavelets import dwt, wavelet_packets
from ictalbench.errors import UnsupportedError

NOISE = np.random.default_rng(0).normal(size=1001)
both = pytest.mark.parametrize("decompose", [dwt, wavelet_packets])


def strongest(bands):
    return max(bands, key=lambda name: (bands[name] ** 2).sum())


def test_haar_by_hand():
    bands = dwt([1, 3, 6, 2], wavelet="haar", level=2)
    assert list(bands) == ["d1", "d2", "a2"]
    np.testing.assert_allclose(np.concatenate(list(bands.values())), [-(2**0.5), 8**0.5, -2, 6])


def test_coefficients_match_wavedec():
    bands = dwt(NOISE, level=3, all_approximations=True)
    assert list(bands) == ["d1", "d2", "d3", "a1", "a2", "a3"]
    expected = pywt.wavedec(NOISE, "db4", level=3)
    for name, values in zip(["a3", "d3", "d2", "d1"], expected, strict=True):
        np.testing.assert_array_equal(bands[name], values)
    np.testing.assert_array_equal(bands["a1"], dwt(NOISE, level=1)["a1"])


@both
@pytest.mark.parametrize("wavelet", ["haar", "db4", "bior3.5"])
@pytest.mark.parametrize("mode", ["symmetric", "periodization"])
def test_band_signals_sum_to_the_input(decompose, wavelet, mode):
    bands = decompose(NOISE, wavelet=wavelet, mode=mode, reconstruct=True)
    np.testing.assert_allclose(np.sum(list(bands.values()), axis=0), NOISE, atol=1e-10)


@pytest.mark.parametrize("reconstruct", [False, True])
def test_a_tone_lands_in_its_band(reconstruct):
    for number, octave in enumerate(["a3", "d3", "d2", "d2", "d1", "d1", "d1", "d1"], start=1):
        tone = np.sin(np.pi * (number - 0.5) / 8 * np.arange(1024))
        assert strongest(wavelet_packets(tone, level=3, reconstruct=reconstruct)) == f"p{number}"
        assert strongest(dwt(tone, level=3, reconstruct=reconstruct)) == octave


@both
def test_a_short_signal_is_unsupported(decompose):
    assert decompose(NOISE[:112])
    with pytest.raises(UnsupportedError, match="needs 112 samples"):
        decompose(NOISE[:111])


@both
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"wavelet": "harr"}, "'haar'"),
        ({"mode": "symetric"}, "'symmetric'"),
        ({"level": 0}, "level"),
    ],
)
def test_bad_settings_are_refused(decompose, settings, message):
    with pytest.raises(ValueError, match=message):
        decompose(NOISE, **settings)


def test_joined_coefficients_are_those_of_wavedec():
    x = np.random.default_rng(0).normal(size=501)
    found = dwt(x, level=3, joined=True, all_approximations=True)["coefficients"]
    np.testing.assert_array_equal(found, np.concatenate(pywt.wavedec(x, "db4", level=3)))
    with pytest.raises(ValueError, match="reconstruct"):
        dwt(x, joined=True, reconstruct=True)
