"""The manifest of input files, and the cache of what was read from them."""

from mudline.ingest.files import SourceFile, files_of, scan_parsed

__all__ = ["SourceFile", "files_of", "scan_parsed"]
