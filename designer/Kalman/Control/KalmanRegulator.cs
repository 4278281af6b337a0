using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Regulators;
using EmbeddedObserver.Designer.Specs;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.Kalman.Control;

/// <summary>
/// The regulator of a Kalman design. A node has a current estimate of each neighbour, so the gains are those for no link delay.
/// </summary>
internal sealed class KalmanRegulator
{
    /// <summary>The largest fleet of unlike agents whose loop is solved as one, in states.</summary>
    private const int MostLoopStates = 300;

    private readonly KalmanSpec spec;
    private readonly LinearModel mean;
    private readonly Spectrum spectrum;
    private readonly Action<string>? progress;

    public KalmanRegulator(KalmanSpec spec, Action<string>? progress)
    {
        this.spec = spec;
        this.progress = progress;
        mean = new LinearModel(spec, [.. spec.ParameterNames.Select((_, column) => spec.Parameters.Varies(column)
            ? spec.Parameters.Rows.Average(row => row[column])
            : spec.Parameters.Rows[0][column])]);
        spectrum = LaplacianSpectrum.Of(spec.Graph, progress);
    }

    /// <exception cref="DesignException">A precondition fails, or the loop is unstable.</exception>
    public KalmanController Design()
    {
        progress?.Invoke("designing the regulator");
        if (!mean.F.IsFinite() || !mean.G!.IsFinite())
        {
            throw new DesignException(
                "the regulator is designed for the agents' mean parameters, for which the model is not finite");
        }

        (Matrix, Matrix)? continuous = spec.Dynamics.IsDiscrete ? null : (mean.A, mean.B!);
        var gains = RegulatorDesigner.SampledGains(PlantOf(mean), continuous, spec.Graph, spectrum, progress);
        return new KalmanController(gains, Certify(gains));
    }

    /// <exception cref="DesignException">The loop is unstable.</exception>
    public RegulatorCertificate Certify(SampledRegulator gains)
    {
        var (scope, radius) = Stability(gains);
        var plant = PlantOf(mean);
        var lambdas = LoopCertifier.SweptEigenvalues(spectrum);
        var unheard = spec.Graph.MaxDegree == 0 ? 0 : spec.DelaySteps + spec.MessagePeriodSteps - 1;
        progress?.Invoke("finding the regulator's margins");
        return new RegulatorCertificate
        {
            Stable = scope,
            SpectralRadius = radius,
            StateFeedbackMargins =
                MarginSearch.Of(lambdas.Select(lambda => new InputResponse(plant, gains, null, lambda)), spec.SampleTime),
            UnheardCommands = unheard,
            UnheardCommandGain = spec.Graph.MaxDegree * UnheardCommands.LoopGain(plant, gains, unheard, lambdas),
        };
    }

    private SampledPlant PlantOf(LinearModel agent) => new(agent.F, agent.G!, spec.Controller!, spec.SampleTime, delaySteps: 0);

    private LinearModel ModelOf(int agent) => new(spec, spec.Parameters.Of(agent));

    private (StabilityScope Scope, double Radius) Stability(SampledRegulator gains)
    {
        var radius = RequireStable(mean, gains, "the closed loop");
        var agents = Enumerable.Range(1, spec.Graph.Agents);
        int[] varied = [.. spec.Dynamics.Formulas.SelectMany(formula => formula.Variables())
            .Where(variable => variable.IsParameter && spec.Parameters.Varies(variable.Index))
            .Select(variable => variable.Index)];
        if (varied.Length == 0)
        {
            return (StabilityScope.EverySubgraph, radius);
        }

        if (spec.Graph.Agents * spec.States.Count <= MostLoopStates)
        {
            radius = Eigenvalues.SpectralRadius(WholeLoop([.. agents.Select(ModelOf)], gains));
            return radius < 1
                ? (StabilityScope.ThisFleet, radius)
                : throw new DesignException(Invariant(
                    $"the closed loop of these unlike agents is unstable (spectral radius {radius:G6}) under gains designed ")
                    + "for their mean parameters. Raise controller.R, or lower controller.Q2");
        }

        var extremes = varied.SelectMany(column => (int[])
            [agents.MinBy(agent => spec.Parameters.Of(agent)[column]), agents.MaxBy(agent => spec.Parameters.Of(agent)[column])]);
        return (StabilityScope.ExtremeAgents,
            extremes.Distinct().Max(agent => RequireStable(ModelOf(agent), gains, $"a fleet of agents like agent {agent}")));
    }

    /// <summary>The spectral radius of a fleet of such agents.</summary>
    private double RequireStable(LinearModel agent, SampledRegulator gains, string subject)
    {
        var loop = PlantOf(agent).Loop(gains);
        return StabilityProof.FindFailure(loop, spectrum.LambdaMax) is { } lambda
            ? throw new DesignException(Invariant($"{subject} is unstable at the Laplacian eigenvalue {lambda:G3}. ")
                + "Raise controller.R, lower controller.Q2, shorten design.sample_time, or use controller.method = \"tuned\"")
            : Certifier.SpectralRadius(loop, spectrum);
    }

    /// <summary>diag(Fᵢ) + diag(Gᵢ)(I⊗K_absolute + 𝓛⊗K_relative).</summary>
    private Matrix WholeLoop(LinearModel[] agents, SampledRegulator gains)
    {
        var feedback = Matrices.Identity(agents.Length).KroneckerProduct(gains.KAbsolute)
            + LaplacianSpectrum.Laplacian(spec.Graph).KroneckerProduct(gains.KRelative);
        var f = agents.Select(agent => agent.F).Aggregate((stack, next) => stack.DiagonalStack(next));
        var g = agents.Select(agent => agent.G!).Aggregate((stack, next) => stack.DiagonalStack(next));
        return f + g * feedback;
    }
}
