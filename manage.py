#!/usr/bin/env python
"""`python manage.py X` is `brp X`."""

import sys

from brp_site.cli import main

if __name__ == "__main__":
    sys.exit(main())
