"""Finds and runs the program `raillab`."""

import os
import shutil
import socket
import subprocess
import tempfile
import warnings
from collections.abc import Collection, Mapping, Sequence

from .errors import LabDied, LabError

FilePath = str | os.PathLike[str]
Settings = Mapping[str, object]


def program() -> str:
    wanted = os.environ.get("RAILLAB")
    if found := shutil.which(wanted or "raillab"):
        return found
    raise LabError(f"RAILLAB is {wanted}, which is not a program" if wanted else
                   "the program raillab is not on the path; install RailLab, or set RAILLAB to where it is")


def options_of(settings: Settings | None, **options: object) -> list[str]:
    def text(value: object) -> str:
        return str(value).lower() if isinstance(value, bool) else str(value)

    return [*(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
              for name, value in options.items() if value is not None and value is not False),
            *(f"--set={key}={text(value)}" for key, value in (settings or {}).items())]


def _cause_in(said: str) -> str:
    return "\n".join(line for line in said.splitlines() if ": warning: " not in line and ": note: " not in line)


def run_program(arguments: Sequence[str], statuses: Collection[int] = (0,)) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run([program(), *arguments], capture_output=True, encoding="utf-8", errors="replace", check=False)
    if done.returncode not in statuses:
        raise LabError(_cause_in(done.stderr) or done.stdout.strip() or f"raillab ended with status {done.returncode}")
    return done


class Process:
    """A lab that calls this process on a port of its own, so that many can run side by side."""

    def __init__(self, arguments: Sequence[str]) -> None:
        command = [program(), *arguments]
        self._log = tempfile.TemporaryFile("a+", encoding="utf-8", errors="replace")
        self._said = ""
        with socket.create_server(("127.0.0.1", 0)) as server:
            # In a session of its own, for a Ctrl+C is meant for the script.
            self._process = subprocess.Popen([*command, f"--connect=127.0.0.1:{server.getsockname()[1]}"],
                                             stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=self._log,
                                             start_new_session=True)
            try:
                self.connection = self._accept(server)
            except BaseException:
                self.stop()
                raise
        for line in self.said().splitlines():
            if ": warning: " in line:
                warnings.warn(line, stacklevel=4)

    def _accept(self, server: socket.socket) -> socket.socket:
        server.settimeout(0.02)
        while self._process.poll() is None:
            try:
                return server.accept()[0]
            except TimeoutError:
                pass
        raise LabError(_cause_in(self.said()) or f"raillab ended with status {self._process.returncode}")

    def said(self) -> str:
        if not self._log.closed:
            self._log.seek(0)
            self._said = self._log.read()
        return self._said

    def death(self) -> LabDied:
        """For when its connection has ended early."""
        try:
            status = self._process.wait(2)
        except subprocess.TimeoutExpired:
            return LabDied("the lab has closed its connection")
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        return LabDied("\n".join([f"the lab {how} before its run was over", *self.said().splitlines()[-5:]]))

    def await_end(self) -> None:
        """Of a run that is over, and writes its folder."""
        self._process.wait()
        if errors := [line for line in self.said().splitlines() if ": error: " in line]:
            raise LabError("\n".join(errors))

    def interrupt(self) -> None:
        """It stops the trains of a real railway, and writes its results so far."""
        self._process.terminate()

    def stop(self) -> None:
        self.interrupt()
        try:
            self._process.wait(30)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self.said()
        self._log.close()
