"""A student's browser, reduced to the messages that it sends to a kernel."""

import json
import time
import uuid

import psutil
import requests
import websocket

START = "import os, nyqwidget as nq"
CELL = "explorer = nq.explore()\nexplorer"


class Student:
    def __init__(self, server, token):
        """Start a kernel on the server at this loopback address, and open the explorer in it."""
        headers = {"Authorization": f"token {token}"}
        kernel = requests.post(f"http://{server}/api/kernels", headers=headers, timeout=120).json()[
            "id"
        ]
        self.socket = websocket.create_connection(
            f"ws://{server}/api/kernels/{kernel}/channels", header=headers, timeout=300
        )
        self.process = psutil.Process(int(self.run(START, "start", "os.getpid()")))
        self.run_cell()

    def run_cell(self):
        self.slider = self.run(CELL, "cell", "explorer.sliders['K'].model_id").strip("'")

    def run(self, code, cell, expression):
        content = {"code": code, "silent": False, "user_expressions": {"x": expression}}
        reply = self._ask("execute_request", content, {"cellId": cell})
        return reply["user_expressions"]["x"]["data"]["text/plain"]

    def move(self, value):
        """Return the seconds until the kernel has sent the whole new frame."""
        started = time.perf_counter()
        update = {"method": "update", "state": {"value": value}, "buffer_paths": []}
        self._ask("comm_msg", {"comm_id": self.slider, "data": update}, {})
        return time.perf_counter() - started

    @property
    def megabytes(self):
        return self.process.memory_info().rss / 2**20

    def _ask(self, kind, content, metadata):
        header = {
            "msg_id": uuid.uuid4().hex,
            "msg_type": kind,
            "session": "benchmark",
            "username": "",
            "version": "5.3",
        }
        self.socket.send(
            json.dumps(
                {
                    "header": header,
                    "parent_header": {},
                    "metadata": metadata,
                    "content": content,
                    "channel": "shell",
                }
            )
        )
        reply, idle = None if kind == "execute_request" else {}, False
        while reply is None or not idle:
            received = self.socket.recv()
            if (
                isinstance(received, str)
                and (message := json.loads(received))["parent_header"].get("msg_id")
                == header["msg_id"]
            ):
                assert message["msg_type"] != "error", message["content"]
                idle |= message["content"].get("execution_state") == "idle"
                reply = message["content"] if message["channel"] == "shell" else reply
        return reply
