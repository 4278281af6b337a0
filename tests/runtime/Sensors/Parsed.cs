using System.Globalization;
using System.Text;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Sensors;

/// <summary>Feeds a parser, and describes its samples as "t=1 y=2", leaving out what is missing.</summary>
internal static class Parsed
{
    private static readonly string[] Names = ["t", "y", "u", "r1", "r2", "r3", "ur", "z1", "z3"];

    public static List<double[]> Samples(SampleParser parser, params IEnumerable<byte[]> pieces)
    {
        var samples = new List<double[]>();
        parser.Deliver = sample => samples.Add([sample.Time, .. sample.Values]);
        foreach (var piece in pieces)
        {
            parser.Receive(piece);
        }

        return samples;
    }

    public static string Text(SampleParser parser, params IEnumerable<string> pieces) =>
        string.Join(
            " | ", Samples(parser, pieces.Select(Encoding.UTF8.GetBytes)).Select(values => string.Join(' ', values.Zip(Names)
            .Where(value => !double.IsNaN(value.First))
            .Select(value => $"{value.Second}={Math.Round(value.First, 3).ToString(CultureInfo.InvariantCulture)}"))));

    /// <summary>As they come from a port that has just been opened.</summary>
    public static string Stream(SampleParser parser, string text)
    {
        var (splitter, lines) = (StreamSplitter.ForLines(200), new List<string>());
        for (ReadOnlySpan<byte> input = Encoding.UTF8.GetBytes(text); splitter.Next(ref input, out var line, out _);)
        {
            lines.Add(Encoding.UTF8.GetString(line));
        }

        parser.Opened();
        return Text(parser, lines);
    }

    public static SampleMap Map(params Mapping[] mappings) => new(mappings, TestAgent.Layout);

    /// <summary>
    /// Damaged input gives no exception and no infinity, and leaves nothing behind that spoils the next sample.
    /// </summary>
    public static void SurvivesDamage(Func<SampleParser> create, string sound) => Fuzz.Run(5000, random =>
    {
        var (parser, bytes) = (create(), Encoding.UTF8.GetBytes(sound));
        Assert.DoesNotContain(Samples(parser, random.Mutate(bytes)).SelectMany(values => values), double.IsInfinity);
        Assert.Equal(Assert.Single(Samples(create(), bytes)), Assert.Single(Samples(parser, bytes)));
    });
}
