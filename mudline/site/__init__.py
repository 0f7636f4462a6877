"""The site file as a typed model."""

from mudline.site.load import load_site
from mudline.site.model import SITE_FILE, Site

__all__ = ["SITE_FILE", "Site", "load_site"]
