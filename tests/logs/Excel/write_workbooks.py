"""Writes the same drive as drive.xlsx and drive.xls into the folder given."""
import datetime
import sys

import openpyxl
import xlwt

NOON = datetime.datetime(2024, 2, 29, 12)
TENTH = datetime.timedelta(seconds=0.1)
SHEETS = {
    "Notes": [["Recorded on a dry road"]],
    "Car 1": [["Drive 7"], [], ["Time", "x", "note"], ["ms", "m"],
              [0, 1.234, 'a "wet",\nspot'], [100, None], [200, "2,5"], [300, "3,5"], [400, "4,5"]],
    "Car 2": [[None, "Time", "x", "date", "clock"]]
             + [[None, k / 10, 10.0 + k, NOON + k * TENTH, (NOON + k * TENTH).time()] for k in range(5)],
    "Faulty": [["Time", "y"], [0, 1], [], [0.1, "about 2"]],
}

new, old = openpyxl.Workbook(), xlwt.Workbook()
styles = {datetime.datetime: xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss.0"),
          datetime.time: xlwt.easyxf(num_format_str="hh:mm:ss.0")}
for name, rows in SHEETS.items():
    sheet, old_sheet = new.create_sheet(name), old.add_sheet(name)
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is None:
                continue
            sheet.cell(r + 1, c + 1, value)
            style = styles.get(type(value), xlwt.Style.default_style)
            # xlwt drops fractions of a second, so times go in as days.
            if type(value) in styles:
                value = openpyxl.utils.datetime.to_excel(value)
            old_sheet.write(r, c, value, style)
new.save(sys.argv[1] + "/drive.xlsx")
old.save(sys.argv[1] + "/drive.xls")
