using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>How a delimited file is written and where the wanted columns stand, as its first lines show.</summary>
internal sealed class CsvLayout
{
    /// <summary>The place of a column that the file does not have.</summary>
    public const int Absent = -1;

    private const int SampleRows = 500;

    private readonly LogText text;
    private readonly List<LogNote> notes = [];
    private ColumnNames? header;

    public CsvLayout(LogText text, TableRequest request)
    {
        this.text = text;
        var options = request.Options;
        var timeName = options.TimeColumn;
        Head = FindHead(request);
        var below = text.HeadLines.Skip(Head.LinesAbove).Take(SampleRows).ToList();
        var rows = new RowSample(below, SampleRows).Rows(Head.Separator);
        if (!Head.HasNames && timeName == LogOptions.DefaultTimeColumn)
        {
            timeName = request.Columns.Any(column => column.Name == "1")
                ? throw new InputException(
                    $"{text.Path}: has no row of column names; give the time's column by number with --time")
                : "1";
            Note("no_header", "has no row of column names; the first column is taken for the time (see --time)");
        }

        Time = timeName is null ? Absent : Find(new LogColumn(timeName));
        var timeCells = Time == Absent ? TimeCells.One : HeaderWidth.CellsOfTime(Head, rows, Time);
        if (timeCells != TimeCells.One)
        {
            Head = Head with { Names = [.. Head.Names[..Time], "", .. Head.Names[Time..]] };
            Time++;
        }

        Date = timeCells == TimeCells.DateAndClock ? Time - 1 : Absent;
        Week = options.WeekColumn is { } week && Time != Absent ? Find(new LogColumn(week))
            : timeCells == TimeCells.WeekAndSeconds ? Time - 1
            : Absent;
        Columns = [.. request.Columns.Select(Find)];
        var cells = Columns.Select((column, i) => request.Columns[i].Kind == CellKind.Text ? Absent : column).Append(Time)
            .Select(column => rows.Where(row => column >= 0 && column < row.Length).Select(row => row[column]).ToList())
            .ToArray();
        Marks = DecimalMarks(cells, Head.Separator);
        TimeUnit = Time == Absent ? null : UnitOfTime(below, cells[^1]);
        var quoted = text.HeadLines.Skip(Head.LinesAbove).Where(line => line.Contains('"')).ToList();
        char[] separators = Head.Separator == CsvCell.Blanks ? [' ', '\t'] : [Head.Separator];
        QuotesAreText =
            quoted.Count > 0 && !quoted.SelectMany(line => line.Split(separators)).Any(cell => cell.Trim() is ['"', ..]);
    }

    public TableHead Head { get; private set; }

    /// <summary>Where the wanted columns stand.</summary>
    public int[] Columns { get; }

    public int Time { get; }

    /// <summary>The column of the dates that belong to the clock times.</summary>
    public int Date { get; }

    /// <summary>The column of the GPS weeks that the times count from.</summary>
    public int Week { get; }

    /// <summary>The decimal mark of each wanted column, and then of the time.</summary>
    public char[] Marks { get; }

    /// <summary>The unit of the times, where the file shows it.</summary>
    public string? TimeUnit { get; }

    /// <summary>Whether quotation marks stand only inside cells and comments, as in 17" wheels, and so enclose nothing.</summary>
    public bool QuotesAreText { get; }

    public IReadOnlyList<LogNote> Notes => notes;

    /// <summary>A column for a message.</summary>
    public string Describe(int column) =>
        Head.Names[column] is "" ? $"column {column + 1}" : $"column {Quoted.Of(Head.Names[column])}";

