"""A coroutine is a generator, and a task waits for what it has queued itself for."""

import subprocess
import sys
import textwrap

import pytest

PROGRAMS = {
    "async def is iterated": (
        """
        async def page():
            yield "a"
            yield from ("b", "c")
            return 1
        async def plain():
            pass
        print(list(page()), type(page()).__name__, type(plain()) is type(x for x in ()))
        """,
        "['a', 'b', 'c'] generator True",
    ),
    "generators are awaited and run as tasks": (
        """
        import asyncio
        async def inner(n):
            await asyncio.sleep_ms(1)
            return n
        def outer(n):
            yield from asyncio.sleep(0)
            return (yield from inner(n)) + 1
        class Later:
            def __iter__(self):
                return outer(10)
        async def main():
            task = asyncio.create_task(outer(1))
            print(await outer(2), await task, await Later(), await asyncio.wait_for(outer(4), 9))
            print(await asyncio.gather(outer(5), inner(5)))
        asyncio.run(main())
        print(asyncio.run(outer(0)))
        """,
        "3 2 11 5\n[6, 5]\n1",
    ),
    "a bare yield waits for a push": (
        """
        import asyncio
        from asyncio import core
        async def parked():
            yield
            print("pushed")
        async def main():
            task = asyncio.create_task(parked())
            await asyncio.sleep_ms(5)
            print("first")
            core._task_queue.push(task)
            core._task_queue.push(core.cur_task, core.ticks_add(core.ticks(), 5))
            yield
            print("last")
        asyncio.run(main())
        """,
        "first\npushed\nlast",
    ),
    "async with": (
        """
        import asyncio
        class Guard:
            async def __aenter__(self):
                return "in"
            async def __aexit__(self, kind, error, trace):
                await asyncio.sleep(0)
                print(kind and kind.__name__)
                return kind is KeyError
        lock = asyncio.Lock()
        async def attempt(error):
            async with lock, Guard() as word:
                if error:
                    raise error
                return word
        async def main():
            print(await attempt(None), await attempt(KeyError))
            try:
                await attempt(OSError)
            except OSError:
                print(lock.locked())
        asyncio.run(main())
        """,
        "None\nKeyError\nin None\nOSError\nFalse",
    ),
    "async for": (
        """
        import asyncio
        class Three:
            n = 0
            def __aiter__(self):
                return self
            async def __anext__(self):
                self.n += 1
                if self.n > 3:
                    raise StopAsyncIteration
                return self.n
        async def main():
            async for a in Three():
                if a == 1:
                    continue
                async for b in Three():
                    break
                else:
                    print("never")
                print(a, b)
            else:
                print("end")
        asyncio.run(main())
        """,
        "2 1\n3 1\nend",
    ),
    "a stream of the script's own": (
        """
        import asyncio, io
        class Bell(io.IOBase):
            has_rung = False
            def ioctl(self, request, mask):
                return mask * self.has_rung if request == 3 else -1
        bell = Bell()
        async def ring():
            await asyncio.sleep_ms(5)
            bell.has_rung = True
        async def main():
            asyncio.create_task(ring())
            yield asyncio.core._io_queue.queue_read(bell)
            print(bell.has_rung)
        asyncio.run(main())
        """,
        "True",
    ),
}
EACH = pytest.mark.parametrize(("source", "printed"), PROGRAMS.values(), ids=PROGRAMS)


@EACH
def test_in_the_simulator(run, source, printed):
    assert run(source, seconds=1) == printed


@EACH
def test_micropython_agrees(source, printed, tmp_path):
    pytest.importorskip("micropython_unix")
    (tmp_path / "main.py").write_text(textwrap.dedent(source))
    command = [sys.executable, "-m", "micropython_unix", tmp_path / "main.py"]
    assert subprocess.check_output(command, text=True, timeout=60).strip() == printed


@pytest.mark.rzled_board("pico_w")
def test_a_task_yields_until_its_socket_is_ready(run, rzled_board):
    reply = rzled_board.connect(81, at_ms=200)
    source = """
        import socket, time, uasyncio
        queue = uasyncio.core._io_queue
        async def serve():
            server = socket.socket()
            server.bind(("", 81))
            server.listen()
            server.setblocking(False)
            yield queue.queue_read(server)
            client = server.accept()[0]
            yield queue.queue_write(client)
            client.send(str(time.ticks_ms() // 100))
        uasyncio.run(serve())
    """
    run(source, seconds=1)
    assert reply.receive() == b"2"
