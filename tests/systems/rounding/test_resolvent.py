"""A large matrix is spared the shake only where that would show nothing."""

import numpy as np
import pytest

from nyqwidget.systems.domain import Domain
from nyqwidget.systems.rounding.resolvent import is_unshakeable


@pytest.mark.parametrize("domain", [Domain(), Domain(1.0)])
@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ([[-1e-3]], True),
        ([[-1e-3, 0.1], [-0.1, -1e-3]], True),
        ([[-1e-12]], False),
        ([[0, 1], [0, 0]], False),
        ([[-1e-4, 100], [0, -2e-4]], False),  # distinct, but nearly one Jordan block
        ([[-1e-3, 0, 0], [0, -0.9, 1], [0, 0, -0.9]], False),  # a double pole to be gathered
    ],
)
def test_only_distinct_poles_that_are_well_conditioned_need_no_shake(domain, block, expected):
    a = np.diag(np.linspace(-0.2, -0.8, 40))
    a[: len(block), : len(block)] = block
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=a.shape))[0]
    a = basis @ a @ basis.T + domain.origin * np.eye(40)
    values = np.linalg.eigvals(a).astype(complex)
    is_near = np.abs(domain.margin(values)) < 0.01
    assert is_unshakeable(a, np.abs(a), values, is_near, domain) == expected
