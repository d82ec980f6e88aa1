"""Files in and out. `docs/formats.md` describes each format."""

from mipsolve.formats.models import ModelFile, read_input, read_model
from mipsolve.formats.source import DEFAULT_MAX_BYTES

__all__ = ["DEFAULT_MAX_BYTES", "ModelFile", "read_input", "read_model"]
