using System.Globalization;
using System.IO.Compression;
using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace EmbeddedObserver.Logs.Excel;

/// <summary>
/// An Excel workbook (xlsx, xlsm, xlsb or xls). Its sheets are set aside as CSV with a line for each row, so that titles, units
/// and numbers typed as text are read just as they are in a text file.
/// </summary>
internal sealed class Workbook : IDisposable
{
    private const long MostUnpackedBytes = 2L << 30;
    private const int MostExpansion = 200;
    private const int FreelyUnpackedBytes = 32 << 20;

    /// <summary>All parts but the sheets are held in memory.</summary>
    private const int LargestOtherPart = 128 << 20;

    /// <summary>Empty cells take no room in the file, so one far corner can make billions of them.</summary>
    private const long MostCells = 200_000_000;

    private readonly string path;
    private readonly Spool spool;
    private readonly List<Sheet> sheets = [];

    public Workbook(LogBytes bytes)
    {
        path = bytes.Path;
        spool = new Spool(path, MostUnpackedBytes);
        using var copy = new Spool(path, MostUnpackedBytes);
        try
        {
            using var stream = Seekable(bytes.Open(), copy);
            CheckArchive(stream);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateReader(stream);
            for (var hasSheet = reader.ResultsCount > 0; hasSheet; hasSheet = reader.NextResult())
            {
                sheets.Add(Copy(reader));
            }
        }
        catch (Exception failure)
        {
            // The library answers a damaged file with whatever exception its parsing runs into.
            spool.Dispose();
            if (failure is InputException or OperationCanceledException)
            {
                throw;
            }

            throw new InputException(
                failure is InvalidPasswordException
                    ? $"{path}: is protected by a password; save it without one"
                    : $"{path}: is damaged, or is no Excel workbook; save the table as CSV",
                failure);
        }
    }

    /// <summary>Those that are neither hidden nor empty.</summary>
    public IReadOnlyList<string> Sheets => [.. sheets.Where(sheet => sheet.IsShown).Select(sheet => sheet.Name)];

    public static bool IsWorkbook(LogBytes bytes)
    {
        using var stream = bytes.Open();
        Span<byte> start = stackalloc byte[4];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];
    }

    /// <param name="name">A sheet's name, or else its number among <see cref="Sheets"/>.</param>
    public LogText TextOf(string name)
    {
        var names = new ColumnNames([.. sheets.Select(sheet => sheet.Name)]);
        var isNumber = int.TryParse(name, out var number) && !sheets.Exists(sheet => NumberText.IsDigits(sheet.Name));
        var found = names.Has(name) ? sheets[names.IndexOf(name, path)]
            : isNumber ? sheets.Where(sheet => sheet.IsShown).ElementAtOrDefault(number - 1)
            : null;
        return found is null
            ? throw new InputException($"{path}: no sheet '{name}'; the sheets are {Quoted.List(Sheets)}")
            : new LogText(
                $"{path}[{Quoted.Of(found.Name)[1..^1]}]",
                () => new ByteView((offset, buffer) => spool.Read(found.Start + offset, buffer), found.Length), []);
    }

    public void Dispose() => spool.Dispose();

    private static Stream Seekable(Stream stream, Spool copy)
    {
        if (stream.CanSeek)
        {
            return stream;
        }

        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            copy.Append(block.AsSpan(0, count));
        }

        return new ByteView(copy.Read, copy.Length);
    }

    private static string TextOfCell(object? cell) => cell switch
    {
        null => "",
        double number => Digits(number),
        bool flag => flag ? "1" : "0",

        // Excel keeps a time of day as a date in its first day or two.
        DateTime time =>
            time.ToString(time.Year <= 1904 ? "HH:mm:ss.fff" : "yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan span => string.Create(CultureInfo.InvariantCulture, $"{(long)span.TotalHours}:{span:mm\\:ss\\.fff}"),
        string text => $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Three decimals get a fourth, or text cells with decimal commas nearby would make thousands of them.</summary>
    private static string Digits(double number)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] && !text.Contains('E') ? text + "0" : text;
    }

    /// <summary>An archive's reader gives no more of a part than its stated size, so the sizes bound the work.</summary>
    private void CheckArchive(Stream stream)
    {
        var isZip = stream.ReadByte() == 'P';
        stream.Position = 0;
        if (!isZip)
        {
            return;
        }

        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook", StringComparison.OrdinalIgnoreCase)))
            {
                throw new InputException(archive.GetEntry("content.xml") is null
                    ? $"{path}: is a ZIP archive, not a workbook; unpack it first"
                    : $"{path}: is an OpenDocument file; save it as xlsx or CSV");
            }

            var unpacked = archive.Entries.Sum(entry => (double)entry.Length);
            var others = archive.Entries.Where(entry => !entry.Name.StartsWith("sheet", StringComparison.OrdinalIgnoreCase));
            if (unpacked > Math.Clamp(MostExpansion * stream.Length, FreelyUnpackedBytes, MostUnpackedBytes) ||
                others.Any(entry => entry.Length > LargestOtherPart))
            {
                throw new InputException(
                    $"{path}: unpacks to more than the limit of {MostExpansion} times its size, {MostUnpackedBytes >> 30} GB " +
                    $"in all or {LargestOtherPart >> 20} MB of text; save the table as CSV");
            }
        }

        stream.Position = 0;
    }

    private Sheet Copy(IExcelDataReader reader)
    {
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
        {
            throw new InputException($"{path}: sheet {Quoted.Of(reader.Name)} spans more than the limit of {MostCells} cells");
        }

        var (start, hasCells) = (spool.Length, false);
        var lines = new StringBuilder();
        while (reader.Read())
        {
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var cell = reader.GetValue(column);
                hasCells |= cell is not null;
                lines.Append(column == 0 ? "" : ",").Append(TextOfCell(cell));
                if (lines.Length > 1 << 14)
                {
                    spool.Append(Encoding.UTF8.GetBytes(lines.ToString()));
                    lines.Clear();
                }
            }

            lines.Append('\n');
        }

        spool.Append(Encoding.UTF8.GetBytes(lines.ToString()));
        var isHidden = reader.VisibleState is "hidden" or "veryhidden";
        return new Sheet(reader.Name ?? "", start, spool.Length - start, IsShown: hasCells && !isHidden);
    }

    private sealed record Sheet(string Name, long Start, long Length, bool IsShown);
}
