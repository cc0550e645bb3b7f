from scenarios.management.on_files.django_command import FileCommand


class Command(FileCommand):
    name = "suggest-rules"
