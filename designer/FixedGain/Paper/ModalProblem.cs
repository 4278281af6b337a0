using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>
/// The continuous estimation problem of each Laplacian eigenvalue: the plant (A, C), the disturbance W_λ = W₁ + λW₂ and the
/// output weight Q_λ = Q₁ + λQ₂. A regulator problem is the same one transposed, so every method here serves both.
/// </summary>
internal sealed record ModalProblem(Matrix A, Matrix C, Matrix W1, Matrix W2, Matrix Q1, Matrix Q2, bool IsRegulator = false)
{
    /// <summary>Up to so many distinct eigenvalues, a reported cost is the sum over all of them.</summary>
    private const int SummedModes = 200;

    public static ModalProblem OfObserver(Spec spec)
    {
        var (agent, weights) = (spec.Agent, spec.Weights);
        var w1 = agent.Bd.Congruence(weights.R.Inverse());
        return new ModalProblem(agent.A, agent.C, w1, weights.RelativeDisturbance ?? 0 * w1, weights.Q1, weights.Q2);
    }

    /// <summary>The dual of a regulator problem. Its gain G_λ is −K̂ᵀ.</summary>
    public static ModalProblem OfRegulator(AgentModel agent, ControllerSpec weights) => OfRegulator(agent.A, agent.B!, weights);

    public static ModalProblem OfRegulator(Matrix a, Matrix b, ControllerSpec weights) => new(
        a.Transpose(), b.Transpose(), weights.Q1, weights.Q2, weights.R.Inverse().Symmetric(), 0 * weights.R, IsRegulator: true);

    /// <summary>The modes over which costs are reported: all, or a rule that gives eight digits or more.</summary>
    public static IReadOnlyList<Mode> ReportedModes(Spectrum spectrum) =>
        (spectrum.Modes.Count <= SummedModes ? spectrum : spectrum.Condensed(8)).Modes;

    public Matrix W(double lambda) => W1 + lambda * W2;

    public Matrix Q(double lambda) => Q1 + lambda * Q2;

    /// <summary>The Riccati solution S and the gain SCᵀQ_λ, which no other gain beats for this mode.</summary>
    public (Matrix S, Matrix Gain) Optimum(double lambda) =>
        SteadyKalman.Continuous(
            A, C, W(lambda), Q(lambda).Inverse(), IsRegulator ? RiccatiWording.Regulator : RiccatiWording.Observer);

    /// <summary>
    /// The X of (A − GC)X + X(A − GC)ᵀ + W_λ + G Q_λ⁻¹ Gᵀ = 0, with the factorised equation; null when A − GC is not stable.
    /// </summary>
    public (Matrix X, Lyapunov Equation)? Covariance(double lambda, Matrix gain)
    {
        var closed = A - gain * C;
        return closed.IsFinite() && Lyapunov.Continuous(closed) is { IsStable: true } equation
            ? (equation.Solve(W(lambda) + gain.Congruence(Q(lambda).Inverse())), equation)
            : null;
    }

    /// <summary>The exact cost J = Σ trace X_λ of the gains G_λ = L + λK; infinite when a mode is not stable.</summary>
    public double Cost(Matrix l, Matrix k, Spectrum spectrum) => ReportedModes(spectrum).Sum(
        mode => mode.Weight * (Covariance(mode.Lambda, l + mode.Lambda * k)?.X.Trace() ?? double.PositiveInfinity));

    public double CentralizedCost(Spectrum spectrum) =>
        ReportedModes(spectrum).Sum(mode => mode.Weight * Optimum(mode.Lambda).S.Trace());
}
