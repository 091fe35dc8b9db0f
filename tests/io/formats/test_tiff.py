import io

import numpy as np
import pytest
import tifffile
from file_samples import RING, read, saved, tiff, with_pillow
from PIL import Image

import specseq as ss


def values(content, **options):
    return read(content, "a.tif", **options).values


def paged(*pages, **options):
    def write(file):
        with tifffile.TiffWriter(file) as writer:
            for page in pages:
                writer.write(page, **options)

    return saved(write)


@pytest.mark.parametrize("kind", ["u1", "u2", ">i2", "u4", "f4", "f8"])
@pytest.mark.parametrize("options", [{}, {"compression": "lzw"}, {"bigtiff": True, "tile": (16, 16)}])
def test_a_stack_is_a_volume_at_full_depth(kind, options, rng):
    volume = (rng.random((3, 5, 4)) * 2 ** (8 * np.dtype(kind).itemsize - 1)).astype(kind)
    assert np.array_equal(values(tiff(volume, **options)), volume)


def test_pages_that_were_written_one_by_one(rng):
    volume = rng.integers(256, size=(5, 6, 7), dtype=np.uint8)
    rest = list(map(Image.fromarray, volume[1:]))
    for content in (paged(*volume), with_pillow(volume[0], "TIFF", save_all=True, append_images=rest)):
        assert np.array_equal(values(content), volume)
    with pytest.raises(ss.FormatError, match="differ in size"):
        values(paged(volume[0], volume[1, :3]))


def test_channels_wherever_their_axis_is(rng):
    pixels = rng.integers(2**16, size=(2, 3, 5, 6), dtype=np.uint16)
    for content, channel in (
        (tiff(np.moveaxis(pixels, 1, -1), "rgb"), "green"),
        (tiff(pixels, "rgb", planarconfig="separate"), "green"),
        (tiff(pixels, imagej=True, metadata={"axes": "ZCYX"}), 1),
    ):
        assert np.array_equal(values(content, channel=channel), pixels[:, 1])
        assert np.array_equal(values(content, channel="all"), np.moveaxis(pixels, 1, -1))
        with pytest.raises(ss.FormatError, match="--channel"):
            values(content)


def test_a_palette_gives_its_colours():
    picture = Image.fromarray(np.array([[0, 1, 2]], np.uint8))
    picture.putpalette([90, 0, 0, 10, 0, 0, 50, 0, 0])
    assert values(with_pillow(picture, "TIFF"), channel="red").tolist() == [[90, 10, 50]]


@pytest.mark.parametrize("options", [{}, {"metadata": None}, {"imagej": True, "metadata": {"axes": "ZYX"}}])
def test_a_stack_that_is_cut_short_never_loses_pages(options, rng):
    volume = rng.integers(1, 256, size=(5, 6, 7), dtype=np.uint8)
    whole, refused = tiff(volume, **options), 0
    for stop in range(0, len(whole), 7):
        try:
            assert np.array_equal(values(whole[:stop]), volume)
        except ss.FormatError:
            refused += 1
    assert refused


@pytest.mark.parametrize("tags", [("ImageWidth", "ImageLength"), ("TileWidth", "TileLength")])
def test_a_header_that_claims_too_much(tags):
    file = io.BytesIO(tiff(RING, metadata=None, compression="zlib", tile=(16, 16)))
    with tifffile.TiffFile(file) as opened:
        for tag in tags:
            opened.pages[0].tags[tag].overwrite(2**20)
    with pytest.raises(ss.LimitError):
        values(file.getvalue())
