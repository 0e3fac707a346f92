"""Web pages, cut down to structure and emphasis. Nothing that could load anything is left."""

import re
from html import escape

from selectolax.lexbor import LexborHTMLParser, LexborNode

from twintree.core.diagnostics import TwintreeError
from twintree.text.blocks import check_size
from twintree.text.markup import MOST_NESTING

KEPT_TIP = "Left as it is"
"""The tooltip of text that is not to be translated: the one mark that Qt's documents keep."""

_LINK_COLOUR = "#1a9488"
_DROPPED = re.compile(
    "head|script|style|template|noscript|svg|iframe|object|embed|canvas|video|audio|select"
)
_COPIED = re.compile("p|h[1-6]|[uod]l|li|d[td]|blockquote|tr|b|i|u|s|em|strong|sub|sup")
_DIVISIONS = re.compile(
    "div|section|article|header|footer|main|nav|aside|figure|figcaption|address|summary|caption"
)
_CODE = re.compile("code|kbd|samp|tt|var|math|textarea")
_SAFE_LINK = re.compile(r"\s*(?:https?:|mailto:|[^:]*$)", re.IGNORECASE)
_BOLD = re.compile(r"font-weight:\s*(?:bold|[6-9]00)")
_NOT_BOLD = re.compile(r"font-weight:\s*(?:normal|[1-5]00)")
_ITALIC = re.compile(r"font-style:\s*italic")
_HIDDEN = re.compile(r"display:\s*none")


def clean(html: str) -> str:
    check_size(html)
    parts = []
    body = LexborHTMLParser(html).body
    stack: list[tuple[LexborNode | str, int]] = [(body, -1)] if body else []
    while stack:
        node, depth = stack.pop()
        if isinstance(node, str):
            parts.append(node)
        elif node.is_text_node:
            parts.append(escape(node.text_content or "", quote=False))
        elif node.is_element_node and (tags := _tags(node)):
            if depth > MOST_NESTING:
                raise TwintreeError(f"HTML may be nested at most {MOST_NESTING} deep.")
            parts.append(tags[0])
            stack.append((tags[1], depth))
            stack += [(child, depth + 1) for child in reversed(list(node.iter(include_text=True)))]
    return "".join(parts)


def _tags(node: LexborNode) -> tuple[str, str] | None:
    """What to write before and after an element's content; None drops it whole."""
    name = node.tag or ""
    attributes = {key: value or "" for key, value in node.attributes.items()}
    style = attributes.get("style", "")
    if _DROPPED.fullmatch(name) or "hidden" in attributes or _HIDDEN.search(style):
        return None
    if name in ("br", "hr"):
        return f"<{name}>", ""
    tags = [] if name == "b" and _NOT_BOLD.search(style) else _structure(name, attributes)
    tags += [tag for tag, sign in (("b", _BOLD), ("i", _ITALIC)) if sign.search(style)]
    classes = attributes.get("class", "").split()
    if attributes.get("translate", "").lower() == "no" or "notranslate" in classes:
        tags.append(f'span title="{KEPT_TIP}"')
    closing = "".join(f"</{tag.partition(' ')[0]}>" for tag in reversed(tags))
    return "".join(f"<{tag}>" for tag in tags), closing


def _structure(name: str, attributes: dict[str, str]) -> list[str]:
    if name == "ol" and attributes.get("start", "").isdecimal():
        return [f'ol start="{attributes["start"]}"']
    if _COPIED.fullmatch(name):
        return [name]
    if _DIVISIONS.fullmatch(name):
        return ['div style="margin-bottom: 4px"']
    if name == "pre" or _CODE.fullmatch(name):
        return [f'{"pre" if name == "pre" else "code"} title="{KEPT_TIP}"']
    if name == "table":
        return ['table cellpadding="4"']
    if name in ("td", "th"):
        spans = [(key, attributes.get(key, "")) for key in ("colspan", "rowspan")]
        return [name + "".join(f' {k}="{n}"' for k, n in spans if re.fullmatch("[0-9]{1,2}", n))]
    if name == "a" and (link := attributes.get("href")) and _SAFE_LINK.match(link):
        return [f'a href="{escape(link)}" style="color: {_LINK_COLOUR}"']
    return []
