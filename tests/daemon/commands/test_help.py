import click
from click.testing import CliRunner

from crankwatch.commands import main


def test_help_gives_every_command_under_a_task_with_its_whole_summary():
    output = CliRunner().invoke(main, ["--help"], terminal_width=400).output
    assert output.index("Set up:") < output.index("  init ") < output.index("Watch:")
    context = click.Context(main)
    for name in main.list_commands(context):
        summary = main.get_command(context, name).help.splitlines()[0]
        assert f"{name} {summary}" in " ".join(output.split())
