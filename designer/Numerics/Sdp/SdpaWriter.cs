using System.Globalization;

namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>Writes the sparse format (.dat-s) that SDPA and CSDP read: minimise cᵀx subject to Σ xᵢFᵢ − F₀ ⪰ 0.</summary>
internal static class SdpaWriter
{
    public static void Write(SdpProblem problem, TextWriter writer)
    {
        var cost = problem.Cost();
        var sizes = problem.Groups.SelectMany(group => group.Blocks).Select(block => block.Size).ToArray();
        writer.Write($"{cost.Length}\n{sizes.Length}\n{string.Join(' ', sizes)}\n{string.Join(' ', cost.Select(Text))}\n");

        var (offset, number) = (problem.SharedCost.Length, 0);
        foreach (var group in problem.Groups)
        {
            foreach (var block in group.Blocks)
            {
                number++;
                WriteMatrix(writer, $"0 {number}", block.Constant, group.Parameters, -1);
                foreach (var term in block.Terms)
                {
                    WriteMatrix(writer, $"{term.IndexIn(offset) + 1} {number}", term.Entries, group.Parameters, 1);
                }
            }

            offset += group.Cost.Length;
        }
    }

    private static void WriteMatrix(TextWriter writer, string prefix, SdpEntry[] entries, double[] parameters, double sign)
    {
        foreach (var place in entries.GroupBy(entry => (entry.Row, entry.Column)))
        {
            var (row, column) = place.Key;
            var value = (row == column ? 2 : 1) * sign * place.Sum(entry => entry.Value * parameters[entry.Parameter]);
            if (value != 0)
            {
                writer.Write($"{prefix} {row + 1} {column + 1} {Text(value)}\n");
            }
        }
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
}
