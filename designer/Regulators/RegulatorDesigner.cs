using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>
/// The regulators of the paper's section 3. Each is designed as the observer of the transposed problem, whose gains are
/// L = −K_absoluteᵀ and K = −K_relativeᵀ.
/// </summary>
internal static class RegulatorDesigner
{
    /// <summary>The regulator for a design whose spec has a controller, with the certificate of the closed loop.</summary>
    /// <exception cref="DesignException">A precondition fails, or the sampled loop is unstable.</exception>
    public static ControllerDesign Design(FixedGainDesign observer, Spectrum spectrum, Action<string>? progress = null)
    {
        progress?.Invoke("designing the regulator");
        var spec = observer.Spec;
        var problem = ModalProblem.OfRegulator(spec.Agent, spec.Controller!);
        var riccati = problem.Optimum(0).Gain;
        var plant = new SampledPlant(spec, observer.Sampled);
        var choice = Choose(problem, plant, spec.Graph, spectrum, progress);
        return new ControllerDesign
        {
            KAbsolute = -choice.L.Transpose(),
            KRelative = -choice.K.Transpose(),
            Cost = problem.Cost(choice.L, choice.K, spectrum),
            CostUncoupled = problem.Cost(riccati, 0 * riccati, spectrum),
            CostCentralized = problem.CentralizedCost(spectrum),
            Bound = choice.Bound,
            LaplacianScale = choice.Scale,
            Sampled = choice.Sampled,
            Certificate = LoopCertifier.Certify(observer, choice.Sampled, spectrum, progress),
        };
    }

    /// <summary>The sampled gains alone. The paper's two methods need the continuous agent, and tuning does not.</summary>
    public static SampledRegulator SampledGains(
        SampledPlant plant, (Matrix A, Matrix B)? continuous, Graph graph, Spectrum spectrum, Action<string>? progress)
    {
        var problem = continuous is var (a, b) ? ModalProblem.OfRegulator(a, b, plant.Weights) : null;

        // These name the precondition that fails.
        problem?.Optimum(0);
        plant.Optimum(0);
        return problem is null || plant.Weights.Method == ControllerMethod.Tuned
            ? plant.RegulatorOf(new Tuner(plant.Dual(), spectrum, progress).Tune())
            : Choose(problem, plant, graph, spectrum, progress).Sampled;
    }

    private static Choice Choose(
        ModalProblem problem, SampledPlant plant, Graph graph, Spectrum spectrum, Action<string>? progress)
    {
        var riccati = problem.Optimum(0).Gain;
        var own = plant.Optimum(0).Gain;
        return plant.Weights.Method switch
        {
            ControllerMethod.TopDown => ByTopDown(problem, spectrum, plant, own, graph.MaxDegree),
            ControllerMethod.BottomUp => ByBottomUp(problem, spectrum, riccati, own, progress),
            _ => ByTuning(problem, spectrum, riccati, plant, progress),
        };
    }

    /// <summary>The sampled gains come from the same construction on the sampled Riccati equation.</summary>
    private static Choice ByTopDown(ModalProblem problem, Spectrum spectrum, SampledPlant plant, Matrix own, int maxDegree)
    {
        var (l, k, scale) = TopDown.Design(problem, spectrum, maxDegree);
        var relative = scale / (maxDegree + 1) * (plant.Optimum(maxDegree + 1).Gain - own);
        return new Choice(l, k, new SampledRegulator(-own, -relative), Scale: scale);
    }

    /// <summary>K̂ = I⊗K + 𝓛⊗ΦK, with the sampled Riccati gain as K on a node.</summary>
    private static Choice ByBottomUp(ModalProblem problem, Spectrum spectrum, Matrix l, Matrix own, Action<string>? progress)
    {
        var (bound, solved, ties) = new PaperLmi(problem, spectrum, l).Solve(progress);
        var phi = LeastCostCoupling.Within([.. ties], problem, spectrum, l, solved);
        return new Choice(l, l * phi, new SampledRegulator(-own, -phi.Transpose() * own), bound);
    }

    private static Choice ByTuning(
        ModalProblem problem, Spectrum spectrum, Matrix l, SampledPlant plant, Action<string>? progress)
    {
        var (n, p) = (l.RowCount, l.ColumnCount);
        var identity = Matrices.Identity(p);
        var search = new GainSearch(problem, spectrum, l, Matrices.Identity(n), lambda => identity.Stack(lambda * identity));
        var change = search.Minimise(Matrices.Zeros(n, 2 * p));
        var sampled = plant.RegulatorOf(new Tuner(plant.Dual(), spectrum, progress).Tune());
        return new Choice(l + change.SubMatrix(0, n, 0, p), change.SubMatrix(0, n, p, p), sampled);
    }

    private sealed record Choice(Matrix L, Matrix K, SampledRegulator Sampled, double? Bound = null, double? Scale = null);
}
