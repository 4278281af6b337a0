using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>
/// FNV-1a over what neighbours must agree on. Nodes of different releases meet on one broker, so what goes in, and in which
/// order, must never change for an existing design.
/// </summary>
internal static class DesignFingerprint
{
    public static uint Of(FixedGainDesign design) => Hash(Values(design));

    /// <summary>The certificate's checksum, over every gain in the design and nothing else.</summary>
    public static string OfGains(FixedGainDesign design)
    {
        var (continuous, sampled, controller) = (design.Continuous, design.Sampled, design.Controller);
        Matrix?[] gains =
        [
            sampled.F, sampled.G, sampled.L, sampled.K, sampled.M, continuous.L, continuous.K, continuous.Phi,
            controller?.KAbsolute, controller?.KRelative, controller?.Sampled.KAbsolute, controller?.Sampled.KRelative,
        ];
        return $"{Hash(gains.SelectMany(matrix => matrix?.ToRowMajorArray() ?? [])):x8}";
    }

    private static uint Hash(IEnumerable<double> values)
    {
        var hash = 2166136261;
        foreach (var value in values)
        {
            var bits = BitConverter.DoubleToUInt64Bits(value + 0.0);
            for (var shift = 0; shift < 64; shift += 8)
            {
                hash = unchecked((hash ^ (byte)(bits >> shift)) * 16777619);
            }
        }

        return hash;
    }

    private static IEnumerable<double> Values(FixedGainDesign design)
    {
        var (spec, sampled, graph) = (design.Spec, design.Sampled, design.Spec.Graph);
        var regulator = design.Controller?.Sampled;
        Matrix?[] matrices =
            [spec.Agent.C, sampled.F, sampled.G, sampled.L, sampled.K, sampled.M,
                regulator?.KAbsolute, regulator?.KRelative, spec.Controller?.Offsets];

        // A complete graph is the one kind whose edges are too many to walk.
        var links = graph.Topology == Topology.Complete ? [-1.0] : graph.Edges.SelectMany(edge => (double[])[edge.From, edge.To]);
        return spec.Name.Select(letter => (double)letter)
            .Concat([spec.SampleTime, spec.DelaySteps, graph.Agents])
            .Concat(links)
            .Concat(matrices.SelectMany(matrix => matrix?.ToRowMajorArray() ?? []))
            .Concat(spec.Controller?.Spacing ?? []);
    }
}
