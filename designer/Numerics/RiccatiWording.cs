namespace EmbeddedObserver.Designer.Numerics;

/// <summary>How the failed preconditions of a Riccati equation are named. {0} stands for the mode.</summary>
/// <param name="Unreached">An unstable mode that B cannot move.</param>
/// <param name="Unweighted">A mode on the stability boundary that Q does not weigh.</param>
/// <param name="Indefinite">R is not positive definite.</param>
internal sealed record RiccatiWording(string Unreached, string Unweighted, string Indefinite)
{
    public static RiccatiWording Regulator { get; } = new(
        "(A, B) is not stabilisable: no input moves the mode at {0}, and it does not decay by itself. Add an input to agent.B",
        "the mode at {0} lies on the stability boundary and controller.Q1 does not weigh it, so the optimal regulator "
            + "would leave it there. Give it a weight in controller.Q1",
        "the input weight R is not positive definite");

    public static RiccatiWording Observer { get; } = new(
        "(A, C) is not detectable: the mode at {0} is unseen, and it does not decay by itself. Add an output to agent.C",
        "(A, Bd) is not stabilisable: the mode at {0} lies on the stability boundary and no disturbance excites it, so the "
            + "optimal observer would never correct it. Add a column to agent.Bd that drives it, however weakly",
        "the output weight is not positive definite");
}
