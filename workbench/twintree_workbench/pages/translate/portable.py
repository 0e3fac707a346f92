"""A pane's document as plain HTML, which takes on the look of whatever it is pasted into."""

import re

from PySide6.QtGui import QTextDocument

from twintree_workbench.pages.translate.cleaning import KEPT_TIP

_BODY = re.compile(r"<body[^>]*>(.*)</body>", re.DOTALL)
_SPAN = re.compile(r"<span([^>]*)>([^<]*(?:<br />[^<]*)*)</span>")
_STYLE = re.compile(r'(<\w+[^<>]*?) style="([^"]*)"')
_HEADING = re.compile(r"<h[1-6]\b.*?</h[1-6]>", re.DOTALL)
_LINK = re.compile(r'<a href="([^"]*)">(?:(?!</a>).)*(?:</a><a href="\1">(?:(?!</a>).)*)+')
_LISTING = re.compile(r"<pre>.*?</pre>(?:\n<pre>.*?</pre>)*", re.DOTALL)
_INDENT = re.compile(r"margin-left: ?[1-9]\d*px")
_TAGS = {
    "b": re.compile(r"font-weight:[6-9]00"),
    "i": re.compile(r"font-style:italic"),
    "u": re.compile(r"underline;(?! color:)"),
    "s": re.compile(r"line-through"),
    "sub": re.compile(r"vertical-align:sub"),
    "sup": re.compile(r"vertical-align:super"),
    "code": re.compile(r"font-family:'(?:monospace|Courier)"),
}


def portable_html(document: QTextDocument) -> str:
    """Qt's own HTML has the window's fonts and colours, and a table around it for the margin."""
    copy, blank = document.clone(), QTextDocument()
    copy.rootFrame().setFrameFormat(blank.rootFrame().frameFormat())
    found = _BODY.search(copy.toHtml())
    body = _STYLE.sub(_unstyled, _SPAN.sub(_tagged, found[1] if found else ""))
    body = _HEADING.sub(lambda heading: re.sub("</?b>", "", heading[0]), body)
    body = _LINK.sub(lambda link: link[0].replace(f'</a><a href="{link[1]}">', ""), body)
    body = _LISTING.sub(lambda lines: lines[0].replace("</pre>\n<pre>", "\n"), body)
    return f'<!DOCTYPE html>\n<html><head><meta charset="utf-8"></head><body>{body}\n</body></html>'


def _tagged(span: re.Match[str]) -> str:
    attributes, text = span.groups()
    tags = [tag for tag, sign in _TAGS.items() if sign.search(attributes)]
    if KEPT_TIP in attributes and "code" not in tags:
        text = f'<span translate="no">{text}</span>'
    for tag in reversed(tags):
        text = f"<{tag}>{text}</{tag}>"
    return text


def _unstyled(tag: re.Match[str]) -> str:
    """Only its indent is left to tell a quotation by."""
    indent = _INDENT.search(tag[2])
    return f'{tag[1]} style="{indent[0]}"' if indent else tag[1]
