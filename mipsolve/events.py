"""The events that a `listener` hears. They are defined in core/events.py."""

from mipsolve.core.events import *  # noqa: F403
