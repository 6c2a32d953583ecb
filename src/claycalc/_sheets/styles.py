"""The house style."""

from dataclasses import replace

from claycalc._sheets.description import Style

NAVY, GREY, RED = "#1F3A5F", "#5F6B7A", "#B00020"
PALE_BLUE, PALE_GREY, PALE_RED, AMBER, PALE_AMBER = (
    "#E3EBF4",
    "#EFEFEF",
    "#FDE3E3",
    "#8A4B00",
    "#FFE9CC",
)
CHART_FRAME, CHART_TEXT, MAJOR_GRID, MINOR_GRID = "#BFC7D1", "#333333", "#D0D5DB", "#EEF0F2"
INPUT_TAB = "#F2C94C"
# Twelve that can be told apart; the first seven also by the colour-blind (Okabe and Ito).
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#7B3FA0", "#8C564B", "#7F7F7F", "#9A9A00", "#E0115F"),
)


def paler(colour: str) -> str:
    """The fill of a hollow marker. LibreOffice draws no outline, so white would vanish."""
    channels = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return "#" + "".join(f"{round(0.4 * channel + 0.6 * 255):02X}" for channel in channels)


PLAIN = Style()
TITLE = Style(size=15, bold=True, colour=NAVY)
HEADING = Style(size=11, bold=True, colour=NAVY, border="bottom", border_colour=NAVY)
NOTE = Style(size=9, colour=GREY, wrap=True, valign="top")
NAME = Style(size=9, colour=GREY)
PARAGRAPH = Style(wrap=True, valign="top")
CAUTION = replace(PARAGRAPH, colour=AMBER)
GRAVE = replace(PARAGRAPH, colour=RED, bold=True)
ALERT = Style(bold=True, colour=RED, wrap=True)
LABEL = Style(wrap=True)
UNIT = Style(size=9, colour=GREY, wrap=True, indent=1)
HEADER = Style(bold=True, colour="#FFFFFF", fill=NAVY, align="center", wrap=True, border="box")
TEXT = Style(wrap=True, border="box")
NUMBER = Style(align="right", border="box")
FLAG = replace(TEXT, size=9, colour=AMBER, indent=1)
TOTAL = replace(NUMBER, bold=True, fill=PALE_BLUE)
ANSWER = replace(TOTAL, size=12, colour=NAVY)
INPUT = replace(NUMBER, fill="#FFF9DB", colour="#00309C")
INPUT_TEXT = replace(INPUT, align="left", number_format="@", wrap=True)
