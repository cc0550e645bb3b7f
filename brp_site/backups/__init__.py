"""Backups: a zip file of a manifest, and of each table's rows as lines of JSON.

Both ways go through the models as the recorded migrations left them, never today's. So a backup
can be made before an upgrade, and restored by any later release on either kind of database.
"""
