"""`snakemake --logger projavg`: one progress bar. Snakemake finds this package by its name."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        from projavg._present.terminal import Terminal  # every run of Snakemake imports this file

        self._terminal = Terminal.current or Terminal()

    def emit(self, record: LogRecord) -> None:
        self._terminal.follow(record)

    def close(self) -> None:
        self._terminal.stop()
        super().close()
