using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>Gathers the sentences of each fix into a sample, stamped in seconds of UTC since 1970.</summary>
internal sealed class NmeaParser : SampleParser
{
    private readonly NmeaDecoder decoder = new();
    private readonly SampleMap map;
    private readonly NmeaQuantity[] quantities;
    private readonly bool[] known;
    private readonly LocalFrame origin;
    private readonly TimeProvider wallClock;
    private readonly bool wholeFixes;
    private double midnight = double.NaN;
    private double fixTime = double.NaN;
    private bool isUndelivered;

    /// <param name="layout">The observer's.</param>
    /// <param name="map">From the names of <see cref="NmeaQuantity"/>.</param>
    /// <param name="origin">Needed for east, north and along.</param>
    /// <param name="wallClock">Tells the date, which GGA lacks; it must be right to within 12 hours.</param>
    /// <param name="wholeFixes">Deliver once per fix, when it is complete or the next begins, and not once per sentence.</param>
    public NmeaParser(ISampleLayout layout, SampleMap map, LocalFrame? origin, TimeProvider wallClock, bool wholeFixes)
        : base(layout.CreateSample())
    {
        (this.map, this.wallClock, this.wholeFixes) = (map, wallClock, wholeFixes);
        var names = string.Join(", ", Enum.GetNames<NmeaQuantity>()).ToLowerInvariant();
        quantities = [.. map.Mappings.Select(mapping => QuantityNamed(mapping.From)
            ?? throw new NodeSetupException($"'{mapping.From}' is no NMEA quantity; there are {names}"))];
        known = new bool[quantities.Length];
        this.origin = origin ?? (quantities.Any(quantity => quantity <= NmeaQuantity.Along)
            ? throw new NodeSetupException("NMEA positions need an origin that the fleet shares, such as origin=57.7831,12.7664")
            : default);
    }

    /// <summary>
    /// Each output takes the quantity of its own name; failing that, one output is along, and two are east and north.
    /// </summary>
    public static IReadOnlyList<Mapping> DefaultMap(IReadOnlyList<string> outputs) =>
    [
        .. outputs.Select((name, index) => new Mapping($"y.{name}", (QuantityNamed(name), outputs.Count) switch
        {
            (not null, _) => name,
            (_, 1) => "along",
            (_, 2) when QuantityNamed(outputs[1 - index]) == NmeaQuantity.Speed => "along",
            (_, 2) => index == 0 ? "east" : "north",
            _ => throw new NodeSetupException("say what each output takes from NMEA, such as y=east,north,speed"),
        })),
    ];

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        if (decoder.Decode(piece, out var report) is not { } outcome)
        {
            return;
        }

        if (outcome != Outcome.Accepted)
        {
            Counters.Count(outcome);
        }

        // A receiver without a fix often still tells the time, and that keeps the sensor clock going.
        if (outcome is Outcome.Accepted or Outcome.NoFix && (double.IsFinite(report.Time) || outcome == Outcome.Accepted))
        {
            Gather(report);
        }
    }

    private static NmeaQuantity? QuantityNamed(string name) =>
        name.All(char.IsAsciiLetter) && Enum.TryParse<NmeaQuantity>(name, ignoreCase: true, out var quantity) ? quantity : null;

    private void Gather(in NmeaReport report)
    {
        if (report.Time != fixTime)
        {
            Flush();
            Current.Clear();
            Array.Clear(known);
            (fixTime, Current.Time, isUndelivered) = (report.Time, Dated(report.Time), wholeFixes);
        }

        for (var mapping = 0; mapping < quantities.Length; mapping++)
        {
            if (!known[mapping] && origin.Of(quantities[mapping], report) is var value && double.IsFinite(value))
            {
                map.Apply(mapping, value, Current);
                known[mapping] = isUndelivered = true;
            }
        }

        if (!wholeFixes || !known.Contains(false))
        {
            Flush();
        }
    }

    private void Flush()
    {
        if (isUndelivered)
        {
            isUndelivered = false;
            Deliver(Current);
        }
    }

    private double Dated(double time)
    {
        if (double.IsNaN(midnight))
        {
            var now = wallClock.UtcSeconds();
            midnight = Math.Round((now - time) / NmeaDecoder.SecondsPerDay) * NmeaDecoder.SecondsPerDay;
        }

        return midnight + time;
    }
}
