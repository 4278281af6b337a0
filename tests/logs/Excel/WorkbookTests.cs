using System.IO.Compression;
using EmbeddedObserver.Runtime.Tests;
using static EmbeddedObserver.Logs.Tests.TableReading;

namespace EmbeddedObserver.Logs.Tests.Excel;

public sealed class WorkbookTests
{
    private static readonly Lazy<Dictionary<string, byte[]>> Books = new(() =>
    {
        using var folder = new TempFolder();
        PythonScript.Run("logs/Excel/write_workbooks.py", folder.Root);
        return Directory.GetFiles(folder.Root).ToDictionary(path => Path.GetExtension(path)[1..], File.ReadAllBytes);
    });

    public static TheoryData<string> Kinds { get; } = ["xlsx", "xls"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_agent_can_have_a_sheet_with_titles_units_and_numbers_typed_as_text(string kind)
    {
        using var folder = new TempFolder();
        var path = folder.PathOf("drive");
        File.WriteAllBytes(path, Books.Value[kind]);

        var reading = LogReading.Of(
            LogReading.Request(path) with { Channels = [new(path, "x") { Sheet = "car1" }, new(path, "x") { Sheet = "3" }] });

        Assert.Equal([[0, 1.234, 10], [0.1, double.NaN, 11], [0.2, 2.5, 12], [0.3, 3.5, 13], [0.4, 4.5, 14]], reading.Steps);
        Assert.Equal(["Notes", "Car 1", "Car 2", "Faulty"], LogTable.SheetsOf(path));
    }

    [Theory]
    [InlineData("xlsx", "date")]
    [InlineData("xlsx", "clock")]
    [InlineData("xls", "date")]
    [InlineData("xls", "clock")]
    public void The_only_sheet_with_the_columns_is_found_and_its_dates_are_times(string kind, string time) => Assert.Equal(
        [43200, 43200.1, 43200.2, 43200.3, 43200.4], OfBytes(Books.Value[kind], "x", new() { TimeColumn = time }).Column(0));

    [Theory]
    [InlineData("x", null, "the sheets 'Car 1', 'Car 2' all have the columns; choose one with --sheet")]
    [InlineData("x", "Car 3", "no sheet 'Car 3'; the sheets are 'Notes', 'Car 1'")]
    [InlineData("y", null, "log[Faulty]:4: 'about 2' in column 'y' is not a number")]
    public void A_fault_names_the_sheet_and_the_row(string column, string? sheet, string expected) =>
        Assert.Contains(expected, Refusal(() => OfBytes(Books.Value["xlsx"], column, new() { Sheet = sheet })));

    [Theory]
    [InlineData("xl/workbook.xml", 40 << 20, "unpacks to more than the limit")]
    [InlineData("content.xml", 10, "is an OpenDocument file")]
    [InlineData("drive.csv", 10, "is a ZIP archive, not a workbook")]
    public void An_archive_that_is_no_workbook_or_unpacks_without_measure_is_refused(string part, int bytes, string expected)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        using (var stream = archive.CreateEntry(part).Open())
        {
            stream.Write(new byte[bytes]);
        }

        Assert.Contains(expected, Refusal(() => OfBytes(packed.ToArray(), "x")));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_damaged_workbook_is_read_or_refused(string kind) => Fuzz.Run(30, random => FuzzTests.ReadOrRefuse(
        kind == "xlsx" && random.Next(2) == 0 ? WithDamagedPart(random) : random.Mutate(Books.Value[kind]),
        request => request with { Sheet = "Car 2" }, "x"));

    private static byte[] WithDamagedPart(Random random)
    {
        using var packed = new MemoryStream();
        packed.Write(Books.Value["xlsx"]);
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Update))
        using (var part = archive.Entries[random.Next(archive.Entries.Count)].Open())
        {
            var content = new byte[part.Length];
            part.ReadExactly(content);
            part.SetLength(0);
            part.Write(random.Mutate(content));
        }

        return packed.ToArray();
    }
}
