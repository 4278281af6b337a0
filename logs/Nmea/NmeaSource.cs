using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors.Nmea;
using static System.FormattableString;

namespace EmbeddedObserver.Logs.Nmea;

/// <summary>A GNSS receiver's log as a table: a row per fix, and a column for each <see cref="NmeaQuantity"/>.</summary>
internal sealed partial class NmeaSource : ILogSource
{
    /// <summary>The metres after which the direction of travel is clear of the noise.</summary>
    private const double Baseline = 100;

    private readonly LogText text;
    private readonly LogOrigin origin;
    private readonly NmeaQuantity?[] quantities;
    private readonly LocalFrame frame;
    private readonly FixQuality leastQuality;
    private readonly bool vtgLeads;
    private readonly List<LogNote> notes = [];

    public NmeaSource(LogText text, TableRequest request)
    {
        this.text = text;
        origin = request.Origin;
        leastQuality = QualityNamed(request.Options.MinQuality);
        var names = new ColumnNames(NmeaQuantities.Names);
        quantities = [.. request.Columns.Select(Find)];
        if (origin.Frame is null && quantities.OfType<NmeaQuantity>().Any(NmeaQuantities.NeedsFrame))
        {
            origin.Frame = frame = FrameOfFirstFix();
            var place = Invariant($"{frame.Latitude:0.#########},{frame.Longitude:0.#########},{frame.Heading:0.##}");
            notes.Add(new LogNote(text.Path, "origin", 1, null, $"metres count from the first fix, as with --origin {place}"));
        }

        frame = origin.Frame.GetValueOrDefault();
        vtgLeads = WantsVelocity && Sentences.VtgLeads(text);
        if (vtgLeads)
        {
            notes.Add(new LogNote(text.Path, "vtg_first", 1, null, "each VTG is taken to belong to the fix that follows it"));
        }

        NmeaQuantity? Find(LogColumn column)
        {
            if (column.IsOptional && (column.Kind != CellKind.Number || !names.Has(column.Name)))
            {
                return null;
            }

            return column.Kind == CellKind.Number
                ? (NmeaQuantity)names.IndexOf(column.Name, $"{text.Path}: is an NMEA log")
                : throw new InputException($"{text.Path}: is the NMEA log of one receiver, and has no column '{column.Name}'");
        }
    }

    public IReadOnlyList<LogNote> Notes => notes;

    private bool WantsVelocity => quantities.Any(quantity => quantity is NmeaQuantity.Speed or NmeaQuantity.Course);

    /// <summary>Sentences without a GGA or RMC among them can still be read as a table, with its columns by number.</summary>
    public static bool IsNmea(LogText text, IReadOnlyList<LogColumn> columns) =>
        (text.IsBinary ? Fix().IsMatch(text.Head) : text.HeadLines.Exists(Fix().IsMatch)) ||
        (2 * text.HeadLines.Count(AnySentence().IsMatch) > text.HeadLines.Count &&
            columns.Any(column => NmeaQuantities.Names.Contains(column.Name, StringComparer.OrdinalIgnoreCase)));

