"""Reading files: table formats, vendors' layouts, the catalogue of a folder, and downloads."""
