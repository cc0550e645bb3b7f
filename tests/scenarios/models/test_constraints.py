"""What the database itself refuses, whatever writes to it."""

import pytest
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError

from scenarios.models import Pair, Plan, Publication
from tests.portal import YEAR


def refused(write):
    with pytest.raises(IntegrityError) as caught, transaction.atomic():
        write()
    return caught.value


def test_a_pair_is_of_two_students_and_is_entered_once_in_either_order(small_class):
    pair = Pair.objects.get()
    for first, second in ((pair.student_2, pair.student_1), (pair.student_1, pair.student_1)):
        refused(Pair(student_1=first, student_2=second).save)
    assert Pair.objects.count() == 1


def test_a_minimum_cannot_be_above_its_maximum(scenario):
    error = refused(lambda: scenario.tolerances.update(min=9, max=1))
    assert "tolerance_min_within_max" in str(error)


def test_a_run_has_one_plan_from_the_solver_and_it_never_changes(plan):
    refused(Plan(run=plan.run, students=0, stayers=0, pairs=0, broken_rules=0).save)
    assert "never change" in str(refused(plan.save))


def test_a_class_has_one_final_plan(publication):
    refused(Publication(plan=publication.plan, class_year_id=YEAR).save)
    assert Publication.objects.count() == 1


def test_nothing_that_a_plan_rests_on_can_be_deleted(publication):
    run = publication.plan.run
    for record in (publication.plan, run, run.scenario, run.scenario.class_year):
        assert isinstance(refused(record.delete), ProtectedError)
