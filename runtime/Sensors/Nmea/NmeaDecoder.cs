using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>What one sentence says. NaN stands for what it does not carry.</summary>
/// <param name="Time">
/// Seconds since the first midnight UTC; it runs on past 86,400. VTG takes that of the sentence before.
/// </param>
/// <param name="Latitude">Degrees north.</param>
/// <param name="Longitude">Degrees east.</param>
/// <param name="Speed">Over ground, in m/s.</param>
/// <param name="Course">Degrees clockwise from true north.</param>
internal readonly record struct NmeaReport(
    double Time, double Latitude = double.NaN, double Longitude = double.NaN, double Speed = double.NaN,
    double Course = double.NaN);

/// <summary>Decodes the GGA, RMC and VTG sentences of NMEA 0183 from any talker, without allocating.</summary>
internal sealed class NmeaDecoder
{
    public const double SecondsPerDay = 86_400;

    private const double MetresPerSecondPerKnot = 1852.0 / 3600;

    private double time = double.NaN;

    // The day is judged against the last time that its predecessor bore out, so that one wild time cannot change it.
    private double trustedTime = double.NaN;

    /// <returns>
    /// Accepted; NoFix, with the time alone; Corrupt for a wrong or absent checksum; Malformed for a line that is no sentence
    /// or has an impossible field; or null for a sound sentence of another kind.
    /// </returns>
    public Outcome? Decode(ReadOnlySpan<byte> line, out NmeaReport report)
    {
        report = new NmeaReport(double.NaN);
        var start = line.LastIndexOf((byte)'$');
        if (start < 0)
        {
            return Outcome.Malformed;
        }

        if (!TryChecksum(line[(start + 1)..], out var body))
        {
            return Outcome.Corrupt;
        }

        var fields = new Fields(body);
        var address = fields[0];
        var outcome = address.Length != 5 || address[0] == 'P' ? (Outcome?)null
            : address.EndsWith("GGA"u8) ? Gga(ref fields, out report)
            : address.EndsWith("RMC"u8) ? Rmc(ref fields, out report)
            : address.EndsWith("VTG"u8) ? Vtg(ref fields, out report)
            : null;
        if (fields.IsMalformed)
        {
            report = new NmeaReport(double.NaN);
            return Outcome.Malformed;
        }

        if (outcome is not null)
        {
            report = outcome == Outcome.NoFix ? new NmeaReport(report.Time) : report;
            report = report with { Time = address.EndsWith("VTG"u8) ? time : Advance(report.Time) };
        }

        return outcome;
    }

    // Quality 0 is no fix, 6 is dead reckoning and 7 is entered by hand: none of them is a measurement.
    private static Outcome Gga(scoped ref Fields fields, out NmeaReport report)
    {
        report = new NmeaReport(fields.TimeOfDay(1), fields.Angle(2, "NS"u8, 90), fields.Angle(4, "EW"u8, 180));
        return fields.Number(6) is > 0 and not (6 or 7) && double.IsFinite(report.Latitude + report.Longitude)
            ? Outcome.Accepted
            : Outcome.NoFix;
    }

    private static Outcome Rmc(scoped ref Fields fields, out NmeaReport report)
    {
        report = new NmeaReport(
            fields.TimeOfDay(1), fields.Angle(3, "NS"u8, 90), fields.Angle(5, "EW"u8, 180),
            fields.Number(7) * MetresPerSecondPerKnot,
            fields.Number(8));
        return fields[2] is [(byte)'A'] && IsMeasured(fields[12]) && double.IsFinite(report.Latitude + report.Longitude)
            ? Outcome.Accepted
            : Outcome.NoFix;
    }

    // The old form has four numbers and no unit letters between them.
    private static Outcome Vtg(scoped ref Fields fields, out NmeaReport report)
    {
        var (knots, kilometresPerHour) = fields.Count <= 5
            ? (fields.Number(3), fields.Number(4))
            : (fields.Number(5), fields.Number(7));
        var speed = double.IsFinite(knots) ? knots * MetresPerSecondPerKnot : kilometresPerHour / 3.6;
        report = new NmeaReport(double.NaN, Speed: speed, Course: fields.Number(1));
        return IsMeasured(fields[9]) && double.IsFinite(speed) ? Outcome.Accepted : Outcome.NoFix;
    }

    private static bool IsMeasured(ReadOnlySpan<byte> mode) => mode is not [(byte)'N' or (byte)'E' or (byte)'M'];

    private static bool TryChecksum(ReadOnlySpan<byte> sentence, out ReadOnlySpan<byte> body)
    {
        var star = sentence.IndexOf((byte)'*');
        body = sentence[..Math.Max(star, 0)];
        var sum = 0;
        foreach (var value in body)
        {
            sum ^= value;
        }

        return star >= 0 && sentence.Length >= star + 3
            && byte.TryParse(sentence.Slice(star + 1, 2), NumberStyles.AllowHexSpecifier, null, out var stated) && stated == sum;
    }

    private double Advance(double timeOfDay)
    {
        var days = double.IsNaN(trustedTime) ? 0 : Math.Round((trustedTime - timeOfDay) / SecondsPerDay);
        var next = timeOfDay + days * SecondsPerDay;
        if (double.IsNaN(trustedTime) || Math.Abs(next - time) is > 0 and < 3600)
        {
            trustedTime = next;
        }

        return time = next;
    }

    private ref struct Fields(ReadOnlySpan<byte> body)
    {
        private readonly ReadOnlySpan<byte> body = body;

        public bool IsMalformed { get; private set; }

        public readonly int Count => body.Count((byte)',') + 1;

        /// <summary>Empty past the last field.</summary>
        public readonly ReadOnlySpan<byte> this[int index]
        {
            get
            {
                foreach (var range in body.Split((byte)','))
                {
                    if (index-- == 0)
                    {
                        return body[range];
                    }
                }

                return [];
            }
        }

        public double Number(int index) => this[index].IsEmpty ? double.NaN : Checked(
            double.TryParse(this[index], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value), value);

        /// <summary>From hhmmss.ss; second 60 is a leap second.</summary>
        public double TimeOfDay(int index)
        {
            var value = Number(index);
            var (hours, minutes, seconds) = (Math.Floor(value / 10_000), Math.Floor(value / 100) % 100, value % 100);
            return double.IsNaN(value)
                ? value
                : Checked(hours < 24 && minutes < 60 && seconds < 61, Math.Round(3600 * hours + 60 * minutes + seconds, 6));
        }

        /// <summary>From dddmm.mm and the hemisphere's letter in the next field.</summary>
        public double Angle(int index, ReadOnlySpan<byte> hemispheres, double limit)
        {
            var value = Number(index);
            var degrees = Math.Floor(value / 100) + value % 100 / 60;
            var side = this[index + 1] is [var letter] ? hemispheres.IndexOf(letter) : -1;
            return double.IsNaN(value)
                ? value
                : Checked(side >= 0 && value % 100 < 60 && degrees <= limit, side == 0 ? degrees : -degrees);
        }

        private double Checked(bool isSound, double value)
        {
            IsMalformed |= !isSound;
            return isSound ? value : double.NaN;
        }
    }
}
