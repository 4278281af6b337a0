using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Can;
using EmbeddedObserver.Logs.Csv;
using EmbeddedObserver.Logs.Excel;
using EmbeddedObserver.Logs.Nmea;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs;

/// <summary>An open file. Its content, not its name, decides which format's reader it gets.</summary>
internal sealed class LogInput : IDisposable
{
    private readonly LogBytes bytes;
    private readonly Workbook? workbook;

    public LogInput(string path, CancellationToken cancellation)
    {
        bytes = new LogBytes(path, cancellation);
        try
        {
            workbook = Workbook.IsWorkbook(bytes) ? new Workbook(bytes) : null;
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    /// <summary>A workbook's sheets that are neither hidden nor empty; none for another file.</summary>
    public IReadOnlyList<string> Sheets => workbook?.Sheets ?? [];

    /// <summary>The reader of the wanted columns, and the name by which messages call the file or sheet.</summary>
    public (string Path, ILogSource Source) Read(TableRequest request)
    {
        if (workbook is not null)
        {
            return request.Options.Sheet is { } sheet ? ReadSheet(sheet, request) : ReadOnlySheetWithColumns(request);
        }

        var names = request.Columns.Select(column => column.Name).Prepend(request.Options.TimeColumn ?? "");
        var text = new LogText(bytes.Path, bytes.Open, names) { IsCutOff = () => bytes.IsCutOff };
        ILogSource source = NmeaSource.IsNmea(text, request.Columns) ? new NmeaSource(text, request)
            : CanFormat.Of(text) is { } format ? new CanSource(text, format, request)
            : new CsvSource(text, request);
        return (text.Path, source);
    }

    public void Dispose()
    {
        workbook?.Dispose();
        bytes.Dispose();
    }

    private (string Path, ILogSource Source) ReadSheet(string sheet, TableRequest request)
    {
        var text = workbook!.TextOf(sheet);
        return (text.Path, new CsvSource(text, request));
    }

    private (string Path, ILogSource Source) ReadOnlySheetWithColumns(TableRequest request)
    {
        var readable = new List<string>();
        var faults = new List<string>();
        foreach (var sheet in Sheets)
        {
            try
            {
                ReadSheet(sheet, request);
                readable.Add(sheet);
            }
            catch (InputException failure)
            {
                faults.Add(failure.Message);
            }
        }

        return readable.Count switch
        {
            1 => ReadSheet(readable[0], request),
            0 => throw new InputException(faults.Count == 0 ? $"{bytes.Path}: is empty" : string.Join('\n', faults.Take(5))),
            _ => throw new InputException($"{bytes.Path}: the sheets {Quoted.List(readable)} all have the columns; " +
                "choose one with --sheet, or one for each agent, as in --sheet 'Car{i}'"),
        };
    }
}
