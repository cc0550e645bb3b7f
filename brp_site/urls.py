from django.contrib import admin
from django.urls import include, path

from brp_site.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("scenarios.api.urls")),
    path("", include("scenarios.pages.urls")),
]

handler500 = "brp_site.busy.server_error"
