"""A formula is read by its stored value, which not every writer stores."""

import io
import re
import zipfile

import openpyxl
import pytest

from sawnet import SawnetError, read_network

CHAIN = [["source", "target"], [1, 2], [2, 3], ["=A3+1", "=B3+1"], ["=A4+1", "=B4+1"]]


def workbook(rows, values=()):
    """`values` are put in for the formulas in turn, as a program that computes them would."""
    book, plain, changed, values = openpyxl.Workbook(), io.BytesIO(), io.BytesIO(), list(values)
    for row in rows:
        book.active.append(row)
    book.save(plain)

    def computed(found):
        value = values.pop(0)
        kind = ' t="str"' if isinstance(value, str) else ""
        return f"<c {found[1]}{kind}>{found[2]}<v>{value}</v>"

    with zipfile.ZipFile(plain) as before, zipfile.ZipFile(changed, "w") as after:
        for name in before.namelist():
            text = before.read(name).decode()
            if values:
                text = re.sub(r'<c (r="\w+")>(<f>[^<]*</f>)(<v ?/>|<v></v>)', computed, text)
            after.writestr(name, text)
    assert not values
    return io.BytesIO(changed.getvalue())


@pytest.mark.parametrize(
    ("rows", "values", "cells"),
    [
        (CHAIN, (), "cells A4, B4, A5, B5: a formula was saved without its value"),
        (CHAIN, [0] * 4, "cells A4, B4"),  # as XlsxWriter leaves them
        ([[1, 2], [2, "=A2+1"]], (), "cell B2:"),
        ([["=1", "=2"]], (), "cells A1, B1:"),
        ([[None, *"abc"], ["a", 0, 1, "=B4"], ["b", 1, 0, 1], ["c", 1, 1, 0]], (), "cell D2:"),
    ],
)
def test_a_formula_with_no_value_is_named(rows, values, cells):
    with pytest.raises(SawnetError, match=f"sheet 'Sheet', {cells}"):
        read_network(workbook(rows, values))


def test_stored_values_are_read_and_may_be_empty_text():
    assert read_network(workbook(CHAIN, [3, 4, 4, 5])).n_bonds == 4
    assert read_network(workbook(CHAIN, [3, 4, "", ""])).n_bonds == 3


def test_formulas_in_columns_that_are_ignored_need_no_value():
    network = read_network(workbook([["from", "to", "km"], ["a", "b", "=2*3"], ["b", "c", "=C2"]]))
    assert (network.labels, network.n_bonds) == (["a", "b", "c"], 2)


def test_another_fault_is_not_blamed_on_a_formula():
    with pytest.raises(SawnetError, match="line 3: column 2 is empty"):
        read_network(workbook([["from", "to", "km"], ["a", "b", "=2*3"], ["b", None, 4]]))
