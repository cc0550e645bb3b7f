import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0002_guard_history"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="publication",
            name="effect_fingerprint",
        ),
        migrations.AddField(
            model_name="plan",
            name="name",
            field=models.CharField(
                blank=True, help_text="Blank: the scenario's name.", max_length=200
            ),
        ),
        migrations.AddField(
            model_name="publication",
            name="amendment",
            field=models.PositiveIntegerField(default=0, help_text="0 for a round's first orders."),
        ),
        migrations.AddField(
            model_name="publication",
            name="move_date",
            field=models.DateField(blank=True, null=True, verbose_name="students move on"),
        ),
        migrations.AddField(
            model_name="publication",
            name="withdrawn_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="kept_moves",
            field=models.JSONField(
                default=dict,
                editable=False,
                help_text="The moves by hand that a repair keeps: see `queries.repairs`.",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="notices",
            field=models.JSONField(default=list, editable=False, help_text="Joins the warnings."),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="students",
            field=models.JSONField(
                default=dict,
                help_text="By alpha: the student's id, company and former companies then.",
            ),
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("company", models.PositiveIntegerField()),
                ("read_by", models.CharField(max_length=150)),
                ("read_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "orders",
                    models.JSONField(
                        blank=True, default=list, help_text="Those then due, as [student, from]."
                    ),
                ),
                (
                    "publication",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="receipts",
                        to="scenarios.publication",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="RosterImport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("undone", models.BooleanField(default=False)),
                (
                    "event",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="roster_import",
                        to="scenarios.event",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("returned", "Returned"),
                            ("published", "Published"),
                            ("replaced", "Replaced"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("submitted_by", models.CharField(blank=True, max_length=150)),
                ("submitted_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("comment", models.TextField(blank=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "confidential",
                    models.BooleanField(
                        default=False, help_text="It bears on a confidential rule."
                    ),
                ),
                (
                    "class_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="scenarios.classyear",
                        verbose_name="class",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="scenarios.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state", "waiting")),
                        fields=("class_year",),
                        name="one_waiting_plan_per_class",
                    )
                ],
            },
        ),
    ]
