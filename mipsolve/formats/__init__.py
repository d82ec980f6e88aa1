"""Files in and out. `docs/formats.md` describes each format."""

from mipsolve.formats.deck import ModelFile
from mipsolve.formats.models import read_input, read_model, write_model
from mipsolve.formats.source import DEFAULT_MAX_BYTES

__all__ = ["DEFAULT_MAX_BYTES", "ModelFile", "read_input", "read_model", "write_model"]
