using System.Numerics;
using EmbeddedObserver.Designer.Numerics;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>Why the paper's LMI cannot be used, in the terms of an observer or of a regulator.</summary>
internal sealed class LmiWording(bool regulator)
{
    public string DependentOutputs => regulator
        ? $"the paper's LMI needs B of full column rank, but the inputs are redundant. Remove one, or {Remedy}"
        : $"the paper's LMI needs C of full row rank, but the outputs are redundant. Remove one, or {Remedy}";

    public string SingularGain =>
        $"the paper's LMI needs {(regulator ? "KB" : "CL")} to be invertible, but it is singular. {Advice}";

    public string Infeasible =>
        $"the paper's LMI is infeasible to working precision: no block-diagonal Lyapunov matrix suits this gain. {Advice}";

    private string Remedy => $"set {(regulator ? "controller" : "design")}.method = \"tuned\"";

    private string Driven => regulator ? "weighted" : "excited";

    private string Advice => $"To design without it, {Remedy}";

    public string SingularCovariance(Complex[] unreached) =>
        $"the paper's LMI needs {(regulator ? "(A, Q1) to be observable" : "(A, Bd) to be controllable")}, but "
        + (unreached.Length > 0
            ? $"the mode at {Eigenvalues.Describe(unreached.MaxBy(mode => mode.Real))} is not {Driven}. "
            : "the Riccati solution is singular to working precision. ")
        + Advice;

    public string Inaccurate(double error) =>
        "the paper's LMI is strict, and here it has next to no interior: "
        + Invariant($"the solver stopped at a relative error of {error:G2}. {Advice}");

    public string TooLarge(int modes, int limit) =>
        Invariant($"the paper's LMI is too large: the graph has {modes:N0} distinct eigenvalues, ")
        + Invariant($"and the limit for an agent of this size is {limit:N0}. {Advice}");
}
