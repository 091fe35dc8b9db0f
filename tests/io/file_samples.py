"""Small files of every format, made on the spot."""

import gzip
import io
import struct
import zlib
from pathlib import Path

import nibabel
import numpy as np
import tifffile
from PIL import Image

import specseq as ss

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.5]])
TETRAHEDRON = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]
FRAME_POINTS = np.array([[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 0], [1, 1, 0], [2, 1, 0], [2, 2, 0], [1, 2, 0]])
FRAME = [[0, 1, 2, 6, 5, 4], [2, 3, 0, 4, 7, 6]]
RING = np.pad([[200]], 1, constant_values=7).astype(np.uint8)


def read(content, name="data.csv", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return ss.read(name, **options)


def betti(space, dims=3):
    return [int(np.isinf(space.barcode(n)[:, 1]).sum()) for n in range(dims)]


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def npy(array):
    return saved(lambda file: np.save(file, array))


def lines(rows, start=""):
    return "".join(start + " ".join(map(str, row)) + "\n" for row in rows)


def off(points, faces):
    return f"OFF\n{len(points)} {len(faces)} 0\n" + lines(points) + lines([len(face), *face] for face in faces)


def obj(points, faces):
    return lines(points, "v ") + lines(([vertex + 1 for vertex in face] for face in faces), "f ")


def ply(points, faces, encoding="ascii", names="x y z", face_colour=False):
    header = f"ply\nformat {encoding} 1.0\ncomment a sample\nelement vertex {len(points)}\n"
    header += "".join(f"property float {name}\n" for name in names.split())
    header += f"element face {len(faces)}\nproperty list uchar int vertex_indices\n"
    header += "property uchar red\n" * face_colour + "end_header\n"
    rows = [[len(face), *face, *[9] * face_colour] for face in faces]
    if encoding == "ascii":
        return (header + lines(points) + lines(rows)).encode()
    order = "<" if "little" in encoding else ">"
    packed = (struct.pack(f"{order}B{row[0]}i" + "B" * face_colour, *row) for row in rows)
    return header.encode() + np.asarray(points, order + "f4").tobytes() + b"".join(packed)


def stl(points, faces, binary=False):
    triangles = np.asarray(points)[faces]
    if binary:
        records = (struct.pack("<12fH", 0, 0, 0, *triangle.ravel(), 0) for triangle in triangles)
        return b"solid, though binary".ljust(80) + struct.pack("<I", len(faces)) + b"".join(records)
    facets = (f"facet normal 0 0 0\nouter loop\n{lines(part, ' vertex ')}endloop\nendfacet\n" for part in triangles)
    return f"solid one vertex too many\n{''.join(facets)}endsolid\n".encode()


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(pixels, claimed=None):
    """From the specification, so that no library vouches for itself."""
    pixels = np.atleast_3d(pixels)
    height, width = claimed or pixels.shape[:2]
    header = struct.pack(">IIBB3x", width, height, 8 * pixels.itemsize, [0, 4, 2, 6][pixels.shape[2] - 1])
    rows = b"".join(b"\0" + row.astype(row.dtype.newbyteorder(">")).tobytes() for row in pixels)
    chunks = (b"IHDR", header), (b"IDAT", zlib.compress(rows)), (b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(png_chunk(*chunk) for chunk in chunks)


def with_pillow(picture, kind, **options):
    picture = Image.fromarray(picture) if isinstance(picture, np.ndarray) else picture
    return saved(lambda file: picture.save(file, kind, **options))


def tiff(pixels, photometric="minisblack", **options):
    return saved(lambda file: tifffile.imwrite(file, pixels, photometric=photometric, **options))


def nifti(voxels, kind=nibabel.Nifti1Image, zipped=False):
    data = kind(voxels, np.eye(4)).to_bytes()
    return gzip.compress(data) if zipped else data


def graphml(edges, keys='<key id="w" for="edge" attr.name="weight" attr.type="double"/>', nodes=""):
    listed = "".join(
        f'<edge source="{u}" target="{v}">' + "".join(f'<data key="w">{w}</data>' for w in weight) + "</edge>\n"
        for u, v, *weight in edges
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}\n<graph edgedefault="directed">\n{nodes}{listed}</graph>\n</graphml>\n'
    )
