from lossbook.core.wording import counted


def test_words_agree_with_their_number():
    assert [counted(n, "row") for n in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]
    assert [counted(n, "run is", "runs are") for n in (1, 2)] == ["1 run is", "2 runs are"]
