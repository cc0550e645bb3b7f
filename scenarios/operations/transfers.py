"""Moving a class to the companies of a publication, and back."""

from scenarios.models import Company, Publication, Student
from scenarios.models.brigade import current_names
from scenarios.models.publications import Transfer
from scenarios.operations.errors import ConflictError
from scenarios.queries.identities import assignments_today


def transfer(publication: Publication) -> list[Transfer]:
    if publication.class_year.graduated:
        raise ConflictError("This class has graduated, so there is nobody to move.")
    assignments, transfers, moved = assignments_today(publication.plan), [], []
    for student in Student.objects.filter(class_year=publication.class_year_id, has_left=False):
        source, former = student.company_id, tuple(student.former_companies)
        if (target := assignments.get(student.alpha)) is not None and target != source:
            transfers.append(Transfer(student.pk, student.alpha, source, target, former))
            student.move_to(target)
            moved.append(student)
    _save_places(moved)
    return transfers


def transfer_back(publication: Publication) -> int:
    """Returns how many students stay where they are, because they have moved again since."""
    transfers, moved = publication.effect, []
    students = {each.pk: each for each in publication.class_year.students.all()}
    for step in transfers:
        student = students.get(step.student_id)
        if student and student.company_id == step.target:
            student.company_id, student.former_companies = step.source, list(step.former_companies)
            moved.append(student)
    _save_places(moved)
    return len(transfers) - len(moved)


def _save_places(students: list[Student]) -> None:
    needed = {student.company_id for student in students if student.company_id is not None}
    if gone := needed - set(Company.objects.values_list("pk", flat=True)):
        raise ConflictError(
            f"The portal no longer has {current_names().companies(gone)}. Add what is missing."
        )
    Student.objects.overwrite(students, ["company", "former_companies"])