    public bool Has(int column) => quantities[column] is not null;

    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly)
    {
        var (fixes, rows) = (0L, 0L);
        foreach (var row in FixDates.OnClock(FixRows(tally), origin))
        {
            // Receivers send speed less often than position, and the rate that counts is that of the wanted columns.
            fixes++;
            if (!Array.TrueForAll(row.Values, double.IsNaN))
            {
                rows++;
                yield return row;
            }
        }

        if (rows == 0)
        {
            var names = string.Join(" or ", quantities.OfType<NmeaQuantity>().Select(name => NmeaQuantities.Names[(int)name]));
            var cause = WantsVelocity
                ? "; speed and course come in RMC and VTG sentences, not in GGA"
                : "; height and accuracy need GGA or GST sentences";
            throw new InputException(fixes == 0
                ? $"{text.Path}: holds no GGA or RMC sentence with a fix of quality {leastQuality.Name()} or better"
                : $"{text.Path}: none of its {fixes} fixes has a {names}{cause}");
        }
    }

    private FixQuality QualityNamed(string? name)
    {
        var index = LogOptions.Qualities.ToList().IndexOf(name?.Trim().ToLowerInvariant() ?? FixQuality.Single.Name());
        return index >= 0 ? FixQualities.Choices[index].Value : throw new InputException(
            $"{text.Path}: '{name}' is no fix quality; there are {string.Join(", ", LogOptions.Qualities)}");
    }

    private IEnumerable<(LogRow Row, DateOnly? Date)> FixRows(LogTally tally)
    {
        var values = new double[quantities.Length];
        foreach (var (line, report, date) in Fixes(tally))
        {
            for (var i = 0; i < quantities.Length; i++)
            {
                values[i] = quantities[i] is { } quantity ? frame.Of(quantity, report) : double.NaN;
            }

            yield return (new LogRow(report.Time, line, values), date);
        }
    }

    /// <summary>The usable fixes, each joined from the sentences of one time of day.</summary>
    private IEnumerable<(long Line, NmeaReport Report, DateOnly? Date)> Fixes(LogTally tally)
    {
        var fix = new NmeaFix(leastQuality);
        var line = 0L;
        DateOnly? date = null;
        foreach (var sentence in Sentences.Timed(Sentences.Of(text, tally, leastQuality), vtgLeads))
        {
            var isOtherDay = sentence.Date is not null && date is not null && sentence.Date != date;
            if (!sentence.IsGst && (sentence.TimeOfDay != fix.Time || isOtherDay))
            {
                if (IsUsable())
                {
                    yield return (line, fix.Report, date);
                }

                fix.Begin(sentence.TimeOfDay);
                line = 0;
                date = null;
            }

            line = line == 0 && sentence.HasFix ? sentence.Line : line;
            date ??= sentence.Date;
            fix.Add(sentence.HasFix ? Outcome.Accepted : Outcome.NoFix, sentence.Report);
        }

        if (IsUsable())
        {
            yield return (line, fix.Report, date);
        }

        // A GGA that is refused has been counted already.
        bool IsUsable()
        {
            if (line > 0 && !fix.IsUsable && !fix.Has(NmeaSentence.Gga))
            {
                tally.Add(Irregularity.PoorFix, line);
            }

            return line > 0 && fix.IsUsable;
        }
    }

    /// <summary>Centred on the first fix, and heading where the receiver went from there.</summary>
    private LocalFrame FrameOfFirstFix()
    {
        var (start, farthest) = ((LocalFrame?)null, (East: 0.0, North: 0.0));
        var reports = Fixes(new LogTally(text.Path)).Select(fix => fix.Report);
        foreach (var fix in reports.Where(report => double.IsFinite(report.Latitude)))
        {
            start ??= new LocalFrame(Math.Round(fix.Latitude, 9), Math.Round(fix.Longitude, 9));
            var place = start.Value.Project(fix.Latitude, fix.Longitude);
            farthest = double.Hypot(place.East, place.North) > double.Hypot(farthest.East, farthest.North) ? place : farthest;
            if (double.Hypot(farthest.East, farthest.North) > Baseline)
            {
                break;
            }
        }

        var heading = (180 * double.Atan2Pi(farthest.East, farthest.North) + 360) % 360;
        return start.GetValueOrDefault() with { Heading = Math.Round(heading, 2) };
    }

    [GeneratedRegex(@"\$[A-Z]{2}(GGA|RMC),[^$\r\n]{0,200}\*[0-9A-Fa-f]{2}")]
    private static partial Regex Fix();

    [GeneratedRegex(@"^\$[A-Z]{2}[A-Z0-9]{2,8},")]
    private static partial Regex AnySentence();
}
