"""A report's page as a Word document that a working group can edit."""

from hake.reporting.word.document import word_document

__all__ = ["word_document"]
