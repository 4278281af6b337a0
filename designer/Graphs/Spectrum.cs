namespace EmbeddedObserver.Designer.Graphs;

/// <summary>A Laplacian eigenvalue with its multiplicity, or a quadrature node with its weight.</summary>
internal readonly record struct Mode(double Lambda, double Weight);

/// <summary>The Laplacian's eigenvalues as a weighted sum: Σ_λ f(λ) = Σ Weight · f(Lambda).</summary>
/// <param name="Modes">Ascending from 0, with equal eigenvalues merged; the weights add up to the number of agents.</param>
/// <param name="LambdaMax">Never below the largest eigenvalue.</param>
/// <param name="IsExact">False when the modes are a quadrature rule, so that a sum over them is an estimate.</param>
internal sealed record Spectrum(IReadOnlyList<Mode> Modes, double LambdaMax, bool IsExact)
{
    /// <summary>
    /// Where the panels end, in parts of the largest mode. A cost varies fastest near both ends of the spectrum.
    /// </summary>
    private static readonly double[] PanelEnds = [1.0 / 65536, 1.0 / 4096, 1.0 / 512, 1.0 / 64, 1.0 / 8, 0.6, 0.95, 1];

    /// <summary>Where the modes were estimated by probing the graph: what the probes saw at each agent.</summary>
    public ProbedGraph? Probed { get; init; }

    /// <summary>
    /// A rule with positive weights and at most 8 · <paramref name="pointsPerPanel"/> + 2 modes, or this spectrum if it has no
    /// more. It keeps the first and the last mode. Three points a panel serve an optimiser; eight give about six digits.
    /// </summary>
    public Spectrum Condensed(int pointsPerPanel)
    {
        if (Modes.Count <= 4 * pointsPerPanel + 2)
        {
            return this;
        }

        var modes = new List<Mode> { Modes[0] };
        var next = 1;
        foreach (var end in PanelEnds)
        {
            var panel = new List<Mode>();
            while (next < Modes.Count - 1 && Modes[next].Lambda <= end * Modes[^1].Lambda)
            {
                panel.Add(Modes[next++]);
            }

            modes.AddRange(panel.Count <= pointsPerPanel ? panel : GaussRule.Condense(panel, pointsPerPanel));
        }

        modes.Add(Modes[^1]);
        return modes.Count == Modes.Count ? this : new Spectrum(modes, LambdaMax, IsExact: false);
    }
}
