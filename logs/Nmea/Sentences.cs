using System.Globalization;
using System.Text;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs.Nmea;

/// <summary>A sentence that the decoder knows.</summary>
/// <param name="Line">Where it stands.</param>
/// <param name="Report">What it says; its time is not used.</param>
/// <param name="HasFix">Whether that is a measurement.</param>
/// <param name="TimeOfDay">In seconds; NaN for a VTG, which has no time.</param>
/// <param name="Date">That of an RMC.</param>
internal readonly record struct Sentence(long Line, NmeaReport Report, bool HasFix, double TimeOfDay, DateOnly? Date)
{
    public bool IsVtg => Report.Sentence == NmeaSentence.Vtg;

    public bool IsGst => Report.Sentence == NmeaSentence.Gst;
}

/// <summary>Reads a receiver's log sentence by sentence, and gives each VTG the time of its fix.</summary>
internal static class Sentences
{
    private const int DateField = 9;
    private const int SentencesToJudge = 3000;

    public static IEnumerable<Sentence> Of(LogText text, LogTally tally, FixQuality leastQuality)
    {
        using var lines = text.Lines();
        var decoder = new NmeaDecoder(leastQuality);
        var bytes = new byte[1024];
        while (lines.MoveNext())
        {
            if (lines.Current.Trim(" \t\u001A\uFEFF") is [] || (lines.Current.TrimStart() is ['#', ..] && !text.IsBinary))
            {
                continue;
            }

            // Binary frames stand between the sentences, and hold line ends by chance.
            var start = lines.Current.LastIndexOf('$');
            var length = start < 0 ? 0 : Math.Min(bytes.Length, lines.Current.Length - start);
            Encoding.Latin1.GetBytes(lines.Current.Slice(Math.Max(start, 0), length), bytes);
            var outcome = decoder.Decode(bytes.AsSpan(0, length), out var report);
            if (report.Sentence == NmeaSentence.Other)
            {
                if (outcome is not null && !(text.IsBinary && start < 0))
                {
                    tally.Add(Irregularity.BadSentence, lines.Number);
                }

                continue;
            }

            var isVtg = report.Sentence == NmeaSentence.Vtg;
            var hasFix = outcome == Outcome.Accepted && (isVtg || double.IsFinite(report.Time));
            if (!hasFix && report.Sentence != NmeaSentence.Gst)
            {
                var isTooPoor = outcome == Outcome.NoFix && report.Quality != FixQuality.None;
                tally.Add(isTooPoor ? Irregularity.PoorFix : Irregularity.NoFix, lines.Number);
            }

            if (isVtg || double.IsFinite(report.Time))
            {
                var days = Math.Floor(report.Time / NmeaDecoder.SecondsPerDay);
                var time = isVtg ? double.NaN : Math.Round(report.Time - days * NmeaDecoder.SecondsPerDay, 6);
                yield return new Sentence(lines.Number, report, hasFix, time, hasFix ? DateOf(bytes.AsSpan(0, length)) : null);
            }
        }
    }

    /// <summary>The sentences, each with a time.</summary>
    /// <param name="sentences">In the order of the file.</param>
    /// <param name="vtgLeads">Whether a VTG belongs to the next sentence with a time, not to the one before.</param>
    public static IEnumerable<Sentence> Timed(IEnumerable<Sentence> sentences, bool vtgLeads)
    {
        var (last, waiting) = (double.NaN, (Sentence?)null);
        foreach (var sentence in sentences)
        {
            if (sentence.IsGst)
            {
                yield return sentence;
                continue;
            }

            if (sentence.IsVtg && vtgLeads)
            {
                waiting = sentence;
                continue;
            }

            last = sentence.IsVtg ? last : sentence.TimeOfDay;
            if (waiting is { HasFix: true } vtg)
            {
                yield return vtg with { TimeOfDay = last };
            }

            waiting = null;
            if (!double.IsNaN(last))
            {
                yield return sentence with { TimeOfDay = last };
            }
        }
    }

    /// <summary>
    /// Whether the receiver sends a fix's VTG first. RMC repeats the speed, which shows it. Without RMC only the ends of the log
    /// do: it begins with a VTG and ends without one.
    /// </summary>
    public static bool VtgLeads(LogText text)
    {
        var all = Of(text, new LogTally(text.Path), FixQuality.Simulated).Where(sentence => !sentence.IsGst);
        var first = all.Take(SentencesToJudge).ToList();
        var speeds = first.Where(sentence => !sentence.IsVtg && double.IsFinite(sentence.Report.Speed))
            .ToLookup(sentence => sentence.TimeOfDay, sentence => sentence.Report.Speed);
        var (votes, isBetweenFixes) = (0, false);
        for (var i = 1; i < first.Count - 1; i++)
        {
            var (before, after) = (first[i - 1].TimeOfDay, first[i + 1].TimeOfDay);
            if (first[i].IsVtg && Math.Abs(after - before) > 0)
            {
                isBetweenFixes = true;
                var speed = first[i].Report.Speed;
                votes += (speeds[after].Any(IsSame) ? 1 : 0) - (speeds[before].Any(IsSame) ? 1 : 0);

                bool IsSame(double other) => Math.Abs(other - speed) < 0.003;
            }
        }

        return votes > 0 || (votes == 0 && isBetweenFixes && first[0].IsVtg && !all.Last().IsVtg);
    }

    private static DateOnly? DateOf(ReadOnlySpan<byte> sentence)
    {
        if (!sentence[3..].StartsWith("RMC"u8))
        {
            return null;
        }

        var field = 0;
        foreach (var range in sentence.SplitAny(",*"u8))
        {
            if (field++ == DateField && sentence[range].Length == 6 &&
                int.TryParse(sentence[range], NumberStyles.None, CultureInfo.InvariantCulture, out var digits))
            {
                // Satellite navigation is younger than 1980.
                var (day, month, year) = (digits / 10_000, digits / 100 % 100, digits % 100 + (digits % 100 < 80 ? 2000 : 1900));
                var isDate = month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
                return isDate ? new DateOnly(year, month, day) : null;
            }
        }

        return null;
    }
}
