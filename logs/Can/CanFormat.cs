using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Can;

/// <summary>How a CAN log is written, as its first lines show.</summary>
/// <param name="NewParser">Gives a parser for one pass.</param>
/// <param name="HasTimes">False for what candump prints by default.</param>
/// <param name="IsRelative">Whether each time counts from the line before.</param>
/// <param name="Start">When the measurement started, if the times count from that.</param>
internal sealed record CanFormat(Func<LogOrigin, FrameParser> NewParser, bool HasTimes, bool IsRelative, DateTime? Start)
{
    private const int LinesToRecognise = 50;
    private const int LinesToJudgeOrder = 20;

    /// <summary>Null for a file that is no CAN log.</summary>
    public static CanFormat? Of(LogText text)
    {
        var first = text.HeadLines.Where(line => line.Trim() is not ([] or ['#', ..])).Take(LinesToRecognise).ToList();
        if (MostAreFrames(new CandumpParser(new LogOrigin()), first))
        {
            return Survey(text, origin => new CandumpParser(origin));
        }

        if (MostAreFrames(new AscParser(fdIsHex: false), first) || first.Exists(AscParser.IsHeader))
        {
            var fdIsHex = text.HeadLines.Exists(AscParser.IsHexFd);
            return Survey(text, _ => new AscParser(fdIsHex));
        }

        return null;
    }

    private static bool MostAreFrames(FrameParser parser, List<string> lines) =>
        lines.Count(line => parser.Parse(line) is LineKind.Frame or LineKind.ErrorFrame) is > 0 and var frames &&
        3 * frames >= lines.Count;

    private static CanFormat Survey(LogText text, Func<LogOrigin, FrameParser> newParser)
    {
        var parser = newParser(new LogOrigin());
        var times = new List<double>();
        var (mayBeRelative, frames) = (false, 0);
        foreach (var line in text.HeadLines)
        {
            frames += parser.Parse(line) == LineKind.Frame ? 1 : 0;
            if (!double.IsNaN(parser.Time))
            {
                mayBeRelative |= times.Count == 0 && parser.MayBeRelative;
                times.Add(parser.Time);
            }
        }

        // candump does not say whether its times are differences, and some writers of ASC say so wrongly. Clocks rise.
        var notRising = times.Zip(times.Skip(1)).Count(pair => pair.Second <= pair.First);
        var falling = times.Zip(times.Skip(1)).Count(pair => pair.Second < pair.First);
        var isRelative = mayBeRelative && (parser is AscParser
            ? times.Count < LinesToJudgeOrder || falling > times.Count / 5 || notRising > 0.9 * times.Count
            : falling > times.Count / 5);
        return new CanFormat(newParser, HasTimes: times.Count > 0 || frames == 0, isRelative, parser.Start);
    }
}
