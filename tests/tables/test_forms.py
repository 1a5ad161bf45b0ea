import contextlib

import pytest
from hypothesis import given, strategies as st

from seisrel.errors import InputError
from seisrel.tables import parse_table, read_lines
from tests.support import seeded
from tests.tables.forms import FORMS, PUBLISHED, READERS, as_text, plain


def read(reader, folder, content):
    path = folder / "relevé d'été.csv"
    path.write_bytes(content)
    return plain(READERS[reader][0](path))


def check_every_form(reader, folder, rows):
    wanted = read(reader, folder, as_text(rows).encode())
    for form, save in FORMS.items():
        if (reader, form) == ("PEER table", "decimal commas"):
            # The database itself writes 1,815 kN.
            with pytest.raises(InputError, match="comma"):
                read(reader, folder, save(rows))
        else:
            assert read(reader, folder, save(rows)) == wanted, form


@pytest.mark.stack
@pytest.mark.parametrize("reader", READERS)
def test_every_reader_gives_the_same_however_its_file_was_saved(tmp_path, reader):
    check_every_form(reader, tmp_path, READERS[reader][1])


@pytest.mark.slow
@pytest.mark.parametrize("reader", PUBLISHED)
def test_a_published_file_gives_the_same_however_it_was_saved(tmp_path, reader):
    check_every_form(reader, tmp_path, PUBLISHED[reader]())


@pytest.mark.parametrize(
    ("reader", "old", "new"),
    [
        ("PEER table", ",DE,", ",de,"),
        ("PEER table", "\n1,", "\n1.0,"),
        ("pelicun", "DamageStateWeights", "Damage State Weights"),
    ],
)
def test_a_word_may_be_spelled_as_a_spreadsheet_or_a_person_would(tmp_path, reader, old, new):
    text = as_text(READERS[reader][1])
    assert old in text
    respelled = text.replace(old, new)
    assert read(reader, tmp_path, respelled.encode()) == read(reader, tmp_path, text.encode())


def test_a_peer_table_whose_meaning_is_in_doubt_is_refused(tmp_path):
    rows = READERS["PEER table"][1]
    with pytest.raises(InputError, match="restore their order"):
        read("PEER table", tmp_path, as_text(row[::-1] for row in rows).encode())
    with pytest.raises(InputError, match=r"line 2: config.* did you mean 'de'"):
        read("PEER table", tmp_path, as_text(rows).replace(",DE,", ",DE.,").encode())


FINITE = st.floats(-1e300, 1e300, allow_subnormal=False).map(lambda value: float(f"{value:.5e}"))


@seeded(60)
@given(st.lists(st.tuples(FINITE, FINITE), min_size=1, max_size=6), st.sampled_from(list(FORMS)))
def test_any_numbers_come_back_exactly_or_the_comma_is_questioned(tmp_path_factory, pairs, form):
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_bytes(FORMS[form]([["a", "b"], *([repr(x), repr(y)] for x, y in pairs)]))
    try:
        table = parse_table(read_lines(path))
    except InputError as error:
        assert (form, "thousands" in str(error)) == ("decimal commas", True)
    else:
        assert list(zip(table.column(0), table.column(1), strict=True)) == pairs


JUNK = ["", "nan", "1e999", "-1", "0", "#N/A", '"', "1,5", "x", "1 2", ";", "\n", "\0", "9" * 400]
DAMAGE = st.lists(
    st.tuples(st.integers(0, 5), st.integers(0, 60), st.sampled_from(JUNK)), max_size=3
)


def check_damage(reader, folder, whole):
    @seeded(60)
    @given(damage=DAMAGE, kept=st.floats(0, 1) | st.just(1))
    def check(damage, kept):
        rows = [list(row) for row in whole]
        for line, place, junk in damage:
            row = rows[line % len(rows)]
            row[place % len(row)] = junk
        text = "\n".join(map(";".join, rows))
        with contextlib.suppress(InputError):
            assert read(reader, folder, text[: int(kept * len(text))].encode())

    check()


@pytest.mark.parametrize("reader", READERS)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, reader):
    check_damage(reader, tmp_path, READERS[reader][1])


@pytest.mark.slow
@pytest.mark.parametrize("reader", PUBLISHED)
def test_a_damaged_published_file_is_read_or_refused_but_never_crashes(tmp_path, reader):
    check_damage(reader, tmp_path, PUBLISHED[reader]())
