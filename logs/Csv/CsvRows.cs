using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using nietras.SeparatedValues;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>One pass over the rows below a header, as cells of text. Blank rows are passed over.</summary>
internal sealed class CsvRows : IDisposable
{
    /// <summary>Is put after a last line that has no line end. Trimming a cell removes it.</summary>
    private const char EndMark = '\u001A';

    private readonly string path;
    private readonly int linesAbove;
    private readonly bool hasBlanks;
    private readonly StreamReader lines;
    private readonly SepReader reader;
    private readonly List<int> filled = [];
    private long nextLine;

    public CsvRows(LogText text, CsvLayout layout, LogTally tally)
    {
        path = text.Path;
        linesAbove = layout.Head.LinesAbove;
        hasBlanks = layout.Head.Separator == CsvCell.Blanks;
        lines = text.Read();
        var titles = linesAbove - (layout.Head.HasNames ? 1 : 0);
        for (var line = 1; line <= linesAbove; line++)
        {
            if (!string.IsNullOrWhiteSpace(lines.ReadLine()) && line <= titles)
            {
                tally.Add(Irregularity.TitleRow, line);
            }
        }

        nextLine = linesAbove + 1;
        try
        {
            reader = CsvCell.Options(layout.Head.Separator, layout.QuotesAreText).From(new MarkedText(lines, hasBlanks));
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
    }

    public long Line { get; private set; }

    /// <summary>The number of cells in the row.</summary>
    public int Count { get; private set; }

    /// <summary>Whether the file ends in this row, without a line end.</summary>
    public bool IsUnfinished => reader.Current.Span is [.., EndMark];

    public ReadOnlySpan<char> Text => reader.Current.Span;

    /// <summary>A trimmed cell; empty for a column that the row does not reach, or that is absent.</summary>
    public ReadOnlySpan<char> this[int column] =>
        (uint)column >= (uint)Count ? [] : CsvCell.Trim(reader.Current[hasBlanks ? filled[column] : column].Span);

    public bool MoveNext()
    {
        do
        {
            try
            {
                if (!reader.MoveNext())
                {
                    return false;
                }
            }
            catch (NotSupportedException)
            {
                throw TooLong();
            }

            Line = nextLine;
            nextLine = linesAbove + (long)reader.Current.LineNumberToExcl;
        }
        while (Text is not [>= '0' and <= '9', ..] && Text.TrimStart(" \t,;|\"\0\u001A") is []);

        FindCells();
        return true;
    }

    public void Dispose()
    {
        reader.Dispose();
        lines.Dispose();
    }

    private InputException TooLong() =>
        InputException.At(path, nextLine, "a row is millions of characters long; is a quotation mark left open?");

    /// <summary>Counts the row's cells, and refuses a stray quotation mark that has swallowed the rows after it.</summary>
    private void FindCells()
    {
        var row = reader.Current;
        for (var i = 0; nextLine - Line > 1 && i < row.ColCount; i++)
        {
            if (row[i].Span.TrimEnd(EndMark).Trim() is var cell and not ['"', .., '"'] && cell.ContainsAny('\n', '\r'))
            {
                throw InputException.At(path, Line, $"a quotation mark in cell {i + 1} is not closed on its line");
            }
        }

        filled.Clear();
        for (var i = 0; hasBlanks && i < row.ColCount; i++)
        {
            if (row[i].Span is not ([] or [EndMark]))
            {
                filled.Add(i);
            }
        }

        Count = hasBlanks ? filled.Count : row.ColCount;
    }

    /// <summary>The text with the end mark, and with spaces for tabs where blanks separate.</summary>
    private sealed class MarkedText(TextReader text, bool hasBlanks) : TextReader
    {
        private char last = '\n';

        public override int Read(Span<char> buffer)
        {
            var count = text.Read(buffer);
            if (count == 0 && !buffer.IsEmpty && last is not ('\n' or '\r' or EndMark))
            {
                buffer[count++] = EndMark;
            }

            if (hasBlanks)
            {
                buffer[..count].Replace('\t', CsvCell.Blanks);
            }

            last = count > 0 ? buffer[count - 1] : last;
            return count;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read()
        {
            var letter = '\0';
            return Read(new Span<char>(ref letter)) == 0 ? -1 : letter;
        }
    }
}
