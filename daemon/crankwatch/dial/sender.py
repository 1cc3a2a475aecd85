"""Sending what waits in the folder, whenever the broker will take it.

With paho itself, because aiomqtt drops the code by which a broker refuses a message.
"""

import threading
import time
from collections.abc import Callable
from typing import Any

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from crankwatch.dial.events import Event, Notice
from crankwatch.dial.folder import Folder

_IDLE_S = 0.1
_RETRY_S = 1.0
_PATIENCE_S = 15.0


class _RefusedError(Exception):
    pass


def keep_sending(
    folder: Folder,
    topic: str,
    options: dict[str, Any],
    post: Callable[[Event], None],
    stop: threading.Event,
) -> None:
    """`options` are those of the daemon's own connection."""
    told = None
    while not stop.wait(_RETRY_S if told else _IDLE_S):
        if not folder.waiting():
            continue
        fault = None
        try:
            # Only MQTT 5 tells of a refusal by the access list, and not every broker speaks it.
            try:
                _send(folder, topic, options, paho.MQTTv5)
            except _RefusedError as refusal:
                if "protocol" not in str(refusal):
                    raise
                _send(folder, topic, options, paho.MQTTv311)
        except _RefusedError as refusal:
            fault = f"The broker refuses the readings ({refusal}). Use the gauge's --username."
        except (OSError, ValueError):
            fault = "The broker cannot be reached. Check it, and [mqtt] in the config."
        if fault and fault != told:
            post(Notice(f"{fault} Your readings are kept, but raise no alert yet.", urgent=True))
        elif told and not fault:
            post(Notice("The broker has your readings now."))
        told = fault


def _send(
    folder: Folder, topic: str, options: dict[str, Any], protocol: MQTTProtocolVersion
) -> None:
    answers: list[ReasonCode] = []
    client = paho.Client(CallbackAPIVersion.VERSION2, protocol=protocol, reconnect_on_failure=False)
    client.on_connect = client.on_publish = lambda *told: answers.append(told[3])
    client.username_pw_set(options["username"], options["password"])
    if options["tls_context"]:
        client.tls_set_context(options["tls_context"])

    def wait_for_consent() -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while not answers:
            if (client.loop(_IDLE_S) and not answers) or time.monotonic() > deadline:
                raise ConnectionError
        if (answer := answers.pop()).is_failure:
            raise _RefusedError(str(answer).lower())

    client.connect(options["hostname"], options["port"])
    try:
        wait_for_consent()
        for file in folder.waiting():
            message = file.read_bytes()
            client.publish(topic, message, qos=1)
            wait_for_consent()
            folder.mark_sent(file, message)
    finally:
        client.disconnect()
