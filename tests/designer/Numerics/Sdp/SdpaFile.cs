using System.Globalization;
using EmbeddedObserver.Designer.Numerics.Sdp;

namespace EmbeddedObserver.Designer.Tests.Numerics.Sdp;

/// <summary>Reads SDPA's sparse format as a problem in which every variable is shared.</summary>
internal static class SdpaFile
{
    public static SdpProblem Parse(string text)
    {
        var numbers = text.Split('\n').Where(line => line is not ['"' or '*', ..])
            .SelectMany(line => line.Split([' ', '\t', '\r', ',', '{', '}'], StringSplitOptions.RemoveEmptyEntries))
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray();
        var (variables, count) = ((int)numbers[0], (int)numbers[1]);
        var entries = numbers[(2 + count + variables)..].Chunk(5).ToLookup(
            line => (Matrix: (int)line[0], Block: (int)line[1] - 1),
            line => new SdpEntry(
                (int)line[2] - 1, (int)line[3] - 1, 0, line[4] * (line[0] == 0 ? -1 : 1) / (line[2] == line[3] ? 2 : 1)));
        var blocks = Enumerable.Range(0, count).Select(block => new SdpBlock(
            Math.Abs((int)numbers[2 + block]),
            [.. entries[(0, block)]],
            [.. Enumerable.Range(0, variables).Select(i => new SdpTerm(i, [.. entries[(i + 1, block)]]))
                .Where(term => term.Entries.Length > 0)]));
        return new SdpProblem(numbers[(2 + count)..(2 + count + variables)], [new SdpGroup([], [.. blocks], [1], 1)]);
    }
}
