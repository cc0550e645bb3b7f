import pytest

from scenarios.files.errors import FileError
from scenarios.files.pairs import read_pairs
from scenarios.files.plans import read_plan
from solver import Pair
from tests.sheets import as_xlsx

ALPHAS = ["007", "230030", "230056"]


def test_pairs_are_apart_unless_together_and_count_once():
    data = b"Alpha 1;Alpha 2;Kind\n007;230030\n230030;007;apart\n230030;230056;TOGETHER\n"
    assert read_pairs(data, "p", ALPHAS) == (
        Pair("007", "230030"),
        Pair("230030", "230056", "together"),
    )


def test_an_alpha_that_lost_its_zeros_is_found_unless_two_students_fit():
    data = as_xlsx({"S": [["alpha_1", "alpha_2"], [7, 230030]]})
    assert read_pairs(data, "p", ALPHAS) == (Pair("007", "230030"),)
    with pytest.raises(FileError, match="Nobody"):
        read_pairs(data, "p", [*ALPHAS, "07"])


def test_faults_in_pairs_name_rows_and_never_people():
    data = (
        b"alpha_1,alpha_2,kind\n230030,239999,\n230030,230030,\n007,230056,dating\n"
        b"007,230030,apart\n230030,007,together\n"
    )
    with pytest.raises(FileError) as caught:
        read_pairs(data, "p", ALPHAS)
    assert [fault.row for fault in caught.value.faults] == [2, 3, 4, 6]
    assert "23" not in str(caught.value)


def test_a_pairs_file_without_a_header_is_refused_without_quoting_its_first_pair():
    with pytest.raises(FileError, match='no column "alpha_1"') as caught:
        read_pairs(b"230030,230056\n", "p", ALPHAS)
    assert "2300" not in str(caught.value)


def test_together_under_an_unknown_header_is_not_read_as_apart():
    with pytest.raises(FileError, match='header "kind"'):
        read_pairs(b"alpha_1,alpha_2,how\n007,230030,together\n", "p", ALPHAS)


def test_a_plan_may_list_students_who_left_only_when_it_is_being_mended():
    data = b"alpha,previous_company,new_company\n7,1,C2\n999,1,3\n"
    assert read_plan(data, "p", ALPHAS, exact=False) == {"007": 2, "999": 3}
    with pytest.raises(FileError, match=r'row 3.*"999"'):
        read_plan(data, "p", ALPHAS)


def test_a_plan_with_a_blank_company_or_a_repeated_alpha_is_refused():
    with pytest.raises(FileError) as caught:
        read_plan(b"alpha,new_company\n007,\n230030,1\n230030,2\n", "p", ALPHAS)
    assert [(f.row, f.column) for f in caught.value.faults] == [(2, "new_company"), (4, "alpha")]
