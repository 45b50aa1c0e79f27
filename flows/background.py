"""A second process for the work of a run that needs no database: parsing files, drawing charts, writing the workbook.

Each of these has large libraries of its own, so the two processes also share the importing.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import cloudpickle

from schemas.messages import say


class BackgroundProcess(Executor):
    """Calls functions one at a time, in order. They may be closures, and cannot be cancelled.

    The process ends when its parent does.
    """

    def __init__(self, start_method: str) -> None:
        context: Any = multiprocessing.get_context(start_method)
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()
        # Work is sent ahead of the answers, so that the process never waits for this one between two pieces.
        self._sender, self._receiver = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        self._sender.submit(self._pipe.send_bytes, cloudpickle.dumps(partial(function, *args, **kwargs)))
        return self._receiver.submit(self._receive)  # if the sending fails, so does this

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        for threads in (self._sender, self._receiver):
            threads.shutdown(cancel_futures=True)
        self._pipe.close()
        self._process.join()

    def _receive(self) -> Any:
        try:
            result, error = self._pipe.recv()
        except (EOFError, OSError):
            raise ChildProcessError(say("the run's second process ended, perhaps for lack of memory.")) from None
        if error:
            raise error
        return result


@contextmanager
def background_process() -> Iterator[Executor | None]:
    """None where there is only one core to use."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if cores < 2:
        yield None
        return
    # A fork keeps what is already imported, but is safe only on Linux and before any thread has started.
    forks = sys.platform == "linux" and threading.active_count() == 1
    with BackgroundProcess("fork" if forks else "spawn") as process:
        yield process


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    # Where it is installed, pandera imports this library to make up test data, which takes as long as pandera itself.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            work = pipe.recv_bytes()
        except EOFError:
            return
        try:
            answer = cloudpickle.dumps((cloudpickle.loads(work)(), None))
        except Exception as error:
            answer = cloudpickle.dumps((None, _portable(error)))
        pipe.send_bytes(answer)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _portable(error: Exception) -> Exception:
    """The error with its traceback as a note, or a RuntimeError if it would not unpickle."""
    details = "".join(traceback.format_exception(error))
    try:
        error = cloudpickle.loads(cloudpickle.dumps(error))
    except Exception:
        return RuntimeError(details)
    error.add_note(details)
    return error
