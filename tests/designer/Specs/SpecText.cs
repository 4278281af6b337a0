using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Specs;

/// <summary>A small spec whose lines the reader's tests replace one at a time.</summary>
internal static class SpecText
{
    public const string Clean = """
        name = "Fahrzeuge-ü"
        [agent]
        A = [[0, 1], [-1, -0.1]]
        B = [[0], [2]]
        Bd = [[0], [1]]
        C = [[1, 0]]
        states = ["Höhe", "speed"]
        [weights]
        Q1 = 10
        Q2 = 5
        R = 1
        [network]
        agents = 6
        topology = "ring"
        [design]
        sample_time = 0.01

        """;

    /// <summary>The spec with the line that sets <paramref name="key"/> replaced.</summary>
    public static string With(string key, string line)
    {
        var lines = Clean.Split('\n');
        lines[Array.FindIndex(lines, candidate => candidate.StartsWith($"{key} = ", StringComparison.Ordinal))] = line;
        return string.Join('\n', lines);
    }

    public static Spec Read(string key, string line) => SpecReader.Parse(With(key, line));

    public static string AsJson(Spec spec)
    {
        return System.Text.Encoding.UTF8.GetString(SpecWriter.Write(spec).ToUtf8().Span);
    }
}
