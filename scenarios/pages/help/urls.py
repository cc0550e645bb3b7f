from django.urls import path

from scenarios.pages.help import views

urlpatterns = [
    path("", views.index, name="help"),
    path("images/<slug:name>.png", views.image, name="help-image"),
    path("<slug:name>/", views.one_page, name="help-page"),
]
