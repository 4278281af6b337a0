using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>
/// How one agent moves: ẋ = f(x, u + v, p) + w, or x[k+1] = f(x[k], u[k] + v[k], p) + w[k] when it is discrete.
/// </summary>
internal sealed record Dynamics
{
    /// <summary>f, a formula for each state, in the agent's own states, inputs and parameters.</summary>
    public required IReadOnlyList<Formula> Formulas { get; init; }

    /// <summary>Each formula as the user wrote it, or as A and B spell it.</summary>
    public required IReadOnlyList<string> Texts { get; init; }

    /// <summary>Whether the spec gave A and B, and no formulas.</summary>
    public bool IsFromMatrices { get; init; }

    public bool IsDiscrete { get; init; }

    /// <summary>
    /// Of w, n × n: diag(process_std²) + B̄R⁻¹B̄ᵀ. An intensity; in a discrete model, the covariance of one step.
    /// </summary>
    public required Matrix ProcessNoise { get; init; }

    /// <summary>Of v, for each input: per √Hz; in a discrete model, per step.</summary>
    public required IReadOnlyList<double> InputStd { get; init; }

    /// <summary>For each state, whether it wraps at ±π.</summary>
    public required IReadOnlyList<bool> IsAngle { get; init; }

    /// <summary>Whether f is affine in states and inputs.</summary>
    public bool IsLinear => Formulas.All(formula => formula.IsAffine());
}
