"""Where the command starts."""

import signal


def main() -> None:
    # Before any slow import, during which Ctrl-C would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from gl_bdd.cli.main import run

    run()


if __name__ == "__main__":
    main()
