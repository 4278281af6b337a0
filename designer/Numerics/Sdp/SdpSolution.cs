namespace EmbeddedObserver.Designer.Numerics.Sdp;

internal enum SdpStatus
{
    /// <summary>The gap and both residuals are within <see cref="SdpSolver.Tolerance"/>.</summary>
    Solved,

    /// <summary>Rounding stopped the progress before that; the solution's error says where.</summary>
    Inaccurate,

    /// <summary>No x satisfies the inequalities.</summary>
    Infeasible,

    /// <summary>The cost has no lower bound: the dual problem is infeasible.</summary>
    Unbounded,

    LimitReached,
}

/// <summary>The most accurate iterate of a solve.</summary>
/// <param name="Status">How the solve ended.</param>
/// <param name="X">The variables.</param>
/// <param name="Objective">cᵀx.</param>
/// <param name="Error">The largest of the relative duality gap and the relative primal and dual residuals.</param>
/// <param name="Iterations">Of the whole solve.</param>
internal sealed record SdpSolution(SdpStatus Status, double[] X, double Objective, double Error, int Iterations);
