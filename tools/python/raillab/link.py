"""The connection to a lab: lines out, and answers in. See docs/reference/queries.md."""

import json
import numbers
import socket
import time
import weakref
from collections import deque
from collections.abc import Iterable

from .documents import Document
from .errors import LabDied, LabError, QueryRefused
from .process import Process

VERSION = 1
PART_BYTES = 900
LINE_ENDS = bytes.maketrans(b"\r\0", b"\n\n")


def _plain(number: object) -> object:
    """NumPy's numbers are not Python's."""
    if isinstance(number, numbers.Real):
        return int(number) if isinstance(number, numbers.Integral) else float(number)
    raise TypeError(f"{number!r} cannot be sent to the lab")


def query_lines(name: str, **arguments: object) -> list[str]:
    text = json.dumps(arguments, allow_nan=False, default=_plain).replace("|", "\\u007c") if arguments else ""
    *parts, last = [text[start:start + PART_BYTES] for start in range(0, len(text) or 1, PART_BYTES)]
    return [*(f"0|queryPart|{part}" for part in parts), f"0|query|{name}|{last}"]


def _hang_up(connection: socket.socket, process: Process | None, is_branch: bool, writes: bool) -> None:
    try:
        if process:
            process.interrupt()
        if not writes:  # Or else the trains would run on for a moment, and the folder would have that.
            connection.shutdown(socket.SHUT_WR)
        connection.settimeout(2)
        while (process or is_branch) and connection.recv(1 << 16):  # So that it has gone when this returns.
            pass
    except OSError:
        pass
    connection.close()
    if process:
        process.stop()


class Link:
    """It ends, with any process that it has, when it is closed or forgotten, or when Python exits."""

    def __init__(self, connection: socket.socket, process: Process | None = None, *, is_branch: bool = False,
                 writes: bool = False) -> None:
        connection.settimeout(None)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._connection = connection
        self._process = process
        self._lines: deque[bytes] = deque()
        self._partial: list[bytes] = []
        self._unanswered = 0
        self._hang_up = weakref.finalize(self, _hang_up, connection, process, is_branch, writes)
        self.requests = 0
        """How many have come."""
        self.rejections: list[str] = []
        self.summary: Document | None = None
        self.is_finished = False
        self.send(["0|hello|raillab for Python"])

    @classmethod
    def to(cls, address: str, patience_s: float = 0, *, is_branch: bool = False) -> "Link":
        host, _, port = address.rpartition(":")
        if not port.isdigit():
            raise ValueError(f"{address!r} is not an address such as 127.0.0.1:47470")
        deadline = time.monotonic() + patience_s
        while True:
            try:
                return cls(socket.create_connection((host.strip("[]") or "127.0.0.1", int(port)), max(patience_s, 5)),
                           is_branch=is_branch)
            except OSError as error:
                if time.monotonic() >= deadline or not isinstance(error, ConnectionRefusedError):
                    raise LabError(f"no lab answers at {address}: {error}") from None
                time.sleep(0.05)

    def close(self) -> None:
        self._hang_up()

    def send(self, lines: Iterable[str], queries: int = 0) -> None:
        """`queries` says how many are among the lines."""
        if not self._hang_up.alive:
            raise LabError("the run is over" if self.is_finished else "the lab is closed")
        if self._unanswered:
            self._recover()
        self._unanswered = queries
        self._write(lines)

    def _write(self, lines: Iterable[str]) -> None:
        try:
            self._connection.sendall("".join(line + "\n" for line in lines).encode())
        except OSError:
            pass  # Reading tells whether the run is over, or the lab dead.

    def _recover(self) -> None:
        """A Ctrl+C may have lost any part of what came. The lab's refusal of a made-up query shows where to go on."""
        mark = f"mark{time.monotonic_ns()}"
        self._unanswered = 1
        self._write(["", f"0|query|{mark}"])
        while not self.is_finished:
            try:
                if mark in (self._read() or {}).get("error", ""):
                    break
            except (ValueError, KeyError):
                pass
            finally:
                self._unanswered = 1

    def ask(self, name: str, **arguments: object) -> Document | None:
        self.send(query_lines(name, **arguments), 1)
        return self.answer()

    def answer(self) -> Document | None:
        """To the oldest query, or None if the run ends first."""
        while not self.is_finished:
            if (document := self._read()) is not None:
                if "error" in document:
                    raise QueryRefused(document["error"])
                return document
        return None

    def await_request(self, seen: int) -> None:
        while self.requests <= seen and not self.is_finished:
            self._read()

    def _read(self) -> Document | None:
        """Takes one line, and returns it if it is an answer."""
        while not self._lines:
            self._receive()
        _, name, rest = (*self._lines.popleft().split(b"|", 2), b"", b"")[:3]
        name = name.strip()
        if name == b"answer":
            self._unanswered -= 1
            return self._document(rest)
        if name == b"requestDispatching":
            self.requests += 1
        elif name == b"rejected":
            if rest.strip().startswith(b'unknown message "query'):
                raise LabError("this RailLab is too old to answer queries")
            self.rejections.append(rest.decode().strip())
        elif name == b"summary":
            self.summary = self._document(rest)
        elif name == b"finished":
            self.is_finished = True
            self._end()
        return None

    def _end(self) -> None:
        try:
            if self._process:
                self._connection.close()
                self._process.await_end()
        finally:
            self.close()

    def _receive(self) -> None:
        try:
            data = self._connection.recv(1 << 16)
        except OSError:
            data = b""
        if not data:
            death = self._process.death() if self._process else LabDied("the lab has gone before its run was over")
            self.close()
            raise death
        *whole, rest = data.translate(LINE_ENDS).split(b"\n")
        if whole:
            whole[0] = b"".join([*self._partial, whole[0]])
            self._partial.clear()
            self._lines.extend(whole)
        self._partial.append(rest)

    @staticmethod
    def _document(text: bytes) -> Document:
        document: Document = json.loads(text.decode())
        if document["version"] != VERSION:
            raise LabError(f"the lab's answers are of version {document['version']}; update the package raillab")
        return document
