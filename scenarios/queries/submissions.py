"""Plans that were submitted for sign-off, as one reader may see them."""

from copy import copy

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.history.entries import WITHHELD
from scenarios.models import Plan, Submission


def shown_to(reader: Reader, submission: Submission) -> Submission:
    """For reading only. What may tell of a confidential rule is withheld, as in history."""
    require(reader, Permission.READ)
    submission = copy(submission)
    if submission.confidential and not sees_confidential(reader):
        if submission.note and submission.submitted_by != str(reader):
            submission.note = WITHHELD
        if submission.comment and submission.decided_by != str(reader):
            submission.comment = WITHHELD
    return submission


def latest_submission(reader: Reader, plan: Plan) -> Submission | None:
    submission = plan.submissions.first()
    return submission and shown_to(reader, submission)
