"""Ways in for people who have no password yet: the first admin, and officers from a file."""

from dataclasses import dataclass

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core import signing
from django.core.exceptions import ValidationError

from scenarios.access import Actor, Permission
from scenarios.files.errors import FileError, ReadError, quoted
from scenarios.files.officers import Officer, read_officers
from scenarios.models import Channel, Role, User
from scenarios.models.brigade import company_directory
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError, invalid_file
from scenarios.operations.imports import Source
from scenarios.operations.users import check_password, has_an_admin, save_user, set_password

SET_UP_SECONDS = 24 * 3600
SPENT = "This link has been used, or is too old."


def _signer() -> signing.TimestampSigner:
    return signing.TimestampSigner(salt="first admin", sep=".")


def set_up_key() -> str:
    """Whoever holds it may make the first admin. It is spent as soon as there is one."""
    return _signer().sign("admin")


def opens_set_up(key: str) -> bool:
    try:
        _signer().unsign(key, max_age=SET_UP_SECONDS)
    except signing.BadSignature:
        return False
    return not has_an_admin()


def add_first_admin(key: str, username: str, full_name: str, password: str) -> User:
    portal = Actor(None, Channel.PAGE)
    check_password(User(username=username, full_name=full_name), password)
    with portal.recording("Set up the first admin"):
        if not opens_set_up(key):
            raise ConflictError(SPENT)
        values = {"username": username, "full_name": full_name, "roles": [Role.ADMIN.value]}
        return save_user(portal, User(), values, password=password)


class InvitationKeys(PasswordResetTokenGenerator):
    """A key is spent once its user has a password, and void once their access has been ended."""

    key_salt = "invitation"

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return f"{user.pk}{user.get_session_auth_hash()}{timestamp}"


def is_invited(user: User, key: str) -> bool:
    return user.is_active and InvitationKeys().check_token(user, key)


def accept_invitation(user: User, key: str, password: str) -> User:
    actor = Actor(user, Channel.PAGE)
    with actor.recording():
        user = fresh(user)
        if not is_invited(user, key):
            raise ConflictError(SPENT)
        set_password(actor, user, password)
    return user


@dataclass(frozen=True)
class OfficerAccount:
    """`key` lets them choose a password. Those who have one get none."""

    user: User
    is_new: bool
    key: str | None


def import_officers(actor: Actor, file: Source) -> tuple[list[OfficerAccount], list[str]]:
    """All or nothing. An officer who has an account gets the file's company. Also the warnings."""
    actor.require(Permission.MANAGE_USERS)
    warnings: list[str] = []
    with actor.recording("Made officers' accounts from a file"):
        known = {user.username.casefold(): user for user in User.objects.all()}
        try:
            officers = read_officers(
                file.data, file.name, company_directory(), lambda c: _username(c, known), warnings
            )
        except FileError as error:
            raise invalid_file(error) from None
        accounts = [_account(actor, each, known.get(each.username.casefold())) for each in officers]
    return accounts, warnings


def _username(cell: str, known: dict[str, User]) -> str:
    try:
        User._meta.get_field("username").clean(cell, None)
    except ValidationError:
        cause = f"{quoted(cell)} is not a username."
        raise ReadError(cause, "Use letters, digits and @ . + - _ without spaces.") from None
    user = known.get(cell.casefold())
    if user and user.roles != [Role.OFFICER]:
        cause = f"{quoted(cell)} already has an account with another role."
        raise ReadError(cause, "Delete the row, and change that account under People and roles.")
    return cell


def _account(actor: Actor, officer: Officer, known: User | None) -> OfficerAccount:
    values: dict[str, object] = {"company": officer.company}
    values |= {"full_name": officer.name} if officer.name else {}
    values |= {} if known else {"username": officer.username, "roles": [Role.OFFICER.value]}
    user = save_user(actor, known or User(), values)
    needs_one = user.is_active and not user.has_usable_password()
    return OfficerAccount(user, not known, InvitationKeys().make_token(user) if needs_one else None)
