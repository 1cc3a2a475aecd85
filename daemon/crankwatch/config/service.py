"""`[engines.<id>.service]`: what stress in service and fatigue need."""

from crankwatch.config.table import Table


class ServiceSettings(Table):
    pass
