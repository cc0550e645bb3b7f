from django.contrib import admin as django_admin
from django.urls import reverse


def test_the_admin_works_under_the_content_security_policy(sign_in, admin, scenario):
    """`sign_in` fails the test on any breach of the policy."""
    page = sign_in(admin)
    for model in django_admin.site._registry:
        name = f"admin:scenarios_{model._meta.model_name}"
        assert page.goto(reverse(f"{name}_changelist")).ok
        if record := model.objects.first():
            assert page.goto(reverse(f"{name}_change", args=[record.pk])).ok
