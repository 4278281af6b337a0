namespace EmbeddedObserver.Designer.Graphs;

/// <summary>A Laplacian eigenvalue with its multiplicity, or a quadrature node with its weight.</summary>
internal readonly record struct Mode(double Lambda, double Weight);

/// <summary>The Laplacian's eigenvalues as a weighted sum: Σ_λ f(λ) = Σ Weight · f(Lambda).</summary>
/// <param name="Modes">Ascending, with equal eigenvalues merged; the weights add up to the number of agents.</param>
/// <param name="LambdaMax">Never below the largest eigenvalue.</param>
/// <param name="IsExact">False when the modes are a quadrature rule, so that a sum over them is an estimate.</param>
internal sealed record Spectrum(IReadOnlyList<Mode> Modes, double LambdaMax, bool IsExact);
