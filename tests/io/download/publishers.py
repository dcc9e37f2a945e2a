"""Copies of the publishers on loopback, each with its known habits, built from a folder of their files.

By hand: python -m tests.io.download.publishers FOLDER [--port N] [--down FILE...]
"""

import argparse
import io
import json
import re
import threading
import zipfile
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pandas as pd


def chart(frame):
    """Yahoo stamps each day with its opening bell, and gives null where it has no price."""
    opening = (pd.to_datetime(frame["Date"]) + pd.Timedelta("9h30m")).dt.tz_localize("America/New_York")
    fields = ("Open", "High", "Low", "Close", "Volume")
    quotes = {name.lower(): [None if pd.isna(x) else x for x in frame[name].tolist()] for name in fields}
    result = {
        "meta": {"gmtoffset": -18000, "exchangeTimezoneName": "America/New_York", "dataGranularity": "1d"},
        "timestamp": [int(moment.timestamp()) for moment in opening],
        "indicators": {"quote": [quotes], "adjclose": [{"adjclose": quotes["close"]}]},
    }
    return json.dumps({"chart": {"result": [result], "error": None}}).encode()


def _cboe_index(frame):
    """Closes in cents from 1975, with Cboe's repeat of the day before on 2019-02-28."""
    closes = frame.set_index(pd.to_datetime(frame["Date"]))["Close"]["1975":].round(2)
    closes = closes.mask(closes.index == "2019-02-28").ffill()
    return ("DATE,SPX\n" + "".join(f"{day:%m/%d/%Y},{close:.6f}\n" for day, close in closes.items())).encode()


def _with_broken_times(path):
    """The Philadelphia Fed's software pads an early hour with a space."""
    rewritten = io.BytesIO()
    with zipfile.ZipFile(path) as workbook, zipfile.ZipFile(rewritten, "w") as copy:
        for name in workbook.namelist():
            part = workbook.read(name)
            copy.writestr(name, re.sub(rb"T\d\d:", b"T 2:", part) if name == "docProps/core.xml" else part)
    return rewritten.getvalue()


def release(rates):
    """The Board's SDMX archive, with the rates of FRED's CSV after a series of another maturity."""
    days = "".join(
        f'<frb:Obs OBS_STATUS="{"A" if rate.strip(".") else "ND"}" OBS_VALUE="{rate.strip(".") or -9999}" '
        f'TIME_PERIOD="{day}"/>'
        for day, rate in (line.split(",") for line in rates.splitlines()[1:])
    )
    other = '<frb:Obs OBS_STATUS="A" OBS_VALUE="1.5" TIME_PERIOD="1990-01-02"/>'
    series = "".join(
        f'<kf:Series SERIES_NAME="RIFSGFSM{months}_N.B"><frb:Annotations/>{body}</kf:Series>'
        for months, body in (("06", other), ("03", days))
    )
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("H15_data.xml", f'<frb:DataSet xmlns:frb="frb" xmlns:kf="kf">{series}</frb:DataSet>')
    return packed.getvalue()


def _body(folder, name):
    if name == "DTB3_H15.csv":
        return release((folder / "DTB3.csv").read_text())
    if name in ("SPX_History.csv", "GSPC.csv", "SP500TR.csv"):
        is_cboe = name == "SPX_History.csv"
        frame = pd.read_csv(folder / ("GSPC.csv" if is_cboe else name))
        return _cboe_index(frame) if is_cboe else chart(frame[frame["Date"] >= "1970"])
    return (
        _with_broken_times(folder / name) if name.startswith("Individual") else (folder / name).read_bytes()
    )


class Handler(BaseHTTPRequestHandler):
    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class _Publisher(Handler):
    def do_GET(self):
        name = self.path.rpartition("/")[2]
        is_requests = self.headers["User-Agent"].startswith("python-requests")
        if name in self.server.down:
            self.reply(503)
        elif name.endswith("_History.csv") and not self.path.startswith("/moved/"):
            self.reply(307, Location=f"/moved/{name}")
        elif name in ("GSPC.csv", "SP500TR.csv") and is_requests:
            self.reply(429, b"Too Many Requests")
        elif name in ("DTB3.csv", "VIXCLS.csv") and not is_requests:
            self.close_connection = True  # FRED never answers
        else:
            try:
                self.reply(200, _body(self.server.folder, name))
            except OSError:
                self.reply(404)


@contextmanager
def serving(handler, port=0):
    with ThreadingHTTPServer(("127.0.0.1", port), handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def publishers(folder, down=(), port=0):
    """The files named in the server's set `down` get the answer 503."""
    with serving(_Publisher, port) as server:
        server.folder = folder
        server.down = set(down)
        yield server


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--down", nargs="*", default=[], metavar="FILE")
    arguments = parser.parse_args()
    with publishers(arguments.folder, arguments.down, arguments.port) as running, suppress(KeyboardInterrupt):
        print(f"DHNG_MIRROR={running.url} make real", flush=True)
        threading.Event().wait()
