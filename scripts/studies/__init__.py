"""The findings of the other case studies, as checks on their examples. Each module is a section."""
