using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>
/// Joins the sentences of one fix after another. The first to give a value wins. GGA decides the quality of the whole fix, since
/// RMC's mode letter may hide RTK, a simulation or a lack of satellites. Nothing allocates.
/// </summary>
internal sealed class NmeaFix(FixQuality leastQuality = FixQuality.Single)
{
    /// <summary>For how many seconds a GGA's quality and a GST's accuracy serve the fixes that lack their own.</summary>
    private const double CarrySeconds = 2;

    private static readonly NmeaReport Nothing = new(double.NaN);

    private NmeaReport values = Nothing;
    private NmeaReport gga = Nothing;
    private NmeaReport gst = Nothing;
    private NmeaReport gstOfOtherTime = Nothing;
    private FixQuality qualityAtGst;
    private int sentences;

    public double Time => values.Time;

    /// <summary>By the last GGA, or by RMC or VTG where there has been none of late.</summary>
    public FixQuality Quality => Has(NmeaSentence.Gga) || IsRecent(gga) ? gga.Quality : values.Quality;

    public bool IsUsable => Quality >= leastQuality;

    /// <summary>All that is known so far; the time alone when the quality is too low.</summary>
    public NmeaReport Report => IsUsable ? values with { Quality = Quality, Accuracy = Accuracy } : new NmeaReport(Time);

    private bool GstApplies => Has(NmeaSentence.Gst) || (IsRecent(gst) && qualityAtGst == Quality);

    private FixAccuracy Accuracy
    {
        get
        {
            if (double.IsNaN(values.Latitude))
            {
                return FixAccuracy.Unknown;
            }

            var hdop = Has(NmeaSentence.Gga) || IsRecent(gga) ? gga.Hdop : double.NaN;
            var typical = FixAccuracy.Typical(Quality, hdop);
            var accuracy = GstApplies ? gst.Accuracy.Or(typical) : typical;
            return double.IsNaN(values.Height) ? accuracy with { Height = double.NaN } : accuracy;
        }
    }

    public bool Has(NmeaSentence sentence) => (sentences & (1 << (int)sentence)) != 0;

    /// <summary>Starts the next fix. Only the time of day counts.</summary>
    public void Begin(double time)
    {
        gst = GstApplies ? gst : Nothing;
        qualityAtGst = Quality;
        values = new NmeaReport(time);
        sentences = 0;
        if (IsRecent(gstOfOtherTime))
        {
            gst = gstOfOtherTime;
            sentences = IsOfThisFix(gst) ? 1 << (int)NmeaSentence.Gst : 0;
        }

        gstOfOtherTime = Nothing;
    }

    /// <summary>Takes what <see cref="NmeaDecoder"/> made of a sentence of this fix, or of any GST.</summary>
    public void Add(Outcome? outcome, in NmeaReport report)
    {
        switch (report.Sentence)
        {
            case NmeaSentence.Gst when !IsOfThisFix(report):
                gstOfOtherTime = report;
                return;
            case NmeaSentence.Gst:
                gst = report;
                break;

            // A receiver may send a GGA for each constellation, and not all of them need have a fix.
            case NmeaSentence.Gga when !Has(NmeaSentence.Gga) || !IsUsable:
                gga = report with { Time = Time };
                break;
        }

        sentences |= 1 << (int)report.Sentence;
        if (outcome == Outcome.Accepted)
        {
            values = values with
            {
                Latitude = First(values.Latitude, report.Latitude),
                Longitude = First(values.Longitude, report.Longitude),
                Height = First(values.Height, report.Height),
                Speed = First(values.Speed, report.Speed),
                Course = First(values.Course, report.Course),
                Quality = report.Quality > values.Quality ? report.Quality : values.Quality,
            };
        }
    }

    private static double First(double known, double offered) => double.IsNaN(known) ? offered : known;

    private double AgeOf(in NmeaReport report) => Math.IEEERemainder(Time - report.Time, NmeaDecoder.SecondsPerDay);

    private bool IsOfThisFix(in NmeaReport report) => Math.Abs(AgeOf(report)) < 1e-4;

    private bool IsRecent(in NmeaReport report) => AgeOf(report) is > -1e-4 and <= CarrySeconds;
}
