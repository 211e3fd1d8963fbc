"""Run cells on the Deno kernel, press stop during the second, and print what the others said."""

import json
import sys
import time
from typing import Any

from jupyter_client.manager import start_new_kernel

TIMEOUT_SECONDS = 60
RUNNING_SECONDS = 1.5


def printed_line(client: Any) -> str:
    while True:
        message = client.get_iopub_msg(timeout=TIMEOUT_SECONDS)
        if message["msg_type"] == "stream":
            return str(message["content"]["text"]).strip()


def main(before: str, endless: str, after: str) -> None:
    manager, client = start_new_kernel(kernel_name="deno", stdout=sys.stderr)
    try:
        client.execute(before, reply=True, timeout=TIMEOUT_SECONDS)
        lines = [printed_line(client)]
        client.execute(endless)
        time.sleep(RUNNING_SECONDS)
        manager.interrupt_kernel()
        status = client.get_shell_msg(timeout=TIMEOUT_SECONDS)["content"]["status"]
        time.sleep(1)
        client.execute(after)
        print(json.dumps([*lines, status, printed_line(client)]))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
