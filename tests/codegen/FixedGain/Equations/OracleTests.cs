using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

public class OracleTests
{
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, Sweep.Designs)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_generated_step_agrees_with_plain_matrices_under_loss_outliers_and_jumps(int seed)
    {
        var design = RandomDesigns.Of(seed);
        var compiled = CompiledDesign.Compile(design);

        AssertAgreement(design, compiled, agent: 1, steps: 3 * Stimulus.Period);
        AssertAgreement(design, compiled, agent: 3, steps: 3 * Stimulus.Period);
        var observer = compiled.CreateObserver(2);
        AssertAgreement(observer, MatrixRegulator.For(design, 2), new FaultEpisodes(design, observer.Shape, seed).Steps(20));
    }

    [Fact]
    public void The_fault_episodes_reach_every_status()
    {
        var design = RandomDesigns.Of(0, new DesignShape(3, 3, 1, 1) { Relative = true, Gate = true });
        var observer = CompiledDesign.Compile(design).CreateObserver(2);

        var statuses = new FaultEpisodes(design, observer.Shape, 1).Steps(200).Select(input => input.Run(observer).Status);

        Assert.Equal(Enum.GetValues<EstimateStatus>(), statuses.Append(EstimateStatus.NotStarted).Distinct().Order());
    }

    [Fact]
    public void A_million_steps_with_gate_and_controller_allocate_nothing()
    {
        var design = RandomDesigns.Of(1, new DesignShape(3, 2, 1, 2) { Relative = true, Gate = true, Controller = true });
        var observer = CompiledDesign.Compile(design).CreateObserver(2);
        var stimulus = new Stimulus(design, observer.Shape, 1);
        var inputs = Enumerable.Range(0, Stimulus.Period).Select(_ => stimulus.Next()).ToArray();
        var (prediction, error, estimate, command) = (new double[3], new double[2], new double[3], new double[1]);
        var regulator = (IRegulator)observer;

        Run(inputs.Length);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Run(1_000_000);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.All(estimate, value => Assert.True(double.IsFinite(value)));

        void Run(int steps)
        {
            for (var step = 0; step < steps; step++)
            {
                var input = inputs[step % inputs.Length];
                observer.Measure(input.Y, input.Z, prediction, error);
                observer.Correct(input.Neighbours, estimate);
                regulator.Command(input.Reference, input.Neighbours, command);
                observer.Predict(input.U);
            }
        }
    }

    [Fact]
    public void Reset_gives_the_same_steps_as_a_new_observer()
    {
        var design = RandomDesigns.Of(2, new DesignShape(4, 3, 1, 3) { Relative = true, Gate = true, Controller = true });
        var observer = CompiledDesign.Compile(design).CreateObserver(2);
        var stimulus = new Stimulus(design, observer.Shape, 1);
        var inputs = Enumerable.Range(0, 107).Select(_ => stimulus.Next()).ToArray();

        var first = inputs.SelectMany(input => input.Run(observer).Values).ToArray();
        observer.Reset();

        Assert.Equal(first, inputs.SelectMany(input => input.Run(observer).Values));
    }

    internal static void AssertAgreement(FixedGainDesign design, CompiledDesign compiled, int agent, int steps)
    {
        var (observer, oracle) = (compiled.CreateObserver(agent), MatrixRegulator.For(design, agent));
        var stimulus = new Stimulus(design, observer.Shape, compiled.Describe(agent).Fingerprint + (ulong)agent);
        AssertAgreement(observer, oracle, Enumerable.Range(0, steps).Select(_ => stimulus.Next()));
    }

    private static void AssertAgreement(IObserver observer, IObserver oracle, IEnumerable<StepInput> inputs)
    {
        Assert.Equal(oracle.Shape, observer.Shape);
        var size = 1.0;
        foreach (var (step, input) in inputs.Index())
        {
            var (expected, actual) = (input.Run(oracle), input.Run(observer));
            Assert.Equal((step, expected.Status, expected.StatusOutputs), (step, actual.Status, actual.StatusOutputs));
            size = expected.Values.Where(double.IsFinite).Select(Math.Abs).Append(size).Max();
            Assert.Equal([(uint)step, .. expected.Flags], [(uint)step, .. actual.Flags]);
            Assert.Equal(expected.Values, actual.Values, (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-11 * size);
        }
    }
}
