"""Qt counts UTF-16 units where Python counts characters. They part ways after an emoji."""


def qt_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def python_offset(text: str, position: int) -> int:
    units = text.encode("utf-16-le", "surrogatepass")[: 2 * max(position, 0)]
    return len(units.decode("utf-16-le", "surrogatepass"))
