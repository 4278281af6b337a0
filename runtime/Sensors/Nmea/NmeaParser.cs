using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>When a fix becomes a sample.</summary>
internal enum NmeaDelivery
{
    /// <summary>With each sentence that adds a value, for an observer that merges the samples of one time.</summary>
    EachSentence,

    /// <summary>Once, when it has every value or the next fix begins.</summary>
    WhenComplete,

    /// <summary>Once, as soon as the receiver has sent what it usually sends for it.</summary>
    WhenSent,
}

/// <summary>Gathers the sentences of each fix into a sample, stamped in seconds of UTC since 1970.</summary>
internal sealed class NmeaParser : SampleParser
{
    /// <summary>After so many reads in a row have timed out, no more of a fix is coming.</summary>
    private const int QuietReads = 4;

    /// <summary>So many fixes in a row without a measurement are a problem.</summary>
    private const int FixesToReport = 5;

    private readonly SentenceSchedule schedule = new();
    private readonly VtgOrder vtgOrder = new();
    private readonly NmeaDecoder decoder;
    private readonly NmeaFix fix;
    private readonly FixCalendar calendar;
    private readonly SampleMap map;
    private readonly NmeaQuantity[] quantities;
    private readonly bool wantsAccuracy;
    private readonly LocalFrame origin;
    private readonly TimeProvider wallClock;
    private readonly NmeaDelivery delivery;
    private readonly FixQuality leastQuality;
    private FixQuality refusedQuality;
    private long refusedFixes;
    private (Outcome Outcome, NmeaReport Report)? heldVtg;
    private double fixTime = double.NaN;
    private int deliveredValues;
    private bool isOpen;
    private int idleReads;

    /// <param name="layout">The observer's.</param>
    /// <param name="map">From <see cref="NmeaQuantities.Names"/>.</param>
    /// <param name="origin">Needed for east, north and along.</param>
    /// <param name="wallClock">Tells the date, which GGA lacks; it must be right to within 12 hours.</param>
    /// <param name="delivery">When a fix is handed on.</param>
    /// <param name="leastQuality">A worse fix gives its time alone.</param>
    public NmeaParser(
        ISampleLayout layout, SampleMap map, LocalFrame? origin, TimeProvider wallClock, NmeaDelivery delivery,
        FixQuality leastQuality = FixQuality.Single)
        : base(layout.CreateSample())
    {
        this.map = map;
        this.wallClock = wallClock;
        this.delivery = delivery;
        this.leastQuality = leastQuality;
        decoder = new NmeaDecoder(leastQuality);
        fix = new NmeaFix(leastQuality);
        calendar = new FixCalendar(wallClock);
        quantities = [.. map.Mappings.Select(mapping => NmeaQuantities.Named(mapping.From) ?? throw mapping.Error(
            $"'{mapping.From}' is no NMEA quantity; there are {string.Join(", ", NmeaQuantities.Names)}"))];
        wantsAccuracy = quantities.Any(NmeaQuantities.IsStd);
        if (origin is null && quantities.Any(NmeaQuantities.NeedsFrame))
        {
            throw new NodeSetupException("NMEA positions need an origin that the fleet shares, such as origin=57.7831,12.7664");
        }

        this.origin = origin.GetValueOrDefault();
    }

    public override string? Problem => refusedFixes < FixesToReport ? null
        : refusedQuality == FixQuality.None ? "the receiver has no fix"
        : $"its fixes are of quality {refusedQuality.Name()}, and min_quality is {leastQuality.Name()}";

    /// <summary>
    /// Each output takes the quantity of its own name; failing that, one output is along, and two are east and north.
    /// </summary>
    public static IReadOnlyList<Mapping> DefaultMap(IReadOnlyList<string> outputs) =>
    [
        .. outputs.Select((name, index) => new Mapping($"y.{name}", (NmeaQuantities.Named(name), outputs.Count) switch
        {
            (not null, _) => name,
            (_, 1) => "along",
            (_, 2) when NmeaQuantities.Named(outputs[1 - index]) == NmeaQuantity.Speed => "along",
            (_, 2) => index == 0 ? "east" : "north",
            _ => throw new NodeSetupException("say what each output takes from NMEA, such as y=east,north,speed"),
        })),
    ];

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        idleReads = 0;
        vtgOrder.SawLine(wallClock.GetTimestamp() / (double)wallClock.TimestampFrequency);
        var outcome = decoder.Decode(piece, out var report);
        if (outcome is { } refusal and not Outcome.Accepted)
        {
            Counters.Count(refusal);
        }

