"""The package's exceptions and warnings."""


class ShearwaterError(RuntimeError):
    """The work failed. The message names the cause and the remedy."""


class JobError(ShearwaterError, ValueError):
    """A key, a value or an input was refused."""


class Stopped(ShearwaterError):
    """A signal stopped the run, which left a checkpoint for `resume=True`."""


class ShearwaterWarning(UserWarning):
    """Something was passed over or assumed."""


class Caution(ShearwaterWarning):
    """A result that should not be trusted as it stands. The message gives the figure and the remedy."""

    @property
    def word(self) -> str:
        """The fixed word that the message begins with, such as "short_record"."""
        return str(self).partition(":")[0]
