"""TLS for the connections to the broker and the database."""

import ssl
from pathlib import Path

from crankwatch.errors import InputError


def tls_context(
    table: str, ca_file: Path | None, cert_file: Path | None = None, key_file: Path | None = None
) -> ssl.SSLContext:
    key = "ca_file"
    try:
        context = ssl.create_default_context(cafile=ca_file)
        key = "cert_file"
        if cert_file is not None:
            # Without a password given, an encrypted key would ask for one and hang the start.
            context.load_cert_chain(cert_file, key_file, password="")
    except OSError as error:
        raise InputError(
            f"{table}.{key}: cannot be loaded ({error}); give an unencrypted PEM file"
        ) from None
    return context
