"""A SeedLink server on loopback, which replays whatever records a test releases."""

import io
import socketserver
import threading
import time
from contextlib import suppress


def records_of(trace):
    trace.write(raw := io.BytesIO(), "MSEED", reclen=512)
    return [raw.getvalue()[at : at + 512] for at in range(0, raw.tell(), 512)]


class Session(socketserver.BaseRequestHandler):
    def negotiated(self):
        """Return the number of the next record to send, for each station that is asked for."""
        wanted, station, text = {}, None, b""
        while part := self.request.recv(1024):
            *lines, text = (text + part).split(b"\r")
            for command, *words in (line.decode().split() for line in lines):
                if command == "END":
                    return wanted
                station = words[0] if command == "STATION" else station
                if command in ("TIME", "DATA"):
                    wanted[station] = int(words[0], 16) if command == "DATA" else 0
                hello = b"SeedLink v3.1 (replay)\r\nA test\r\n"
                self.request.sendall(hello if command == "HELLO" else b"OK\r\n")
        return {}

    def handle(self):
        server = self.server
        server.n_connections += 1
        with suppress(OSError):
            wanted = self.negotiated()
            while wanted and not server.is_closed:
                for station, first in wanted.items():
                    for number, record in [*enumerate(server.rings.get(station, []))][first:]:
                        packet = b"SL%06X" % number + record
                        if server.n_sent == server.drop_at:
                            server.drop_at = None
                            return self.request.sendall(packet[:100])
                        self.request.sendall(packet)
                        wanted[station], server.n_sent = number + 1, server.n_sent + 1
                time.sleep(0.02)


class ReplayServer(socketserver.ThreadingTCPServer):
    daemon_threads, block_on_close = True, False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Session)
        self.rings, self.n_sent, self.n_connections = {}, 0, 0
        self.drop_at, self.is_closed = None, False  # It hangs up in the middle of that record.
        self.address = f"127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def release(self, stream):
        for trace in stream:
            self.rings.setdefault(trace.stats.station, []).extend(records_of(trace))

    def __exit__(self, *details):
        self.is_closed = True
        self.shutdown()
        self.server_close()
