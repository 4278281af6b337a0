using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The arithmetic of the control step.</summary>
internal sealed class ControlModel
{
    public ControlModel(StepModel step, FixedGainDesign design, ControllerSpec spec, SampledRegulator gains)
    {
        var real = step.Real;
        Commands = [.. step.Inputs.Select(input => new CommandModel(
            input,
            new Sum(real, [
                new Term(1, $"ur_{input.Name}"),
                .. Sum.Row(gains.KAbsolute, input.Index, step.States.Named("dx")),
                .. Sum.Row(gains.KRelative, input.Index, step.States.Named("ds"))]),
            Limit(real, spec.InputMin?[input.Index]),
            Limit(real, spec.InputMax?[input.Index]),
            real.Literal(spec.Fallback[input.Index])))];
        AbsoluteStates = step.States.ReadBy("dx", Commands.Select(command => command.Sum));
        RelativeStates = step.States.ReadBy("ds", Commands.Select(command => command.Sum));
        Carry = new MotionModel(step, design.Sampled, "r", "ur");
    }

    public IReadOnlyList<CommandModel> Commands { get; }

    /// <summary>The states whose column of K_absolute is not zero.</summary>
    public IReadOnlyList<Signal> AbsoluteStates { get; }

    /// <summary>The states whose column of K_relative is not zero.</summary>
    public IReadOnlyList<Signal> RelativeStates { get; }

    public bool IsCoupled => RelativeStates.Count > 0;

    /// <summary>r ← F r + G u_ref.</summary>
    public MotionModel Carry { get; }

    private static string? Limit(RealType real, double? limit) =>
        limit is { } value && double.IsFinite(real.Round(value)) ? real.Literal(value) : null;
}

/// <summary>One input's command, with its limits and fallback as literals.</summary>
internal sealed record CommandModel(Signal Signal, Sum Sum, string? Lowest, string? Highest, string Fallback);
