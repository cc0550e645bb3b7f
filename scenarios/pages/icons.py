"""Line icons on a 24-unit square, as SVG paths."""

_RING = "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0z"

ICONS = {
    "good": f"{_RING}M8 12.5l2.8 2.8L16 9.5",
    "bad": f"{_RING}M9 9l6 6M15 9l-6 6",
    "warn": "M12 3.5L2.5 20h19zM12 10v4.5M12 17.3v.1",
    "info": f"{_RING}M12 11v5.5M12 7.7v.1",
    "neutral": f"{_RING}M8.5 12h7",
    "clock": f"{_RING}M12 7v5l3 2",
    "check": "M5 12.5l4.5 4.5L19 7.5",
    "close": "M6 6l12 12M18 6L6 18",
    "plus": "M12 5v14M5 12h14",
    "down": "M7 10l5 5 5-5",
    "arrow": "M4 12h16M14 6l6 6-6 6",
    "swap": "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
    "play": "M7 4.5v15l12-7.5z",
    "upload": "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
    "download": "M12 4v12M7 11l5 5 5-5M4 16v4h16v-4",
    "print": "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
    "search": "M17 10.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0zM15.5 15.5L21 21",
    "person": "M16 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0zM4.5 21c0-8 15-8 15 0",
    "lock": "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4",
    "pin": "M8 3h8M10 3v6l-4 5h12l-4-5V3M12 14v7",
    "edit": "M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4",
    "file": "M5 3h9l5 5v13H5zM14 3v5h5M9 13h6M9 17h6",
    "flag": "M5 21V4h14l-3 4.5 3 4.5H5",
}
