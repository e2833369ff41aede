"""Names for the array types used throughout."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# scipy.sparse ships no type information, so these two only document.
Sparse: TypeAlias = Any  # a CSR array
CsrParts: TypeAlias = tuple[Array, Array, Array]  # row starts, columns and values, for kernels
Matrix: TypeAlias = Any  # a dense or CSR array
