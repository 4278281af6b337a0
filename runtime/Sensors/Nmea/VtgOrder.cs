namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>
/// VTG has no time. One that stands between two fixes ends the first on some receivers and opens the second on others, and this
/// learns which: at first by whether the stream began with a VTG, and then by the side on which the receiver pauses.
/// </summary>
internal sealed class VtgOrder
{
    /// <summary>The pause between fixes is so many times longer than any other, and this share of their interval.</summary>
    private const double ClearRatio = 3, ClearShare = 0.25;

    /// <summary>One pause may be this computer's own.</summary>
    private const int PausesToChange = 2;

    private double lastArrival = double.NaN;
    private double pauseBefore;
    private double pauseAfter;
    private bool hasVtg;
    private bool hasTimedSentence;
    private int contraryPauses;

    /// <summary>Whether a VTG belongs to the timed sentence after it.</summary>
    public bool Leads { get; private set; }

    /// <summary>Any line has come, at a time in seconds.</summary>
    public void SawLine(double arrival)
    {
        var pause = arrival - lastArrival;
        lastArrival = arrival;
        if (hasVtg)
        {
            pauseAfter = double.MaxNumber(pauseAfter, pause);
        }
        else
        {
            pauseBefore = double.MaxNumber(pauseBefore, pause);
        }
    }

    public void SawVtg()
    {
        hasVtg = true;
        Leads |= !hasTimedSentence;
    }

    /// <param name="interval">A GGA's or RMC's time less that of the one before; NaN when either has none.</param>
    public void SawTimedSentence(double interval)
    {
        if (hasVtg && interval == 0)
        {
            Leads = false;
        }
        else if (hasVtg && interval > 0)
        {
            WeighPauses(interval);
        }

        hasTimedSentence = true;
        hasVtg = false;
        pauseBefore = 0;
        pauseAfter = 0;
    }

    private void WeighPauses(double interval)
    {
        var longer = Math.Max(pauseBefore, pauseAfter);
        var isClear = longer > ClearRatio * Math.Min(pauseBefore, pauseAfter) && longer > ClearShare * interval;
        var seemsToLead = pauseBefore > pauseAfter;
        contraryPauses = isClear && seemsToLead != Leads ? contraryPauses + 1 : 0;
        if (contraryPauses == PausesToChange)
        {
            Leads = seemsToLead;
            contraryPauses = 0;
        }
    }
}