        switch (report.Sentence)
        {
            case NmeaSentence.Gga or NmeaSentence.Rmc:
                TakeTimed(outcome, report);
                break;
            case NmeaSentence.Vtg:
                TakeVtg(outcome!.Value, report);
                break;
            case NmeaSentence.Gst:
                Add(outcome, report);
                break;
        }

        DeliverIfReady();
    }

    public override void Idle()
    {
        if (idleReads < QuietReads && ++idleReads == QuietReads)
        {
            ReleaseUntimedVtg();
            DeliverIfReady();
        }
    }

    private void TakeTimed(Outcome? outcome, in NmeaReport report)
    {
        vtgOrder.SawTimedSentence(report.Time - fix.Time);
        var isSameFix = report.Time == fix.Time;
        var vtg = heldVtg;
        heldVtg = null;
        if (!isSameFix)
        {
            Begin(report.Time);
        }

        // Where RMC tells the speed with its time, nothing rests on a guess about VTG.
        if (vtg is { } held && (isSameFix || (vtgOrder.Leads && !schedule.IsDue(NmeaSentence.Rmc))))
        {
            Add(held.Outcome, held.Report);
        }

        Add(outcome, report);
    }

    private void TakeVtg(Outcome outcome, in NmeaReport report)
    {
        vtgOrder.SawVtg();
        var isUntimed = ReleaseUntimedVtg();
        heldVtg = (outcome, report);
        if (isUntimed)
        {
            ReleaseUntimedVtg();
        }
        else if (!vtgOrder.Leads)
        {
            heldVtg = null;
            Add(outcome, report);
        }
    }

    /// <summary>A speed log sends VTG alone, and each is a sample without a time.</summary>
    /// <returns>Whether the source is of that kind.</returns>
    private bool ReleaseUntimedVtg()
    {
        if (double.IsFinite(fix.Time))
        {
            return false;
        }

        if (heldVtg is { } held)
        {
            heldVtg = null;
            Begin(double.NaN);
            Add(held.Outcome, held.Report);
        }

        return fix.Has(NmeaSentence.Vtg) && !fix.Has(NmeaSentence.Gga) && !fix.Has(NmeaSentence.Rmc);
    }

    private void Begin(double time)
    {
        Flush();
        refusedQuality = fix.Quality;
        refusedFixes = fix.IsUsable ? 0 : refusedFixes + 1;
        fix.Begin(time);
        fixTime = calendar.Date(time);
        deliveredValues = 0;
        isOpen = true;
        if (double.IsFinite(time))
        {
            schedule.BeginFix(time);
        }

        if (fix.Has(NmeaSentence.Gst))
        {
            schedule.Saw(NmeaSentence.Gst);
        }
    }

    private void Add(Outcome? outcome, in NmeaReport report)
    {
        fix.Add(outcome, report);
        if (fix.Has(report.Sentence))
        {
            schedule.Saw(report.Sentence);
        }
    }

    private void DeliverIfReady()
    {
        // GGA may overrule an RMC that came before it.
        if (!isOpen || IsComing(NmeaSentence.Gga) || (wantsAccuracy && IsComing(NmeaSentence.Gst)))
        {
            return;
        }

        var awaitsValues = delivery switch
        {
            NmeaDelivery.WhenComplete => LacksValue(),
            NmeaDelivery.WhenSent =>
                LacksValue() && (IsComing(NmeaSentence.Rmc) || (!vtgOrder.Leads && IsComing(NmeaSentence.Vtg))),
            _ => false,
        };
        if (!awaitsValues)
        {
            Flush();
        }
    }

    private bool IsComing(NmeaSentence sentence) =>
        idleReads < QuietReads && double.IsFinite(fix.Time) && !fix.Has(sentence) && schedule.Expects(sentence);

    private bool LacksValue()
    {
        var report = fix.Report;
        foreach (var quantity in quantities)
        {
            if (!quantity.IsStd() && double.IsNaN(origin.Of(quantity, report)))
            {
                return true;
            }
        }

        return false;
    }

    private void Flush()
    {
        if (!isOpen)
        {
            return;
        }

        Current.Clear();
        Current.Time = fixTime;
        var report = fix.Report;
        var values = 0;
        for (var mapping = 0; mapping < quantities.Length; mapping++)
        {
            var value = origin.Of(quantities[mapping], report);
            if (double.IsFinite(value))
            {
                map.Apply(mapping, value, Current);
                values++;
            }
        }

        // A receiver without a fix often still tells the time, and that keeps the sensor clock going.
        isOpen = delivery == NmeaDelivery.EachSentence;
        if (values > deliveredValues || (!isOpen && double.IsFinite(fixTime)))
        {
            deliveredValues = values;
            Deliver(Current);
        }
    }
}
