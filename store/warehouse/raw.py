"""Each delivered file, byte for byte, under its SHA-256."""

import gzip
import hashlib
import zlib
from pathlib import Path

from ..hashing import hash_bytes
from .durable import write_whole


def raw_path(root: Path, sha256: str) -> Path:
    return root / "raw" / f"{sha256}.gz"


def keep_raw(root: Path, data: bytes, scratch: Path) -> None:
    if not is_intact(path := raw_path(root, hash_bytes(data))):
        write_whole(path, gzip.compress(data, compresslevel=1, mtime=0), scratch)


def read_raw(root: Path, sha256: str) -> bytes:
    if not is_intact(path := raw_path(root, sha256)):
        raise FileNotFoundError(f"raw/{path.name} is missing or damaged")
    return gzip.decompress(path.read_bytes())


def is_intact(path: Path) -> bool:
    try:
        with gzip.open(path) as stream:
            digest = hashlib.sha256()
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
    except (OSError, EOFError, zlib.error):
        return False
    return path.name == f"{digest.hexdigest()}.gz"
