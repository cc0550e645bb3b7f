from importlib import import_module

from django.apps import AppConfig
from django.db.backends.signals import connection_created

from brp_site.postgresql import set_time_outs


class SiteConfig(AppConfig):
    name = "brp_site"

    def ready(self) -> None:
        import_module("brp_site.checks")
        connection_created.connect(set_time_outs)
