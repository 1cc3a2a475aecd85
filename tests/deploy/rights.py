"""Finding out what a broker's access list lets through."""

import queue
from collections import defaultdict

import paho.mqtt.client as paho

from tests import servers


class Prober:
    """Subscribed to everything. Raises `ConnectionRefusedError` where it is not let in."""

    def __init__(self, port, login=None, tls=None, client_id=""):
        self.heard = []
        """(topic, text)"""
        self._answers = queue.SimpleQueue()
        self._paho = paho.Client(paho.CallbackAPIVersion.VERSION2, client_id)
        self._paho.on_connect = self._paho.on_disconnect = self._paho.on_subscribe = self._answer
        self._paho.on_message = lambda _c, _u, m: self.heard.append((m.topic, m.payload.decode()))
        if login:
            self._paho.username_pw_set(*login)
        if tls:
            self._paho.tls_set_context(tls)
        self._paho.connect("127.0.0.1", port)
        self._paho.loop_start()
        if (code := self._answers.get(timeout=servers.PATIENCE_S)).is_failure:
            self.__exit__()
            raise ConnectionRefusedError(str(code))
        self.catch_up()

    def publish(self, topic, text):
        self._paho.publish(topic, text, qos=1).wait_for_publish(servers.PATIENCE_S)

    def catch_up(self):
        """A round trip, whose answer follows all that the broker had for us at QoS 0."""
        self._paho.subscribe("#", qos=0)
        assert self._answers.get(timeout=servers.PATIENCE_S) == [0]

    def _answer(self, _client, _userdata, _flags_or_id, code, _properties):
        self._answers.put(code)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._paho.disconnect()
        self._paho.loop_stop()


def who_hears_whom(users, topics):
    """Everyone publishes on every topic. The topics that got through, by (sender, hearer)."""
    for name, user in users.items():
        for topic in topics:
            user.publish(topic, name)
    through = defaultdict(set)
    for name, user in users.items():
        user.catch_up()
        for topic, sender in user.heard:
            through[sender, name].add(topic)
    return dict(through)
