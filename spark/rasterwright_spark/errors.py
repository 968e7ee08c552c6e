"""The one error type."""


class RasterwrightError(Exception):
    """A fault with one of rasterwright's codes. Where Spark wraps it, its text `CODE: message` is kept."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"
