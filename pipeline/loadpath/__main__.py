from loadpath.cli import app

app(prog_name="loadpath")
