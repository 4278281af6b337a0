using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>The top-down method of the paper's section 3 (Borrelli and Keviczky, 2008), in the observer's form.</summary>
/// <param name="L">The Riccati gain of one agent.</param>
/// <param name="K">The coupling gain.</param>
/// <param name="Scale">The a of M = a𝓛.</param>
internal sealed record TopDown(Matrix L, Matrix K, double Scale)
{
    /// <summary>The condition aλ₂ > N_L/2 is strict, and a larger a only raises the gain.</summary>
    private const double Allowance = 1.01;

    /// <exception cref="DesignException">The condition cannot be checked, or a Riccati equation has no solution.</exception>
    public static TopDown Design(ModalProblem problem, Spectrum spectrum, int maxDegree)
    {
        var l = problem.Optimum(0).Gain;
        if (maxDegree == 0)
        {
            return new TopDown(l, 0 * l, 0);
        }

        if (!spectrum.IsExact)
        {
            throw new DesignException(
                "top-down needs the graph's smallest nonzero eigenvalue, which is known for a named topology or for an "
                + $"edge list of up to {LaplacianSpectrum.DenseAgents} agents. Use the method \"tuned\"");
        }

        // The printed equation for −N_L P̃₂ is the difference of the Riccati equations for λ = N_L and λ = 0.
        var local = maxDegree + 1;
        var difference = (problem with { Q2 = 0 * problem.Q2 }).Optimum(local).Gain - l;
        var scale = Allowance * local / (2 * spectrum.Modes[1].Lambda);
        return new TopDown(l, scale / local * difference, scale);
    }
}