    private TableHead FindHead(TableRequest request)
    {
        var options = request.Options;
        List<string> named = [.. request.Columns.Where(column => !column.IsOptional).Select(column => column.Name)
            .Concat([options.TimeColumn, options.WeekColumn]).OfType<string>().Where(name => !NumberText.IsDigits(name))];
        var byNames = named.Count == 0 ? null : TableHead.ByNames(text.HeadLines, named);
        if (byNames is not null && named.Exists(new ColumnNames(byNames.Names).Has))
        {
            var head = HeaderWidth.WithoutSurplus(byNames, text, request.Columns);
            if (head != byNames)
            {
                Note("header_label",
                    $"the header's first cell, {Quoted.Of(byNames.Names[0])}, is a label with no column under it");
            }

            return head;
        }

        var byRows = TableHead.ByRows(text.HeadLines);
        if (text.IsBinary && (byRows is null || named.Count > 0 || byRows.Names.Length < 2))
        {
            throw new InputException($"{text.Path}: is not a text file, nor a workbook; export it as CSV");
        }

        if (byRows is not null && (named.Count == 0 || (named is [LogOptions.DefaultTimeColumn] && !byRows.HasNames)))
        {
            return byRows;
        }

        if (byRows is { HasNames: true })
        {
            return byNames is null || byNames.Names.Length != byRows.Names.Length ? byRows : byNames;
        }

        return byNames is not null && (byRows is null || byNames.LinesAbove <= byRows.LinesAbove)
            ? byNames
            : throw new InputException($"{text.Path}: " + (byRows is null
                ? "has no rows of data"
                : "has no row of column names; give the columns by number, as in --time 1 --output 2"));
    }

    /// <summary>A number is a column's place, unless the header itself uses numbers as names.</summary>
    private int Find(LogColumn column)
    {
        var names = header?.Names == Head.Names ? header : header = new ColumnNames(Head.Names);
        var place = Head.HasNames ? $"{text.Path}:{Head.LinesAbove}" : text.Path;
        if (NumberText.IsDigits(column.Name) && !Array.Exists(Head.Names, name => NumberText.IsDigits(name)))
        {
            if (int.TryParse(column.Name, out var number) && number >= 1 && number <= Head.Names.Length)
            {
                return number - 1;
            }

            return column.IsOptional
                ? Absent
                : throw new InputException($"{place}: no column {column.Name}; they are numbered from 1 to {Head.Names.Length}");
        }

        return column.IsOptional && !names.Has(column.Name) ? Absent : names.IndexOf(column.Name, place);
    }

    private void Note(string kind, string remark) => notes.Add(new LogNote(text.Path, kind, 1, null, remark));

    /// <summary>
    /// A column's own cells decide its mark; failing that the other columns; failing that a semicolon separator.
    /// </summary>
    private static char[] DecimalMarks(List<string>[] cells, char separator)
    {
        var own = Array.ConvertAll(cells, column => Commonest(column.Where(IsNumber).Select(cell => NumberText.MarkOf(cell))));
        var shared = Commonest(own);
        if (shared == NumberText.UnknownMark && separator == ';' && !cells.Any(column => column.Exists(HasPoint)))
        {
            shared = ',';
        }

        return Array.ConvertAll(own, mark => mark == NumberText.UnknownMark ? shared : mark);

        static bool IsNumber(string cell) => NumberText.TryParse(cell, '.', out var value) && double.IsFinite(value);
        static bool HasPoint(string cell) => cell.Contains('.') && IsNumber(cell);
        static char Commonest(IEnumerable<char> marks) =>
            marks.Where(mark => mark != NumberText.UnknownMark).CountBy(mark => mark).OrderBy(pair => -pair.Value)
                .FirstOrDefault().Key;
    }

    private string? UnitOfTime(List<string> below, List<string> cells)
    {
        var times = cells.Select(cell => NumberText.TryParse(cell, Marks[^1], out var time) ? time : double.NaN)
            .Where(double.IsFinite);
        var middle = times.Order().ToList() is { Count: > 0 } sorted ? sorted[sorted.Count / 2] : 0;

        // A row of units may begin with a label, as the header may.
        var units = CsvCell.Split(CsvCell.WithoutCommentMark(below.FirstOrDefault("")), Head.Separator);
        var unit = units.ElementAtOrDefault(Time + (CsvCell.Filled(units) == Head.Names.Length + 1 ? 1 : 0)) ?? "";
        var isUnitRow = !unit.Any(char.IsDigit) && (units.Length >= Head.Names.Length || Head.Separator != CsvCell.Blanks);

        // Racelogic's VBO files are known by the title above their names.
        var isVbo = Head.LinesAbove > 1 && text.HeadLines[Head.LinesAbove - 2].Trim() == "[column names]";
        return TimeUnits.InLabel(isUnitRow ? unit : "") ?? TimeUnits.InLabel(Head.Names[Time]) ??
            (isVbo ? TimeUnits.PackedClock : TimeUnits.OfUnixTime(middle));
    }
}
