"""Light and dark. Widgets take their colours from the palette, and get a PaletteChange event on a flip."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from sojourn.present.diagram.palette import DARK, LIGHT, Palette, mixed
from sojourn_gui import settings

CHOICES = ("system", "light", "dark")

_Role = QPalette.ColorRole


def is_dark() -> bool:
    return QGuiApplication.palette().color(_Role.Window).lightness() < 128


def colours() -> Palette:
    return DARK if is_dark() else LIGHT


def choice() -> str:
    chosen = settings.text("theme")
    return chosen if chosen in CHOICES else "system"


def choose(name: str) -> None:
    settings.stored().setValue("theme", name)
    scheme = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(name, Qt.ColorScheme.Unknown)
    # The window's frame and the system's dialogs follow this.
    QGuiApplication.styleHints().setColorScheme(scheme)
    apply()


def apply() -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = choice() == "dark" or (choice() == "system" and system_is_dark)
    QApplication.setPalette(_palette(dark))
    _outline_boxes(dark)


def _outline_boxes(dark: bool) -> None:
    """Fusion outlines an empty tick box in a darker shade of the window, which a dark window would hide."""
    palette = _palette(dark)
    if dark:
        palette.setColor(_Role.Window, QColor(DARK.muted))
    for kind in ("QCheckBox", "QListWidget"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]


def _palette(dark: bool) -> QPalette:
    colours = DARK if dark else LIGHT
    window, button = ("#30353e", "#3a404a") if dark else ("#f3f4f6", "#fafbfc")
    palette = QPalette(QColor(button), QColor(window))
    texts = (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText)
    for role, colour in {
        **dict.fromkeys(texts, colours.ink),
        **dict.fromkeys((_Role.Link, _Role.LinkVisited, _Role.Accent), colours.accent),
        _Role.Base: colours.paper,
        _Role.AlternateBase: mixed(colours.paper, window, 0.4 if dark else 0.6),
        _Role.ToolTipBase: colours.paper,
        _Role.PlaceholderText: colours.muted,
        _Role.Highlight: "#2d66b0" if dark else "#2a70cc",
        _Role.HighlightedText: "#ffffff",
        _Role.Mid: colours.grid,
    }.items():
        palette.setColor(role, QColor(colour))
    for role in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(mixed(window, colours.ink, 0.42)))
    return palette
