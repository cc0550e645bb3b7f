from django.apps import AppConfig
from django.contrib.admin.apps import SimpleAdminConfig


class ScenariosConfig(AppConfig):
    name = "scenarios"
    verbose_name = "Brigade reassignment"
    default = True
    default_auto_field = "django.db.models.BigAutoField"


class PortalAdminConfig(SimpleAdminConfig):
    """Registers our models only: whoever may add a django-q schedule can run any function."""

    default = False
    default_site = "scenarios.admin.site.PortalAdminSite"

    def ready(self) -> None:
        super().ready()
        from scenarios.admin.registry import register_models

        register_models()
