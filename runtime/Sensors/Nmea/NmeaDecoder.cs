using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>Decodes the GGA, RMC, VTG and GST sentences of NMEA 0183 from any talker, without allocating.</summary>
/// <param name="leastQuality">A GGA below it is no fix. RMC and VTG are less exact about it: see <see cref="NmeaFix"/>.</param>
internal sealed class NmeaDecoder(FixQuality leastQuality = FixQuality.Single)
{
    public const double SecondsPerDay = 86_400;

    private const double MetresPerSecondPerKnot = 1852.0 / 3600;

    private double time = double.NaN;

    // The day is judged against the last time that its predecessor bore out, so that one wild time cannot change it.
    private double trustedTime = double.NaN;

    /// <returns>
    /// Accepted; NoFix, with the time and quality alone; Corrupt for a wrong or absent checksum; Malformed for a line that is no
    /// sentence or has an impossible field; or null for a sound sentence that measures nothing, of which only GST has a report.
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
        var decoded = address.Length != 5 || address[0] == 'P' ? report
            : address.EndsWith("GGA"u8) ? Gga(ref fields)
            : address.EndsWith("RMC"u8) ? Rmc(ref fields)
            : address.EndsWith("VTG"u8) ? Vtg(ref fields)
            : address.EndsWith("GST"u8) ? Gst(ref fields)
            : report;
        if (fields.IsMalformed)
        {
            return Outcome.Malformed;
        }

        if (decoded.Sentence is NmeaSentence.Other or NmeaSentence.Gst)
        {
            report = decoded with { Time = OnTrustedDay(decoded.Time) };
            return null;
        }

        var at = decoded.Sentence == NmeaSentence.Vtg ? time : Advance(decoded.Time);
        var least = decoded.Sentence == NmeaSentence.Gga || leastQuality < FixQuality.Single ? leastQuality : FixQuality.Single;
        if (decoded.Quality < least)
        {
            report = new NmeaReport(at) { Sentence = decoded.Sentence, Quality = decoded.Quality };
            return Outcome.NoFix;
        }

        report = decoded with { Time = at };
        return Outcome.Accepted;
    }

    private static NmeaReport Gga(scoped ref Fields fields)
    {
        var report = new NmeaReport(fields.TimeOfDay(1), fields.Angle(2, "NS"u8, 90), fields.Angle(4, "EW"u8, 180));
        var quality = FixQualities.OfGga(fields.Number(6));
        var satellites = fields.Optional(7);
        return report with
        {
            Sentence = NmeaSentence.Gga,
            Quality = HasPosition(report) && (satellites != 0 || quality == FixQuality.Simulated) ? quality : FixQuality.None,
            Hdop = fields.Positive(8),
            Height = fields.Optional(9),
        };
    }

    private static NmeaReport Rmc(scoped ref Fields fields)
    {
        var report = new NmeaReport(
            fields.TimeOfDay(1), fields.Angle(3, "NS"u8, 90), fields.Angle(5, "EW"u8, 180),
            fields.Number(7) * MetresPerSecondPerKnot,
            fields.Number(8));
        var isValid = fields[2] is [(byte)'A'] && HasPosition(report);
        return report with { Sentence = NmeaSentence.Rmc, Quality = isValid ? FixQualities.OfMode(fields[12]) : FixQuality.None };
    }

    // The old form has four numbers and no unit letters between them.
    private static NmeaReport Vtg(scoped ref Fields fields)
    {
        var (knots, kilometresPerHour) = fields.Count <= 5
            ? (fields.Number(3), fields.Number(4))
            : (fields.Number(5), fields.Number(7));
        var speed = double.IsFinite(knots) ? knots * MetresPerSecondPerKnot : kilometresPerHour / 3.6;
        return new NmeaReport(double.NaN, Speed: speed, Course: fields.Number(1))
        {
            Sentence = NmeaSentence.Vtg,
            Quality = double.IsFinite(speed) ? FixQualities.OfMode(fields[9]) : FixQuality.None,
        };
    }

    // Receivers fill in the error ellipse, the errors of latitude and longitude, or both.
    private static NmeaReport Gst(scoped ref Fields fields)
    {
        var ellipse = FixAccuracy.OfEllipse(fields.Positive(3), fields.Positive(4), fields.Optional(5));
        var stated = new FixAccuracy(
            East: fields.Positive(7), North: fields.Positive(6), Height: fields.Positive(8), ellipse.Correlation);
        return new NmeaReport(fields.TimeOfDay(1)) { Sentence = NmeaSentence.Gst, Accuracy = stated.Or(ellipse) };
    }

    // Some receivers print zeros until they know where they are.
    private static bool HasPosition(in NmeaReport report) =>
        double.IsFinite(report.Latitude + report.Longitude) && (report.Latitude != 0 || report.Longitude != 0);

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

    private double OnTrustedDay(double timeOfDay)
    {
        var days = double.IsNaN(trustedTime) ? 0 : Math.Round((trustedTime - timeOfDay) / SecondsPerDay);
        return timeOfDay + days * SecondsPerDay;
    }

    private double Advance(double timeOfDay)
    {
        var next = OnTrustedDay(timeOfDay);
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

        /// <summary>A number that the sentence can do without: NaN when it cannot be read.</summary>
        public readonly double Optional(int index) =>
            double.TryParse(this[index], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e9
                ? value
                : double.NaN;

        /// <summary>The same for an accuracy, where 0 stands for unknown.</summary>
        public readonly double Positive(int index) => Optional(index) is var value and > 0 ? value : double.NaN;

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
