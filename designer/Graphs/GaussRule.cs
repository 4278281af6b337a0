using EmbeddedObserver.Designer.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>Gauss quadrature from the recurrence of the orthonormal polynomials (Golub and Welsch 1969).</summary>
internal sealed class GaussRule
{
    /// <summary>For βₖ₊₁pₖ₊₁(λ) = (λ − αₖ)pₖ(λ) − βₖpₖ₋₁(λ); there is a node for each α.</summary>
    public GaussRule(List<double> alphas, List<double> betas)
    {
        var jacobi = Matrix.Build.Dense(
            alphas.Count, alphas.Count, (i, j) => i == j ? alphas[i] : Math.Abs(i - j) == 1 ? betas[Math.Max(i, j)] : 0);
        var evd = jacobi.Evd(Symmetricity.Symmetric);
        (Nodes, Vectors) = (evd.D.Diagonal().ToArray(), evd.EigenVectors);
    }

    /// <summary>Ascending.</summary>
    public double[] Nodes { get; }

    /// <summary>The eigenvectors of the Jacobi matrix, a column per node.</summary>
    public Matrix Vectors { get; }

    /// <summary>So many modes that sum polynomials of up to twice that degree as the given ones do.</summary>
    public static List<Mode> Condense(List<Mode> modes, int points)
    {
        var (p, next) = (modes.ConvertAll(mode => Math.Sqrt(mode.Weight)).ToArray(), new double[modes.Count]);
        var total = Flat.Dot(p, p);
        var (alphas, betas) = (new List<double>(), new List<double> { Math.Sqrt(total) });
        while (alphas.Count < points && betas[^1] > 1e-10 * alphas.LastOrDefault())
        {
            var beta = betas[^1];
            for (var i = 0; i < p.Length; i++)
            {
                p[i] /= beta;
                next[i] = modes[i].Lambda * p[i] - beta * next[i];
            }

            alphas.Add(Flat.Dot(p, next));
            Flat.AddScaled(next, -alphas[^1], p);
            betas.Add(Math.Sqrt(Flat.Dot(next, next)));
            (p, next) = (next, p);
        }

        return new GaussRule(alphas, betas).Modes(total);
    }

    /// <summary>The nodes, with weights that add up to a total.</summary>
    public List<Mode> Modes(double total) =>
        [.. Nodes.Select((node, k) => new Mode(node, total * Vectors[0, k] * Vectors[0, k]))];
}
