namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>
/// Learns which sentences a receiver sends, and how often, so that a fix waits for those that are coming and for no others.
/// </summary>
internal sealed class SentenceSchedule
{
    /// <summary>The port may have opened in the middle of the first fix, so only the second shows all sentences.</summary>
    private const int FixesToLearn = 2;

    /// <summary>A sentence that fails to come so often in a row has been switched off.</summary>
    private const int MostMisses = 3;

    private const double Tolerance = 0.004;

    private readonly Sightings[] sightings = [.. Enum.GetValues<NmeaSentence>().Select(_ => new Sightings())];
    private long fixes;
    private double time = double.NaN;
    private double timeBefore = double.NaN;

    public void BeginFix(double fixTime)
    {
        fixes++;
        timeBefore = time;
        time = fixTime;
    }

    public void Saw(NmeaSentence sentence)
    {
        var seen = sightings[(int)sentence];
        if (time != seen.Last)
        {
            seen.IntervalBefore = seen.Interval;
            seen.Interval = time > seen.Last ? time - seen.Last : double.NaN;
            seen.Last = time;
        }
    }

    /// <summary>Whether the current fix should have this sentence.</summary>
    public bool Expects(NmeaSentence sentence) => double.IsFinite(time) && (fixes <= FixesToLearn || IsDue(sentence));

    /// <summary>The same, by what has been seen alone.</summary>
    public bool IsDue(NmeaSentence sentence)
    {
        // A lost sentence lengthens one interval, so the shorter of two is the period. Until there is one, a second is likeliest.
        var seen = sightings[(int)sentence];
        var period = double.MinNumber(seen.Interval, seen.IntervalBefore);
        var likelyPeriod = double.IsNaN(period) ? 1 : period;
        var periods = Math.Round((time - seen.Last) / likelyPeriod);
        if (periods is >= 1 and <= MostMisses && Math.Abs(time - seen.Last - periods * likelyPeriod) < Tolerance)
        {
            return true;
        }

        // After a gap, or with an uneven rate, a sentence that came with the fix before is expected unless it is a rarer one.
        return seen.Last == timeBefore && !(period > 1.5 * (time - timeBefore));
    }

    private sealed class Sightings
    {
        public double Last { get; set; } = double.NaN;

        public double Interval { get; set; } = double.NaN;

        public double IntervalBefore { get; set; } = double.NaN;
    }
}
