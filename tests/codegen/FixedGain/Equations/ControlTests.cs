using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

/// <summary>The last car of the platoon, 40 m behind the reference, with gains that make each term easy to see.</summary>
public class ControlTests
{
    private const double None = double.NaN;
    private const double Fallback = -2;

    private static readonly CompiledDesign Compiled = CompiledDesign.Compile(WithController());

    private readonly IObserver car = Compiled.CreateObserver(5);

    [Fact]
    public void The_command_is_the_feedforward_plus_the_absolute_and_the_relative_term()
    {
        // The car is 1 m ahead of its place, 0.5 m/s too slow, and 3 m too near to the car ahead.
        var command = Step(position: 61, reference: [100, 0.5, 0, 0.25], ahead: 68);

        Assert.Equal((true, 0.25 + (-0.5 * 1) + (-1 * -0.5) + (-0.125 * 3)), command);
    }

    [Fact]
    public void A_missing_neighbour_and_a_missing_feedforward_are_left_out() =>
        Assert.Equal((true, -0.5), Step(position: 61, reference: [100, 0, 0, None]));

    [Theory]
    [InlineData(0, 3)]
    [InlineData(500, -8)]
    public void The_command_stays_within_the_limits(double position, double limit) =>
        Assert.Equal((true, limit), Step(position, reference: [100, 0, 0, 0]));

    [Fact]
    public void The_model_carries_a_missing_reference_forward()
    {
        Step(position: 60, reference: [100, 2, 0, 0]);

        var (isValid, u) = Step(position: 60, reference: [None, None, None, None]);

        Assert.True(isValid);
        Assert.Equal((-0.5 * -0.2) + (-1 * -2), u, 1e-12);
    }

    [Fact]
    public void The_fallback_is_commanded_before_the_first_sample() =>
        Assert.Equal((false, Fallback), Step(position: None, reference: [100, 0, 0, 0]));

    [Fact]
    public void The_fallback_is_commanded_until_a_whole_reference_has_come()
    {
        Assert.Equal((false, Fallback), Step(position: 60, reference: [100, None, 0, 0]));
        Assert.Equal((true, 0), Step(position: 60, reference: [100, 0, 0, 0]));
    }

    [Fact]
    public void The_fallback_is_commanded_after_the_blind_time_and_until_the_next_correction()
    {
        double[] reference = [100, 0, 0, 0];
        Step(position: 60, reference);

        Assert.Equal([true, true, true, false, false], Enumerable.Range(0, 5).Select(_ => Step(None, reference).IsValid));
        Assert.Equal((false, Fallback), Step(None, reference, ahead: 70));
        Assert.Equal((true, 0), Step(None, reference, ahead: 70, gap: -10));
    }

    [Fact]
    public void A_neighbour_that_the_gate_rejects_does_not_steer_the_car() =>
        Assert.Equal((true, 0), Step(position: 60, reference: [100, 0, 0, 0], ahead: 900, gap: -10));

    [Fact]
    public void A_controller_does_not_change_the_estimates_and_a_design_without_one_has_no_control_step()
    {
        var plain = CompiledDesign.Compile(Platoon.Gated).CreateObserver(5);
        var stimulus = new Stimulus(Platoon.Gated, plain.Shape, 1);

        Assert.False(plain is IRegulator);
        for (var step = 0; step < Stimulus.Period; step++)
        {
            var input = stimulus.Next();
            Assert.Equal(input.Run(plain).Estimate, input.Run(car).Estimate);
        }
    }

    private (bool IsValid, double U) Step(double position, double[] reference, double ahead = None, double gap = None)
    {
        var output = new StepInput([position], [gap], [ahead, 0, 0, None, None], reference, [0]).Run(car);
        return (output.Flags[1] == 1, output.Command[0]);
    }

    private static FixedGainDesign WithController()
    {
        var any = RandomDesigns.Of(0, new DesignShape(3, 1, 1, 0) { Controller = true });
        var controller = any.Spec.Controller! with
        {
            InputMin = [-8],
            InputMax = [3],
            Fallback = [Fallback],
            MaxBlindTime = 0.3,
            Spacing = [-10, 0, 0],
        };
        var gains = new SampledRegulator(Matrix.Build.Dense(1, 3, [-0.5, -1, 0]), Matrix.Build.Dense(1, 3, [-0.125, 0, 0]));
        return Platoon.Gated with
        {
            Spec = Platoon.Gated.Spec with { Controller = controller },
            Controller = any.Controller! with { Sampled = gains },
        };
    }
}
