from gl_bdd.cli.main import run

run()
