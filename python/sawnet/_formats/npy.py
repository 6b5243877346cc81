"""NumPy's .npy, of edges or a matrix. Only plain numbers and text are read, so never a pickle."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as layout
from numpy.typing import NDArray

from .._errors import SawnetError
from .._network import Network
from .document import Document
from .objects import from_array
from .syntax import size_error


def read(document: Document) -> Network:
    return from_array(load_array(document.data), document.options, from_file=True)


def load_array(data: bytes) -> NDArray[Any]:
    """Unlike `numpy.load`, this allocates nothing on the header's word."""
    file = io.BytesIO(data)
    try:
        old = layout.read_magic(file) == (1, 0)
        read_header: Any = layout.read_array_header_1_0 if old else layout.read_array_header_2_0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            shape, fortran, dtype = read_header(file)
    except Exception as error:  # the header is Python, with all its ways to be wrong
        raise SawnetError(f"the array's header is damaged: {str(error)[:80]!r}") from None
    if dtype.kind not in "biufcUS" or not dtype.itemsize:
        raise SawnetError(
            "the array holds records or Python objects, which are never unpickled; "
            "save it again after astype(int) or astype(str)"
        )
    count, found = math.prod(shape), (len(data) - file.tell()) // dtype.itemsize
    if count > found:
        raise size_error(0, count, found, "array element")
    try:
        values = np.frombuffer(data, dtype, count, file.tell())
        if dtype.kind == "U" and values.view(dtype.byteorder + "u4").max(initial=0) > 0x10FFFF:
            raise ValueError("it is not text")
        return values.reshape(shape, order="F" if fortran else "C")
    except (ValueError, TypeError, OverflowError) as error:
        raise SawnetError(f"the array is damaged: {error}") from None
