using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>
/// The arithmetic of one step, in no particular language. The templates under Templates/step print it for every target. It is
/// the same for all agents of a design, since the number of neighbours is only the length of a loop.
/// </summary>
internal sealed class StepModel
{
    public StepModel(FixedGainDesign design, Precision precision)
    {
        var (spec, gains) = (design.Spec, design.Sampled);
        var start = new StartRule(spec.Agent);
        var outputs = Signal.ListOf(spec.Agent.Outputs);
        Real = RealType.Of(precision);
        Delay = spec.DelaySteps;
        SampleTime = RealType.Of(Precision.Binary64).Literal(spec.SampleTime);
        SettlingSteps = design.SettlingSteps();
        RelativeSensing = design.Spec.RelativeSensing;
        States = Signal.ListOf(spec.Agent.States);
        Inputs = spec.Agent.B is null ? [] : Signal.ListOf(spec.Agent.Inputs);
        Gate = spec.GateSigma is { } sigma ? new GateModel(design, sigma, Real) : null;
        Limits = new StepLimits(design);
        FirstState = spec.Agent.X0?.Select(Real.Literal).ToArray();
        FullStart = start.HasRedundantOutputs
            ? [.. States.Select(
                state => new Equation(state, new Sum(Real, Sum.Row(start.Inverse, state.Index, outputs.Named("y"))), false))]
            : null;
        Correction = [.. States.Select(CorrectionOf).Where(equation => !equation.Sum.IsZero)];
        Motion = new MotionModel(this, gains, "x", "u");

        var corrections = Correction.Select(equation => equation.Sum).ToArray();
        var (own, differences) = (outputs.ReadBy("e", corrections), outputs.ReadBy("de", corrections));
        var relatives = outputs.ReadBy("dz", corrections).ToList();
        CanLoseOutputs = outputs.Count > 1 || relatives.Count > 0;
        Outputs = [.. outputs.Select(OutputOf)];
        Control = spec.Controller is { } wanted && design.Controller is { } regulator
            ? new ControlModel(this, design, wanted, regulator.Sampled)
            : null;

        Equation CorrectionOf(Signal state) => new(state, new Sum(Real, [
            .. Sum.Row(gains.L, state.Index, outputs.Named("e")),
            .. Sum.Row(gains.K, state.Index, outputs.Named("de")),
            .. Sum.Row(gains.M, state.Index, outputs.Named("dz"))]), IsIncrement: true);

        OutputModel OutputOf(Signal output)
        {
            var predicted = new Sum(Real, Sum.Row(spec.Agent.C, output.Index, States.Named("x")));
            var direction = start.Direction(output.Index);
            var limits = Limits.Of(output.Index, relatives.Contains(output), CanLoseOutputs);
            return new OutputModel
            {
                Signal = output,
                Predicted = predicted,
                NeighbourPredicted = new Sum(Real, Sum.Row(spec.Agent.C, output.Index, States.Named("xj"))),
                Reads = States.ReadBy("x", [predicted]),
                HasOwnTerm = own.Contains(output),
                HasDifferenceTerm = differences.Contains(output),
                RelativeIndex = relatives.Contains(output) ? relatives.IndexOf(output) : null,
                Setting = [.. States
                    .Select(state => new Equation(state, new Sum(Real, [new Term(direction[state.Index], "change")]), true))
                    .Where(equation => !equation.Sum.IsZero)],
                Hidden = [.. States.Where(state => start.IsKnownOnlyFrom(state.Index, output.Index))],
                Widths = ResidualWidths.Of(design, output.Index, Real),
                HasBiasTest = Gate is not null && relatives.Contains(output)
                    && (limits.IsCarriedByRelative || limits.IsCarriedByNeighbour),
                Growth = Real.Literal(limits.GrowthPerStep),
                Limits = limits,
            };
        }
    }

    public RealType Real { get; }

    public int Delay { get; }

    /// <summary>In seconds, as a literal of type double.</summary>
    public string SampleTime { get; }

    public int SettlingSteps { get; }

