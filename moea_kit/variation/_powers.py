"""The power in the formulas of SBX and polynomial mutation."""

from .._core.compile import kernel_helper


@kernel_helper
def power(base: float, exponent: float) -> float:
    """`base ** exponent` for a base in [0, 1]. Squaring is faster for a small whole exponent."""
    if exponent > 64 or exponent != int(exponent):
        return float(base**exponent)
    result, bits = 1.0, int(exponent)
    while bits:
        if bits & 1:
            result *= base
        base = base * base if base > 1e-50 else 0.0  # subnormal numbers are slow
        bits >>= 1
    return result
