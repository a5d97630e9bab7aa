"""Names a file that is no table of text by its first bytes, and says how to get a table from it."""

import re

from .context import Context
from .encoding import unmarked_utf16

_EXPORT = "Export the table as CSV or Parquet."
_UNPACK = "Unpack it, or compress it with gzip or zip."
_KNOWN = {
    rb"SQLite format 3\x00": ("a SQLite database", _EXPORT),
    rb".{8}DUCK..\x00\x00": ("a DuckDB database", _EXPORT),
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE) DB": ("an Access database", _EXPORT),
    rb"PGDMP\x01|PGCOPY\n\xff": ("a PostgreSQL dump", _EXPORT),
    rb"[\x03\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\x00\x00": ("a dBASE table", _EXPORT),
    rb"ARROW1\x00|FEA1.{0,8}\x00|\xff{4}...\x00": ("an Arrow or Feather file", _EXPORT),
    rb"ORC[\x00-\x08\x0a\x11].{0,200}\x00": ("an ORC file", _EXPORT),
    rb"Obj\x01": ("an Avro file", _EXPORT),
    rb"PARE[\x00-\x1f].{0,200}\x00": ("an encrypted Parquet file", "Deliver it decrypted."),
    rb"\x89HDF\r\n": ("an HDF5 file", _EXPORT),
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": ("a SAS data set", _EXPORT),
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\x00": ("a Stata data set", _EXPORT),
    rb"\$FL[23]@": ("an SPSS data set", _EXPORT),
    rb"RD[AX][23]\n|X\n\x00\x00\x00[\x02\x03]": ("an R data file", _EXPORT),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB file", _EXPORT),
    rb"\x93NUMPY": ("a NumPy array", _EXPORT),
    rb"\x80[\x02-\x05]": ("a Python pickle", _EXPORT),
    rb"\x09[\x00\x02\x04\x08][\x04-\x10]\x00.[\x00-\x06]": (
        "a sheet from an early version of Excel",
        "Open it, and save it as .xlsx.",
    ),
    rb"BZh[1-9]1AY&SY": ("compressed with bzip2", _UNPACK),
    rb"\xfd7zXZ\x00": ("compressed with xz", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb"\x04\x22\x4d\x18": ("compressed with LZ4", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    rb".{257}ustar(?:\x00|  \x00)": ("a tar archive", _UNPACK),
    rb"\x1f\x8b": ("compressed twice", "Unpack it once."),
    rb"-----BEGIN PGP MESSAGE|age-encryption\.org/|Salted__": ("encrypted", "Decrypt it first."),
    rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|II\*\x00": ("a picture", "Deliver the table itself."),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file itself with git lfs pull."),
}
_SAMPLE = 4096
# Not NUL, which pads fields and fills half of UTF-16, nor the separators from 0x1C to 0x1F.
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def check_is_not_binary(content: bytes, context: Context) -> None:
    start = content[:_SAMPLE]
    for signature, (kind, remedy) in _KNOWN.items():
        if re.match(signature, start, re.DOTALL):
            raise context.unreadable(f"it is {kind}, which is not read. {remedy}")
    is_wide = start.startswith((b"\xff\xfe", b"\xfe\xff", b"\x00\x00\xfe\xff"))
    if is_wide or context.source.encoding or unmarked_utf16(start):
        return
    if len(_CONTROL.findall(start.decode("latin-1"))) > len(start) / 25:
        raise context.unreadable(
            "it is neither text nor a format that is known, and may be encrypted or damaged. "
            "Deliver it as CSV, Excel, Parquet or JSON Lines."
        )
