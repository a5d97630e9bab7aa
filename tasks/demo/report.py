"""The demo's pages say that its bank is invented."""

from .bank import Subject

REPORT = Subject("report", lambda *_: {}, '[report]\ntitle = "A synthetic bank"')
