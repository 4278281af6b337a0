using System.Globalization;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.Sensors.Can;
using static System.FormattableString;

namespace EmbeddedObserver.Logs.Can;

/// <summary>A CAN log as a table: a row for each frame that holds a wanted signal, and a column for each signal.</summary>
internal sealed class CanSource : ILogSource
{
    private const string BusColumn = "bus";
    private const string SourceColumn = "source";

    private static readonly string[] Addresses = [.. Enumerable.Range(0, 256).Select(address => $"0x{address:X2}")];

    private readonly LogText text;
    private readonly CanFormat format;
    private readonly TableRequest request;
    private readonly CanChannel?[] channels;
    private readonly int busColumn, sourceColumn;
    private readonly double shift;
    private readonly List<LogNote> notes = [];

    public CanSource(LogText text, CanFormat format, TableRequest request)
    {
        this.text = text;
        this.format = format;
        this.request = request;
        if (request.Options.Dbc.Count == 0)
        {
            throw new InputException($"{text.Path}: is a CAN log; name the DBC file that describes its signals with --dbc");
        }

        if (!format.HasTimes)
        {
            throw new InputException($"{text.Path}: its frames have no times; record with candump -l, or -t a");
        }

        (busColumn, sourceColumn) = (PlaceOfText(BusColumn), PlaceOfText(SourceColumn));
        try
        {
            var database =
                CanDatabase.Join([.. request.Options.Dbc.Select(path => DbcReader.Parse(InputFile.ReadText(path), path))]);
            channels =
                [.. request.Columns.Select((column, i) => i == busColumn || i == sourceColumn ? null : Find(database, column))];
        }
        catch (NodeSetupException failure)
        {
            throw new InputException(failure.Message, failure);
        }

        shift = ShiftToFirstTrace();
        var units = channels.Select(channel => channel?.Signals[0]).OfType<CanSignal>().Where(signal => signal.Unit.Length > 0)
            .Select(signal => $"{signal.Name} is in {Quoted.Of(signal.Unit)}").Distinct().Take(12).ToList();
        if (units.Count > 0)
        {
            Note("units", $"by the DBC file, {string.Join(", ", units)}");
        }

        if (format.IsRelative)
        {
            Note("relative_times", "each time is taken to count from the line before");
        }
    }

    public bool IsSparse => true;

    public IReadOnlyList<LogNote> Notes => notes;

    public bool Has(int column) => channels[column] is not null || column == busColumn || column == sourceColumn;

    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly)
    {
        var frame = format.NewParser(request.Origin);
        var senders = new Senders(text.Path, request.Columns, channels, byBus: busColumn >= 0, bySource: sourceColumn >= 0);
        var values = new double[channels.Length];
        var (elapsed, rows) = (0.0, 0L);
        using var lines = text.Lines();
        while (lines.MoveNext())
        {
            var kind = frame.Parse(lines.Current);
            elapsed = double.IsNaN(frame.Time) ? elapsed : format.IsRelative ? Math.Round(elapsed + frame.Time, 9) : frame.Time;
            if (kind == LineKind.Frame && !double.IsNaN(frame.Time))
            {
                if (Decode(frame, values, senders, lines.Number, tally))
                {
                    rows++;
                    yield return new LogRow(elapsed + shift, lines.Number, values);
                }
            }
            else if (kind != LineKind.Other)
            {
                tally.Add(kind == LineKind.ErrorFrame ? Irregularity.ErrorFrame : Irregularity.BadFrame, lines.Number);
            }
        }

        if (rows == 0)
        {
            throw new InputException($"{text.Path}: {senders.WhyNoValues()}");
        }

        senders.Report(tally);
    }

    private bool Decode(FrameParser frame, double[] values, Senders senders, long line, LogTally tally)
    {
        var hasValue = false;
        for (var i = 0; i < channels.Length; i++)
        {
            values[i] = double.NaN;
            if (channels[i] is not { } channel || !senders.Accepts(i, frame))
            {
                continue;
            }

            values[i] = channel.Decode(frame.Data);
            if (!double.IsNaN(values[i]))
            {
                hasValue = true;
                senders.Add(i, frame, line);
                if (request.Columns[i].Kind == CellKind.Text)
                {
                    values[i] = request.Texts.CodeOf(values[i].ToString(CultureInfo.InvariantCulture), line);
                }
            }
            else if (channel.Signals[0].TryReadRaw(frame.Data, out _))
            {
                tally.Add(Irregularity.NotAvailable, line);
            }
            else if (channel.Signals[0].Multiplex is null)
            {
                tally.Add(Irregularity.ShortFrame, line);
            }
        }

        if (hasValue && busColumn >= 0)
        {
            values[busColumn] = request.Texts.CodeOf(frame.Bus, line);
        }

        if (hasValue && sourceColumn >= 0)
        {
            values[sourceColumn] = request.Texts.CodeOf(frame.Id.IsExtended ? Addresses[frame.Id.Source] : "", line);
        }

        return hasValue;
    }

    private int PlaceOfText(string name) => request.Columns.ToList().FindIndex(
        column => column.Kind == CellKind.Text && column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static CanChannel? Find(CanDatabase database, LogColumn column)
    {
        var channel = column.Kind == CellKind.Time ? null : database.Find(column.Name);
        if (channel is not null || column.IsOptional)
        {
            return channel;
        }

        var names = database.Messages.SelectMany(
            message =>
                message.Signals.Select(signal => column.Name.Contains('.') ? $"{message.Name}.{signal.Name}" : signal.Name));
        var others = column.Kind == CellKind.Text ? $"; frames are also told apart by '{BusColumn}' and '{SourceColumn}'" : "";
        var suggestion = new ColumnNames([.. names]).Suggestion(column.Name, "signals");
        throw new InputException($"{database.Source}: no signal '{column.Name}'; {suggestion}{others}");
    }

    /// <summary>Traces count from their own starts, so the dates in their headers put them on one clock.</summary>
    private double ShiftToFirstTrace()
    {
        if (format.Start is not { } start)
        {
            return 0;
        }

        var first = request.Origin.Measurement ??= (text.Path, start);
        var seconds = (start - first.Start).TotalSeconds;
        if (seconds != 0)
        {
            Note(
                "trace_start", Invariant($"by its header it starts {seconds} s after {first.Path}; its times are moved by that"));
        }

        return seconds;
    }

    private void Note(string kind, string remark) => notes.Add(new LogNote(text.Path, kind, 1, null, remark));
}
