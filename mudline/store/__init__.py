"""Table schemas, the Parquet store and the published database."""

from mudline.store.files import slug
from mudline.store.parquet import Store
from mudline.store.schema import Table

__all__ = ["Store", "Table", "slug"]
