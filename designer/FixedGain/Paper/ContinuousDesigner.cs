using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Numerics.Sdp;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>Designs the paper's continuous observer.</summary>
internal static class ContinuousDesigner
{
    /// <summary>A given L this close to the Riccati gain, in each row, is that gain rounded.</summary>
    private const double SameGain = 1e-3;

    /// <exception cref="DesignException">A precondition fails, or the given gains are unstable.</exception>
    public static ContinuousDesign Design(Spec spec, Spectrum spectrum, Action<string>? progress = null)
    {
        progress?.Invoke("designing the continuous observer");
        var problem = ModalProblem.OfObserver(spec);
        var riccati = problem.Optimum(0).Gain;
        var l = Gain(spec, problem, riccati);
        Matrix? phi = spec.Gains?.Phi;
        double? bound = null;
        if (spec.Method == ObserverMethod.Lmi || spec.Gains is { Phi: null })
        {
            (bound, phi, var ties) = new PaperLmi(problem, spectrum, l).Solve(progress);
            phi = ((l - riccati).RowNorms(2) - SameGain * riccati.RowNorms(2)).Maximum() <= 0
                ? LeastCostCoupling.OfRiccatiGain(problem, spectrum, l)
                : LeastCostCoupling.Within([.. ties], problem, spectrum, l, phi);
        }
        else if (spec.Method == ObserverMethod.Tuned)
        {
            phi = LeastCostCoupling.OfRiccatiGain(problem, spectrum, l);
        }

        var k = phi is null ? TopDown.Design(problem, spectrum, spec.Graph.MaxDegree).K : l * phi;
        foreach (var mode in ModalProblem.ReportedModes(spectrum))
        {
            RequireStable(problem, mode.Lambda, l + mode.Lambda * k, "Reduce gains.Phi, or leave it out to have it designed");
        }

        return new ContinuousDesign
        {
            L = l,
            Phi = phi,
            K = k,
            Cost = problem.Cost(l, k, spectrum),
            CostUncoupled = problem.Cost(l, 0 * k, spectrum),
            CostCentralized = problem.CentralizedCost(spectrum),
            Bound = bound,
        };
    }

    /// <summary>
    /// Writes the LMI of step G, for the given L or else the Riccati one, in SDPA's sparse format. Its optimum is Γ.
    /// </summary>
    /// <exception cref="DesignException">One of the paper's preconditions fails.</exception>
    public static void ExportSdpa(Spec spec, TextWriter writer)
    {
        var problem = ModalProblem.OfObserver(spec);
        var l = Gain(spec, problem, problem.Optimum(0).Gain);
        SdpaWriter.Write(new PaperLmi(problem, LaplacianSpectrum.Of(spec.Graph), l).Program, writer);
    }

    /// <summary>Step B, unless the user has chosen L.</summary>
    private static Matrix Gain(Spec spec, ModalProblem problem, Matrix riccati)
    {
        var l = spec.Gains?.L ?? riccati;
        RequireStable(problem, 0, l, "Change gains.L so that A - LC is stable");
        return l;
    }

    private static void RequireStable(ModalProblem problem, double lambda, Matrix gain, string remedy)
    {
        if (problem.Covariance(lambda, gain) is null)
        {
            var pole = Eigenvalues.Describe(Eigenvalues.Of(problem.A - gain * problem.C).MaxBy(value => value.Real));
            throw new DesignException(
                FormattableString.Invariant($"the continuous observer is unstable: at the Laplacian eigenvalue {lambda:G4} ")
                + $"it has a pole at {pole}. {remedy}");
        }
    }
}
