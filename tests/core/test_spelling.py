import random
import re

import pandas as pd
import pytest

from lossbook.core.spelling import first_spellings, folded, same_numbers


def texts(*names):
    return pd.Series(names, dtype="str")


@pytest.mark.parametrize(
    "pair",
    [
        ("ACME", "Acme"),
        ("Acme S.A.", "acme\xa0sa"),
        ("Société Générale", "SOCIETE GENERALE"),
        ("Ørsted", "Orsted"),
        ("Côte d\u2019Ivoire", "Cote d'Ivoire"),
        ("Газпром", "ГАЗПРОМ"),
        ("C-00070", "c70"),
        ("123.0", "00123"),
        ("000", "0"),
    ],
)
def test_two_spellings_of_one_name(pair):
    assert first_spellings(texts("other", *pair)).tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    "pair",
    [
        ("A+", "A"),
        ("A-", "A"),
        ("-1", "1"),
        ("100", "10"),
        ("L0", "L"),
        ("*", "?"),
        ("中信", "中国"),
    ],
)
def test_two_names(pair):
    assert first_spellings(texts(*pair)).tolist() == [0, 1]


def test_numbers_that_are_divided_differently_differ():
    found = same_numbers(texts("L1-12", "L1-1", "L1-12"), texts("L11-2", "L11", "l1/12"))
    assert found.tolist() == [False, False, True]


def test_folding_agrees_with_a_regular_expression_on_random_names():
    chance = random.Random(1)
    names = ["".join(chance.choices("00019aAbZ _/\n", k=chance.randrange(9))) for _ in range(2000)]
    plain = [re.sub(r"(?<!\d)0+(?=\d)", "", re.sub("[^a-z0-9]", "", n.lower())) for n in names]
    assert folded(texts(*names)[5:]).tolist() == plain[5:]
    assert folded(texts()).empty
