from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "brp_site"

    def ready(self) -> None:
        import_module("brp_site.checks")
