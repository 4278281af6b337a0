using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Tests;

/// <summary>All that was read from a log: each step's time followed by its values, and the notes.</summary>
internal sealed record LogReading(List<double[]> Steps, List<double> Restarts, IReadOnlyList<LogNote> Notes)
{
    public static LogReading Of(LogRequest request)
    {
        using var log = Log.Open(request);
        var (steps, restarts) = (new List<double[]>(), new List<double>());
        foreach (var step in log.Steps())
        {
            steps.Add([Math.Round(step.Time, 6), .. step.Values]);
            restarts.AddRange(step.StartsOver ? [step.Time] : []);
        }

        return new LogReading(steps, restarts, log.Notes);
    }

    /// <summary>Reads columns onto steps of 0.1 s.</summary>
    public static LogRequest Request(string path, params string[] columns) =>
        new() { Channels = [.. columns.Select(column => new LogChannel(path, column))], SampleTime = 0.1 };

    public static LogReading OfText(string text, string columns = "x", Func<LogRequest, LogRequest>? change = null)
    {
        using var folder = new TempFolder();
        var request = Request(folder.Write("log.csv", text), columns.Split(','));
        return Of(change?.Invoke(request) ?? request);
    }

    /// <summary>The message with which a text is refused, from the file's name on.</summary>
    public static string Refusal(string text, string columns = "x")
    {
        var message = Assert.Throws<InputException>(() => OfText(text, columns)).Message;
        return message[message.IndexOf("log.csv", StringComparison.Ordinal)..];
    }

    /// <summary>A file "time,x" in which x is ten times the time.</summary>
    public static string Ramp(IEnumerable<double> times) =>
        "time,x\n" + string.Concat(times.Select(time => FormattableString.Invariant($"{time:0.######},{10 * time:0.#####}\n")));

    public static IEnumerable<double> Every(double interval, int count, double start = 0) =>
        Enumerable.Range(0, count).Select(k => Math.Round(start + k * interval, 6));

    public double[] Times => Column(0);

    /// <summary>Column 0 is the time.</summary>
    public double[] Column(int index) => [.. Steps.Select(step => step[index])];

    public long Count(string kind) => Notes.Where(note => note.Kind == kind).Sum(note => note.Count);
}
