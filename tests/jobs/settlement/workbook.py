"""Run the settlement template, read its sheets, and edit it as a user would."""

import ironcalc

from claycalc._forms.reading import read_form
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.job import JOBS
from claycalc._sheets.xlsx import write_xlsx

(JOB,) = JOBS
TOTAL = "Final primary settlement"


class Results:
    """A report's sheets, with the values stored in them."""

    def __init__(self, report):
        self.report = report
        self.sheets = {sheet.name: sheet for sheet in report.sheets}

    def named(self, name):
        """The value behind a defined name."""
        name = f"clay.settlement_{name}"
        (sheet,) = (each for each in self.report.sheets if name in each.names)
        return sheet.cells[sheet.names[name][:2]].value

    def plotted(self, source):
        top, left, bottom, _ = source.area
        return [self.sheets[source.sheet].cells[row, left].value for row in range(top, bottom + 1)]

    def rows(self, sheet):
        return self.sheets[sheet].grid().rows

    def text(self, sheet):
        return "\n".join(each for row in self.rows(sheet) for each in row if isinstance(each, str))

    def answer_row(self, label):
        """Its sheet and row: the summary has the answers to sign, and Basis the others."""
        return next(
            (sheet, at)
            for sheet in ("Settlement", "Basis")
            for at, row in enumerate(self.rows(sheet))
            if row[0] == label
        )

    def answer(self, label=TOTAL):
        sheet, row = self.answer_row(label)
        return self.rows(sheet)[row][3]

    def table(self, sheet, heading):
        """The rows below the header that holds `heading`, each as {heading: value}."""
        rows = self.rows(sheet)
        top = next(at for at, row in enumerate(rows) if heading in row)
        found = []
        for row in rows[top + 1 :]:
            if row[0] == "Total" or row[rows[top].index(heading)] is None:
                break
            found.append(dict(zip(rows[top], row, strict=True)))
        return found


class Run(Results):
    """A whole workbook, built from its contents."""

    def __init__(self, contents):
        super().__init__(JOB.workbook(contents))
        grids = [sheet.grid() for sheet in self.report.sheets if not sheet.result]
        self.filled = read_form(JOB.form, grids)
        self.case = CaseInputs(self.filled).case

    def save(self, path):
        write_xlsx(path, self.report.sheets)
        return path

    def cell(self, key):
        """An input's cell: a setting's key, or (table, row, key)."""
        if isinstance(key, str):
            return self.filled.settings[key].ref
        return self.filled.tables[key[0]][key[1]][key[2]].ref


class Opened:
    """A saved run, open in IronCalc."""

    def __init__(self, run, path):
        self.run, self.model = run, ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self.order = [sheet["name"] for sheet in self.model.get_worksheets_properties()]

    def type(self, key, value, rows_below=0):
        cell = self.run.cell(key)
        place = (self.order.index(cell.sheet), cell.row + 1 + rows_below, cell.column + 1)
        if value is None:
            self.model.clear_cell_contents(*place)
        else:
            self.model.set_user_input(*place, str(value))
        self.model.evaluate()
        return self

    def value(self, sheet, row, column):
        return self.model.get_cell_value(self.order.index(sheet), row + 1, column + 1)

    @property
    def total(self):
        return self.value(*self.run.answer_row(TOTAL), 3)

    def mark(self, label=TOTAL):
        shown = {self.value(*self.run.answer_row(label), column) for column in range(4, 12)}
        return "".join(shown & {"provisional", "out of date"})

    def shown(self, sheet):
        """The values of a sheet's formulas."""
        cells = self.run.sheets[sheet].cells
        return [self.value(sheet, *place) for place, cell in cells.items() if cell.formula]

    def raw_errors(self):
        visible = [name for name, sheet in self.run.sheets.items() if not sheet.hidden]
        return [each for name in visible for each in self.shown(name) if str(each).startswith("#")]
