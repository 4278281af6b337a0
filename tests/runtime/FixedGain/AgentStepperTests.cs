using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests.FixedGain;

public class AgentStepperTests
{
    [Fact]
    public void The_age_counts_from_the_first_estimate_and_from_each_restart()
    {
        var observer = new RunningSum();
        var stepper = new AgentStepper(observer, TestAgent.Definition);
        var ages = Enumerable.Range(0, 8).Select(step =>
        {
            observer.RestartedOutputs = step == 5 ? 1u : 0;
            stepper.Begin((uint)step, TestAgent.SampleAt(0, y: step == 2 ? 1 : double.NaN));
            return stepper.MessageTo(1).Age;
        });
        Assert.Equal([0u, 0, 0, 1, 2, 0, 1, 2], ages);
    }

    [Theory]
    [InlineData(0.25, 0.25)]
    [InlineData(double.NaN, 7)]
    public void The_observer_predicts_with_the_measured_input_or_else_with_the_command(double measured, double applied)
    {
        var stepper = new AgentStepper(new CommandsItsReference(), TestAgent.Definition);
        var sample = TestAgent.SampleAt(0, y: 1, u: measured);
        sample.URef[0] = 7;
        for (var step = 0u; step < 2; step++)
        {
            stepper.Begin(step, sample);
            stepper.Finish(new double[10], [-1, -1]);
        }

        Assert.Equal((applied, 7, true), (stepper.Result.State[2], stepper.Result.Command[0], stepper.Result.CommandIsValid));
    }

    [Fact]
    public void An_observer_that_does_not_judge_itself_is_valid_whenever_it_has_an_estimate()
    {
        var stepper = new AgentStepper(new RunningSum(), TestAgent.Definition);
        var validity = new[] { double.NaN, 1 }.Select((y, step) =>
        {
            stepper.Begin((uint)step, TestAgent.SampleAt(0, y));
            stepper.Finish(new double[10], [-1, -1]);
            return stepper.Result.IsValid;
        });
        Assert.Equal([false, true], validity);
    }

    [Fact]
    public void A_devices_status_travels_in_flag_bits_that_leave_bit_0_as_it_was()
    {
        var codec = new PacketCodec(TestAgent.Definition, TestAgent.Shape);
        var sent = new StepResult(TestAgent.Shape) { HasEstimate = true, Status = EstimateStatus.Blind };
        var packet = codec.WriteEstimate(7, sent);
        var read = new StepResult(TestAgent.Shape);
        PacketReader.Open(packet, out var reader);
        codec.ReadEstimate(ref reader, read);
        Assert.Equal((0b0101, true, false, EstimateStatus.Blind), (packet[3], read.HasEstimate, read.IsValid, read.Status));
    }

    private sealed class CommandsItsReference : RunningSum, IRegulator
    {
        public bool Command(ReadOnlySpan<double> reference, ReadOnlySpan<double> neighbours, Span<double> command) =>
            reference[3..].TryCopyTo(command);
    }
}
