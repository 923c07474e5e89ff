"""The files in which a model's results are stored. static/replay.js reads them.

A file is a script, since a page opened from file:// may load nothing else. It holds, deflated,
a JSON list of frames, a zero byte, and the arrays. A frame is a caption and its arrays' offsets.
"""

import base64
import json
import zlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Frame = tuple[str, list[NDArray[np.int64]]]


def _varints(numbers: NDArray[np.int64]) -> bytes:
    """Seven bits to a byte, low bits first, with the sign in the lowest bit."""
    unsigned = np.where(numbers < 0, -2 * numbers - 1, 2 * numbers)
    rests = unsigned[:, None] >> np.arange(0, int(unsigned.max()).bit_length() + 1, 7)
    is_needed = rests > 0
    is_needed[:, 0] = True
    more_follows = np.where(rests > 127, 128, 0)
    return ((rests & 127) + more_follows)[is_needed].astype(np.uint8).tobytes()


def _packed(array: NDArray[np.int64]) -> bytes:
    """Differences of differences, which are small: along a curve, or along and across a map."""
    lag = array.shape[1] if array.ndim == 2 else 1
    steps = np.diff(array.ravel(), prepend=0)
    steps[lag:] -= steps[:-lag].copy()
    return _varints(np.concatenate([[array.size, lag], steps]))


def script_of(frames: Iterable[Frame]) -> str:
    body, offsets, index = bytearray(), {}, []
    for caption, arrays in frames:
        keys = [(array.shape, array.tobytes()) for array in arrays]
        for key, array in zip(keys, arrays, strict=True):
            if key not in offsets:  # most frames repeat some of the arrays before them
                offsets[key] = len(body)
                body += _packed(array)
        index.append([caption, *(offsets[key] for key in keys)])
    deflated = zlib.compress(json.dumps(index).encode() + b"\0" + body)
    return f'document.currentScript.packed = "{base64.b64encode(deflated).decode()}";\n'


def download_script(content: bytes) -> bytes:
    """A file as a script, for static/download.js."""
    return b'document.currentScript.packed = "%s";\n' % base64.b64encode(zlib.compress(content))
