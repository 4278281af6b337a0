using System.Text;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Time;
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
    private readonly NmeaQuantity[] quantities;
    private readonly LocalFrame frame;

    public NmeaSource(LogText text, IReadOnlyList<string> columns, LogOrigin origin)
    {
        (this.text, this.origin) = (text, origin);
        var names = new ColumnNames([.. Enum.GetNames<NmeaQuantity>().Select(name => name.ToLowerInvariant())]);
        quantities = [.. columns.Select(column => (NmeaQuantity)names.IndexOf(column, $"{text.Path}: is an NMEA log"))];
        if (origin.Frame is null &&
            quantities.Any(quantity => quantity is NmeaQuantity.East or NmeaQuantity.North or NmeaQuantity.Along))
        {
            origin.Frame = frame = FrameOfFirstFix();
            var place = Invariant($"{frame.Latitude:0.#########},{frame.Longitude:0.#########},{frame.Heading:0.##}");
            Notes = [new LogNote(text.Path, "origin", 1, null, $"metres count from the first fix, as with --origin {place}")];
        }

        frame = origin.Frame.GetValueOrDefault();
    }

    public bool AssumesSeconds => false;

    public IReadOnlyList<LogNote> Notes { get; } = [];

    public static bool IsNmea(LogText text) => text.HeadLines.Any(line => Sentence().IsMatch(line));

    // Receivers send speed less often than position, and the rate that counts is that of the wanted columns.
    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly) =>
        Epochs(tally).Where(row => !Array.TrueForAll(row.Values, double.IsNaN));

    private IEnumerable<LogRow> Epochs(LogTally tally)
    {
        var (clock, row) = (new Timestamps(origin), new LogRow(double.NaN, 0, new double[quantities.Length]));
        foreach (var (line, report) in Fixes(tally))
        {
            var time =
                clock.Unwrap(report.Time - NmeaDecoder.SecondsPerDay * Math.Floor(report.Time / NmeaDecoder.SecondsPerDay));
            if (!(Math.Abs(time - row.Time) < 1e-6))
            {
                if (row.Line > 0)
                {
                    yield return row;
                }

                row = row with { Time = time, Line = line };
                Array.Fill(row.Values, double.NaN);
            }

            for (var i = 0; i < quantities.Length; i++)
            {
                row.Values[i] = double.IsNaN(row.Values[i]) ? frame.Of(quantities[i], report) : row.Values[i];
            }
        }

        yield return row.Line > 0 ? row : throw new InputException($"{text.Path}: holds no GGA or RMC sentence with a fix");
    }

    private IEnumerable<(long Line, NmeaReport Report)> Fixes(LogTally tally)
    {
        using var lines = text.Read();
        var (decoder, number) = (new NmeaDecoder(), 0L);
        while (lines.ReadLine() is { } line)
        {
            number++;
            if (line.AsSpan().Trim(" \t\u001A") is [] or ['#', ..])
            {
                continue;
            }

            var outcome = decoder.Decode(Encoding.Latin1.GetBytes(line), out var report);
            if (outcome == Outcome.Accepted && double.IsFinite(report.Time))
            {
                yield return (number, report);
            }
            else if (outcome is not null)
            {
                tally.Add(outcome is Outcome.NoFix or Outcome.Accepted ? Irregularity.NoFix : Irregularity.BadSentence, number);
            }
        }
    }

    /// <summary>Centred on the first fix, and heading where the receiver went from there.</summary>
    private LocalFrame FrameOfFirstFix()
    {
        var (start, farthest) = ((LocalFrame?)null, (East: 0.0, North: 0.0));
        foreach (var (_, fix) in Fixes(new LogTally(text.Path)).Where(fix => double.IsFinite(fix.Report.Latitude)))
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

    [GeneratedRegex(@"\$[A-Z]{2}(GGA|RMC),[^$]*\*[0-9A-Fa-f]{2}")]
    private static partial Regex Sentence();
}
