"""The config file: strict, frozen, and worded for the engineer who wrote it."""

from crankwatch.config.engine import Engine
from crankwatch.config.ship import MONITOR, Config, load_config

__all__ = ["MONITOR", "Config", "Engine", "load_config"]
