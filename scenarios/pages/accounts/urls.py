from django.urls import path

from scenarios.pages.accounts import invitations

urlpatterns = [
    path("set-up/<str:key>/", invitations.set_up, name="set-up"),
    path("welcome/<int:pk>/<str:key>/", invitations.welcome, name="welcome"),
    path("people/officers/", invitations.officers, name="officers"),
]
