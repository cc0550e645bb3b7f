"""The portal for a WSGI server. `brp serve` gives it to waitress."""

import gc
import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "brp_site.settings")
application = get_wsgi_application()

# At the default threshold, a large export sets off sweep after sweep over the cached rosters.
gc.set_threshold(50_000)
