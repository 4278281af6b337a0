using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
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
    private readonly bool vtgLeads;
    private readonly List<LogNote> notes = [];

    public NmeaSource(LogText text, TableRequest request)
    {
        this.text = text;
        origin = request.Origin;
        var names = new ColumnNames([.. Enum.GetNames<NmeaQuantity>().Select(name => name.ToLowerInvariant())]);
        quantities = [.. request.Columns.Select(Find)];
        if (origin.Frame is null &&
            quantities.Any(quantity => quantity is NmeaQuantity.East or NmeaQuantity.North or NmeaQuantity.Along))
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

    public static bool IsNmea(LogText text) =>
        (text.IsBinary ? Fix().IsMatch(text.Head) : text.HeadLines.Exists(Fix().IsMatch)) ||
        2 * text.HeadLines.Count(AnySentence().IsMatch) > text.HeadLines.Count;

    public bool Has(int column) => quantities[column] is not null;

    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly)
    {
        var (fixes, rows) = (0L, 0L);
        foreach (var row in FixDates.OnClock(Fixes(tally), origin))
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
            var names = string.Join(" or ", quantities.OfType<NmeaQuantity>().Select(name => name.ToString().ToLowerInvariant()));
            var cause = WantsVelocity ? "; speed and course come in RMC and VTG sentences, not in GGA" : "";
            throw new InputException(fixes == 0
                ? $"{text.Path}: holds no GGA or RMC sentence with a fix"
                : $"{text.Path}: none of its {fixes} fixes has a {names}{cause}");
        }
    }

    /// <summary>A row for the sentences of each time of day.</summary>
    private IEnumerable<(LogRow Row, DateOnly? Date)> Fixes(LogTally tally)
    {
        var (row, date) = (new LogRow(double.NaN, 0, new double[quantities.Length]), (DateOnly?)null);
        foreach (var sentence in Sentences.Timed(Sentences.Of(text, tally), vtgLeads))
        {
            if (sentence.TimeOfDay != row.Time || (sentence.Date is not null && date is not null && sentence.Date != date))
            {
                if (row.Line > 0)
                {
                    yield return (row, date);
                }

                (row, date) = (row with { Time = sentence.TimeOfDay, Line = sentence.Line }, null);
                Array.Fill(row.Values, double.NaN);
            }

            date ??= sentence.Date;
            for (var i = 0; i < quantities.Length; i++)
            {
                if (double.IsNaN(row.Values[i]) && quantities[i] is { } quantity)
                {
                    row.Values[i] = frame.Of(quantity, sentence.Report);
                }
            }
        }

        if (row.Line > 0)
        {
            yield return (row, date);
        }
    }

    /// <summary>Centred on the first fix, and heading where the receiver went from there.</summary>
    private LocalFrame FrameOfFirstFix()
    {
        var (start, farthest) = ((LocalFrame?)null, (East: 0.0, North: 0.0));
        var reports = Sentences.Of(text, new LogTally(text.Path)).Where(sentence => sentence.HasFix).Select(fix => fix.Report);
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
