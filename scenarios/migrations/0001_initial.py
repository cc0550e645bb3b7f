import uuid

import django.contrib.auth.validators
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import scenarios.models.scenario
import scenarios.models.students
import scenarios.models.users
import scenarios.models.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                    ),
                ),
                ("full_name", models.CharField(blank=True, max_length=200)),
                (
                    "roles",
                    models.JSONField(
                        blank=True, default=list, validators=[scenarios.models.users.validate_roles]
                    ),
                ),
                (
                    "confidential",
                    models.BooleanField(
                        default=False,
                        help_text="Who is paired with whom, and each student's race.",
                        verbose_name="may see confidential data",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Switch off to end this user's sessions and tokens.",
                        verbose_name="active",
                    ),
                ),
                ("password_set_at", models.DateTimeField(editable=False, null=True)),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="Battalion",
            fields=[
                (
                    "number",
                    models.PositiveIntegerField(
                        primary_key=True,
                        serialize=False,
                        validators=[django.core.validators.MaxValueValidator(2147483647)],
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="ClassYear",
            fields=[
                (
                    "year",
                    models.PositiveIntegerField(
                        primary_key=True,
                        serialize=False,
                        validators=[django.core.validators.MaxValueValidator(9999)],
                    ),
                ),
                (
                    "graduated",
                    models.BooleanField(
                        default=False,
                        help_text="A class that has graduated no longer counts in the brigade.",
                    ),
                ),
            ],
            options={
                "verbose_name": "class",
                "verbose_name_plural": "classes",
                "ordering": ["year"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "goal",
                    models.CharField(
                        choices=[
                            ("all", "Fresh faces and even companies"),
                            ("pairs", "Fresh faces"),
                            ("dev", "Even companies"),
                            ("min", "Just move everyone"),
                            ("hometown", "Varied home towns"),
                            ("repair", "Repair a plan"),
                        ],
                        default="all",
                        max_length=20,
                    ),
                ),
                (
                    "balance",
                    models.CharField(
                        choices=[("averages", "Averages"), ("totals", "Totals")],
                        default="averages",
                        max_length=20,
                    ),
                ),
                (
                    "engine",
                    models.CharField(
                        choices=[("auto", "Automatic"), ("milp", "PuLP model only")],
                        default="auto",
                        max_length=20,
                    ),
                ),
                (
                    "formulation",
                    models.CharField(
                        choices=[("compact", "Compact"), ("published", "As published")],
                        default="compact",
                        max_length=20,
                    ),
                ),
                ("solver", models.CharField(default="HiGHS", max_length=50)),
                (
                    "time_limit",
                    models.FloatField(
                        default=60.0,
                        help_text="In seconds.",
                        validators=[
                            scenarios.models.validators.validate_limit,
                            django.core.validators.MinValueValidator(0.001),
                        ],
                    ),
                ),
                (
                    "seed",
                    models.PositiveIntegerField(
                        default=0, validators=[django.core.validators.MaxValueValidator(2147483647)]
                    ),
                ),
                (
                    "key",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, help_text="For caches and ETags."
                    ),
                ),
                (
                    "batch",
                    models.UUIDField(
                        blank=True, db_index=True, help_text="Runs to compare.", null=True
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("started_by", models.CharField(blank=True, max_length=150)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("worker", models.CharField(blank=True, max_length=200)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("heartbeat_at", models.DateTimeField(blank=True, null=True)),
                ("cancel_requested", models.BooleanField(default=False)),
                ("phase", models.CharField(blank=True, max_length=20)),
                ("log", models.TextField(blank=True)),
                ("failure", models.TextField(blank=True)),
                ("objective", models.FloatField(blank=True, null=True)),
                ("bound", models.FloatField(blank=True, null=True)),
                ("seconds", models.FloatField(blank=True, null=True)),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("optimal", "Proven best"),
                            ("feasible", "Best found"),
                            ("infeasible", "Impossible"),
                            ("no_plan", "Out of time"),
                        ],
                        max_length=10,
                    ),
                ),
                ("stored_result", models.TextField(blank=True, editable=False)),
                ("versions", models.JSONField(blank=True, default=dict)),
                ("fingerprint", models.JSONField(default=dict, editable=False)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("seen_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=100)),
                ("prefix", models.CharField(editable=False, max_length=12)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("last_used_at", models.DateTimeField(editable=False, null=True)),
                ("revoked_at", models.DateTimeField(editable=False, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Company",
            fields=[
                (
                    "number",
                    models.PositiveIntegerField(
                        primary_key=True,
                        serialize=False,
                        validators=[django.core.validators.MaxValueValidator(2147483647)],
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=100)),
                (
                    "active",
                    models.BooleanField(
                        default=True, help_text="Plans fill only active companies."
                    ),
                ),
                (
                    "battalion",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="companies",
                        to="scenarios.battalion",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "companies",
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="user",
            name="company",
            field=models.ForeignKey(
                blank=True,
                help_text="The company whose published rosters an officer sees.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="officers",
                to="scenarios.company",
            ),
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("user_id", models.BigIntegerField(null=True)),
                ("username", models.CharField(blank=True, db_index=True, max_length=150)),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("page", "Page"),
                            ("admin", "Admin"),
                            ("api", "API"),
                            ("import", "Import"),
                            ("worker", "Worker"),
                            ("command", "Command"),
                        ],
                        max_length=10,
                    ),
                ),
                ("summary", models.TextField()),
                ("reason", models.TextField(blank=True)),
                ("scenario_id", models.BigIntegerField(null=True)),
                ("change_count", models.PositiveIntegerField(default=0)),
                (
                    "open_count",
                    models.PositiveIntegerField(
                        default=0, help_text="Changes that are not confidential."
                    ),
                ),
                (
                    "confidential",
                    models.BooleanField(default=False, help_text="The reason may be confidential."),
                ),
                ("about_users", models.BooleanField(default=False)),
                ("about_roster", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name": "history entry",
                "verbose_name_plural": "history",
                "ordering": ["-id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("about_roster", True)),
                        fields=["id"],
                        name="roster_events",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("overrides", models.JSONField(blank=True, default=dict)),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_by", models.CharField(blank=True, max_length=150)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("students", models.PositiveIntegerField()),
                ("stayers", models.PositiveIntegerField()),
                ("pairs", models.PositiveIntegerField()),
                ("broken_rules", models.PositiveIntegerField()),
                (
                    "deviations",
                    models.JSONField(
                        default=dict,
                        help_text="The standard deviation of company averages, by score.",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="derived",
                        to="scenarios.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Edit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("alpha", models.CharField(max_length=100)),
                ("source", models.PositiveIntegerField(verbose_name="from company")),
                ("target", models.PositiveIntegerField(verbose_name="to company")),
                (
                    "partner",
                    models.CharField(blank=True, max_length=100, verbose_name="swapped with"),
                ),
                ("reason", models.TextField()),
                (
                    "confidential",
                    models.BooleanField(
                        default=False, help_text="It bears on a confidential rule."
                    ),
                ),
                ("undone", models.BooleanField(default=False)),
                ("made_by", models.CharField(blank=True, max_length=150)),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="edits",
                        to="scenarios.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="snapshot",
                        serialize=False,
                        to="scenarios.run",
                    ),
                ),
                (
                    "problem",
                    models.TextField(
                        help_text="The `solver.Problem`, in `solver.stored`'s format."
                    ),
                ),
                (
                    "assignments",
                    models.JSONField(help_text="The solver's company for each alpha.", null=True),
                ),
            ],
        ),
        migrations.AddField(
            model_name="run",
            name="from_plan",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="repairs",
                to="scenarios.plan",
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="plans",
                to="scenarios.run",
            ),
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "goal",
                    models.CharField(
                        choices=[
                            ("all", "Fresh faces and even companies"),
                            ("pairs", "Fresh faces"),
                            ("dev", "Even companies"),
                            ("min", "Just move everyone"),
                            ("hometown", "Varied home towns"),
                            ("repair", "Repair a plan"),
                        ],
                        default="all",
                        max_length=20,
                    ),
                ),
                (
                    "balance",
                    models.CharField(
                        choices=[("averages", "Averages"), ("totals", "Totals")],
                        default="averages",
                        max_length=20,
                    ),
                ),
                (
                    "engine",
                    models.CharField(
                        choices=[("auto", "Automatic"), ("milp", "PuLP model only")],
                        default="auto",
                        max_length=20,
                    ),
                ),
                (
                    "formulation",
                    models.CharField(
                        choices=[("compact", "Compact"), ("published", "As published")],
                        default="compact",
                        max_length=20,
                    ),
                ),
                ("solver", models.CharField(default="HiGHS", max_length=50)),
                (
                    "time_limit",
                    models.FloatField(
                        default=60.0,
                        help_text="In seconds.",
                        validators=[
                            scenarios.models.validators.validate_limit,
                            django.core.validators.MinValueValidator(0.001),
                        ],
                    ),
                ),
                (
                    "seed",
                    models.PositiveIntegerField(
                        default=0, validators=[django.core.validators.MaxValueValidator(2147483647)]
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("notes", models.TextField(blank=True)),
                (
                    "weights",
                    models.JSONField(
                        blank=True,
                        default=scenarios.models.scenario.default_weights,
                        validators=[scenarios.models.validators.validate_weights],
                    ),
                ),
                (
                    "no_return",
                    models.BooleanField(
                        default=False, verbose_name="no return to a former company"
                    ),
                ),
                (
                    "companies",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The companies to fill. Empty: every active company.",
                        validators=[scenarios.models.validators.validate_company_numbers],
                    ),
                ),
                (
                    "academy_zip",
                    models.CharField(
                        default="21402",
                        max_length=5,
                        validators=[scenarios.models.validators.validate_zip],
                        verbose_name="the academy's ZIP code",
                    ),
                ),
                ("archived", models.BooleanField(default=False)),
                ("created_by", models.CharField(blank=True, editable=False, max_length=150)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "updated_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("version", models.BigIntegerField(default=0, editable=False)),
                (
                    "class_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="scenarios",
                        to="scenarios.classyear",
                        verbose_name="class",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="run",
            name="scenario",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="runs",
                to="scenarios.scenario",
            ),
        ),
        migrations.CreateModel(
            name="Sport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"),
                        name="sport_named_once",
                        violation_error_message="There is already a sport of this name.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Athlete",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "sport",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="athletes",
                        to="scenarios.sport",
                    ),
                ),
            ],
            options={
                "verbose_name": "team place",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Student",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("alpha", models.CharField(max_length=100, unique=True)),
                ("name", models.CharField(blank=True, max_length=500)),
                ("gender", models.CharField(blank=True, max_length=500)),
                ("race", models.CharField(blank=True, max_length=500)),
                (
                    "aom",
                    models.CharField(
                        blank=True,
                        help_text="Academic rank. Blank: unknown.",
                        max_length=60,
                        validators=[scenarios.models.validators.validate_score],
                        verbose_name="AOM",
                    ),
                ),
                (
                    "mom",
                    models.CharField(
                        blank=True,
                        help_text="Military rank. Blank: unknown.",
                        max_length=60,
                        validators=[scenarios.models.validators.validate_score],
                        verbose_name="MOM",
                    ),
                ),
                (
                    "prt",
                    models.CharField(
                        blank=True,
                        help_text="Fitness score. Blank: unknown.",
                        max_length=60,
                        validators=[scenarios.models.validators.validate_score],
                        verbose_name="PRT",
                    ),
                ),
                ("task_force", models.BooleanField(default=False)),
                ("prior_service", models.BooleanField(default=False)),
                ("sapr_guide", models.BooleanField(default=False, verbose_name="SAPR guide")),
                ("international", models.BooleanField(default=False)),
                ("stay_in_battalion", models.BooleanField(default=False)),
                (
                    "home_zip",
                    models.CharField(blank=True, max_length=500, verbose_name="home ZIP code"),
                ),
                ("home_latitude", models.FloatField(editable=False, null=True)),
                ("home_longitude", models.FloatField(editable=False, null=True)),
                (
                    "home_distance",
                    models.CharField(
                        blank=True,
                        editable=False,
                        max_length=10,
                        verbose_name="miles from the academy",
                    ),
                ),
                (
                    "extra",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        validators=[scenarios.models.students.validate_extra],
                        verbose_name="other columns",
                    ),
                ),
                (
                    "former_companies",
                    models.JSONField(
                        blank=True,
                        default=list,
                        validators=[scenarios.models.validators.validate_company_numbers],
                    ),
                ),
                (
                    "has_left",
                    models.BooleanField(default=False, help_text="Left out of every later run."),
                ),
                (
                    "class_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="students",
                        to="scenarios.classyear",
                        verbose_name="class",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="students",
                        to="scenarios.company",
                    ),
                ),
                (
                    "sports",
                    models.ManyToManyField(
                        blank=True,
                        related_name="students",
                        through="scenarios.Athlete",
                        to="scenarios.sport",
                    ),
                ),
            ],
            options={
                "ordering": ["alpha"],
            },
        ),
        migrations.CreateModel(
            name="Pin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "not_in",
                    models.JSONField(
                        blank=True,
                        default=list,
                        validators=[scenarios.models.validators.validate_company_numbers],
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pins",
                        to="scenarios.company",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pins",
                        to="scenarios.scenario",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pins",
                        to="scenarios.student",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Pair",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("apart", "Keep apart"), ("together", "Keep together")],
                        default="apart",
                        max_length=10,
                    ),
                ),
                (
                    "student_1",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="scenarios.student",
                    ),
                ),
                (
                    "student_2",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="scenarios.student",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="athlete",
            name="student",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="athletes",
                to="scenarios.student",
            ),
        ),
        migrations.CreateModel(
            name="Tolerance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0)),
                (
                    "measure",
                    models.CharField(
                        choices=[
                            ("count", "Count"),
                            ("share", "Share (%)"),
                            ("average", "Average"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "of",
                    models.CharField(
                        help_text="students, a yes/no column, column:value, sport:Name or a score.",
                        max_length=500,
                    ),
                ),
                (
                    "min",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[scenarios.models.validators.validate_limit],
                        verbose_name="minimum",
                    ),
                ),
                (
                    "max",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[scenarios.models.validators.validate_limit],
                        verbose_name="maximum",
                    ),
                ),
                (
                    "companies",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="Empty: every company.",
                        validators=[scenarios.models.validators.validate_company_numbers],
                    ),
                ),
                ("brigade", models.BooleanField(default=False, verbose_name="count all classes")),
                ("enabled", models.BooleanField(default=True)),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tolerances",
                        to="scenarios.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "rule",
                "ordering": ["position", "id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("roster_name", models.TextField(blank=True)),
                ("roster", models.BinaryField(null=True)),
                ("pairs_name", models.TextField(blank=True)),
                ("pairs", models.BinaryField(null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Waiver",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="scenarios.student",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="waivers",
                        to="scenarios.scenario",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="waivers",
                        to="scenarios.student",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=30)),
                ("object_id", models.BigIntegerField()),
                ("label", models.TextField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("added", "Added"),
                            ("changed", "Changed"),
                            ("deleted", "Deleted"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "before",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                (
                    "after",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                ("scenario_id", models.BigIntegerField(db_index=True, null=True)),
                ("alpha", models.CharField(blank=True, db_index=True, max_length=100)),
                ("partner", models.CharField(blank=True, db_index=True, max_length=100)),
                (
                    "confidential",
                    models.BooleanField(default=False, help_text="Even that it happened."),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="scenarios.event",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "indexes": [models.Index(fields=["kind", "object_id"], name="changes_by_object")],
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("published_by", models.CharField(blank=True, max_length=150)),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("superseded_at", models.DateTimeField(blank=True, null=True)),
                ("overridden", models.BooleanField(default=False)),
                ("override_reason", models.TextField(blank=True)),
                ("stored_warnings", models.TextField(blank=True, editable=False)),
                (
                    "effective_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="in effect since"),
                ),
                (
                    "stored_effect",
                    models.TextField(blank=True, editable=False, help_text="What to reverse."),
                ),
                ("effect_fingerprint", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "class_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publications",
                        to="scenarios.classyear",
                        verbose_name="class",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publications",
                        to="scenarios.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("superseded_at", None)),
                        fields=("class_year",),
                        name="one_final_plan_per_class",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("parent", None)),
                fields=("run",),
                name="one_solver_plan_per_run",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent__isnull", False), ("version", 1), _connector="OR"),
                name="solver_plan_is_never_edited",
            ),
        ),
        migrations.AddConstraint(
            model_name="pair",
            constraint=models.CheckConstraint(
                condition=models.Q(("student_1", models.F("student_2")), _negated=True),
                name="pair_of_two_students",
                violation_error_message="A student cannot be paired with themselves.",
            ),
        ),
        migrations.AddConstraint(
            model_name="pair",
            constraint=models.UniqueConstraint(
                django.db.models.functions.comparison.Least("student_1", "student_2"),
                django.db.models.functions.comparison.Greatest("student_1", "student_2"),
                name="pair_entered_once",
                violation_error_message="These two are already a pair. Change that one instead.",
            ),
        ),
        migrations.AddConstraint(
            model_name="athlete",
            constraint=models.UniqueConstraint(fields=("student", "sport"), name="athlete_once"),
        ),
        migrations.AddConstraint(
            model_name="tolerance",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("min", None), ("max", None), ("min__lte", models.F("max")), _connector="OR"
                ),
                name="tolerance_min_within_max",
                violation_error_message="The minimum is above the maximum. Swap them.",
            ),
        ),
    ]
