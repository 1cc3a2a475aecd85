from crankwatch.commands import main

main(prog_name="crankwatch")
