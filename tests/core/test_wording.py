from lossbook.core.wording import counted, few, treated


def test_words_agree_with_their_number():
    assert [counted(n, "row") for n in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]
    assert [counted(n, "run is", "runs are") for n in (1, 2)] == ["1 run is", "2 runs are"]
    assert [counted(n, "year") for n in (1.0, 2.5)] == ["1 year", "2.5 years"]


def test_a_fallback_that_serves_one_is_worded_for_one():
    assert treated(1200, "take 0.4") == "These 1,200 take 0.4. The effect is their EAD."
    assert treated(1, "take 0.4") == "Such cases take 0.4. There is one, and the effect is its EAD."


def test_a_list_is_cut_only_where_that_saves_room():
    assert few("abc", 2) == ["a", "b", "c"]
    assert few("abcd", 2) == ["a", "b", "and 2 more"]