    public bool RelativeSensing { get; }

    public IReadOnlyList<Signal> States { get; }

    public IReadOnlyList<OutputModel> Outputs { get; }

    public IReadOnlyList<Signal> Inputs { get; }

    /// <summary>Null for a design without a gate.</summary>
    public GateModel? Gate { get; }

    public StepLimits Limits { get; }

    /// <summary>Whether the estimate can be corrected while one of its outputs is lost.</summary>
    public bool CanLoseOutputs { get; }

    public bool HasBiasTests => Outputs.Any(output => output.HasBiasTest);

    public bool HasLossLimits => Outputs.Any(output => output.Limits.Loss is not null);

    public bool HasRelativeLimits => Outputs.Any(output => output.Limits.RelativePeriod is not null);

    /// <summary>The literals of x0; null to start from the samples.</summary>
    public IReadOnlyList<string>? FirstState { get; }

    /// <summary>x = C⁺y; null where setting one output after another gives the same.</summary>
    public IReadOnlyList<Equation>? FullStart { get; }

    /// <summary>x ← x + L e + K Σ(eᵢ − eⱼ) + M Σ(zᵢⱼ − C x̄ᵢ + C x̄ⱼ).</summary>
    public IReadOnlyList<Equation> Correction { get; }

    public IReadOnlyList<RowBlock> CorrectionBlocks => RowBlock.Of(Correction);

    /// <summary>C x̄ᵢ.</summary>
    public IReadOnlyList<RowBlock> OutputBlocks =>
        RowBlock.Of(Outputs.Select(output => new Equation(output.Signal, output.Predicted, false)));

    /// <summary>C x̄ⱼ, for the outputs with a relative term.</summary>
    public IReadOnlyList<RowBlock> NeighbourBlocks =>
        RowBlock.Of(RelativeOutputs.Select(output => new Equation(output.Signal, output.NeighbourPredicted, false)));

    public MotionModel Motion { get; }

    /// <summary>Null for a design without a controller.</summary>
    public ControlModel? Control { get; }

    public IReadOnlyList<OutputModel> RelativeOutputs => [.. Outputs.Where(output => output.HasRelativeTerm)];

    /// <summary>The states of a neighbour that the relative terms read.</summary>
    public IReadOnlyList<Signal> NeighbourStates =>
        States.ReadBy("xj", RelativeOutputs.Select(output => output.NeighbourPredicted));

    public bool HasDifferences => Outputs.Any(output => output.HasDifferenceTerm);

    public bool HasRelatives => Outputs.Any(output => output.HasRelativeTerm);

    /// <summary>Whether some output has both a difference term and a relative term.</summary>
    public bool HasPairedTerms => Outputs.Any(output => output is { HasDifferenceTerm: true, HasRelativeTerm: true });

    public bool IsCoupled => HasDifferences || HasRelatives;

    /// <summary>Whether the step keeps the agent's own side of neighbour terms until the other side has come.</summary>
    public bool HasHistory => IsCoupled || Control is { IsCoupled: true };

    /// <summary>Whether the step keeps anything for each neighbour.</summary>
    public bool HasLinks => HasRelatives || (HasDifferences && Gate is not null) || Control is { IsCoupled: true };

    /// <summary>Whether a neighbour's terms can be rejected.</summary>
    public bool HasLinkGates => HasRelatives || (HasLinks && Gate is not null);

    /// <summary>The mask of all outputs, as a literal.</summary>
    public string AllOutputs => $"0x{uint.MaxValue >> (32 - Outputs.Count):X}u";

    /// <summary>The mask of the outputs that alone show some state, as a literal.</summary>
    public string EssentialOutputs =>
        $"0x{Outputs.Where(output => output.Hidden.Count > 0).Sum(output => 1L << output.Index):X}u";

    public int SlotLength => States.Count + (2 * Outputs.Count);

    public string LargestSquare => Real.Literal(Real.LargestSquare);

    public string LargestStateSquare => Real.Literal(Real.LargestStateSquare);
}
