using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

public class StartTests
{
    private const double None = double.NaN;

    [Fact]
    public void There_is_no_estimate_before_the_first_valid_sample()
    {
        var observer = Planar("1 0 0 0; 0 0 2 0");

        var step = Run(observer, None, double.PositiveInfinity);

        Assert.False(observer.HasEstimate);
        Assert.All(step.Values, value => Assert.Equal(None, value));
    }

    [Fact]
    public void Outputs_that_first_appear_in_different_steps_each_set_their_part()
    {
        var observer = Planar("1 0 0 0; 0 0 2 0");

        Assert.Equal([700, 0, None, 0], Run(observer, 700, None).Prediction);
        Assert.Equal(1u, observer.RestartedOutputs);
        Assert.Equal([700, 0, -450, 0], Run(observer, 700, -900).Prediction);
        Assert.Equal(2u, observer.RestartedOutputs);
    }

    [Fact]
    public void Redundant_outputs_start_at_their_least_squares_fit_or_at_the_one_that_has_come()
    {
        var observer = Planar("1 0 0 0; 1 0 0 0; 0 0 1 0");
        Assert.Equal([15, 0, 7, 0], Run(observer, 10, 20, 7).Prediction, (a, b) => Math.Abs(a - b) < 1e-12);

        observer.Reset();
        Assert.Equal([20, 0, 7, 0], Run(observer, None, 20, 7).Prediction, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void With_x0_the_first_sample_only_corrects()
    {
        var observer = Planar("1 0 0 0; 0 0 1 0", "x0 = [1, 2, 3, 4]");
        Assert.True(observer.HasEstimate);

        var step = Run(observer, 11, 23);

        Assert.Equal([1, 2, 3, 4], step.Prediction);
        Assert.Equal([10, 20], step.Error);
    }

    private static StepOutput Run(IObserver observer, params double[] y) => new StepInput(y, [], [], [], []).Run(observer);

    /// <summary>One point mass in the plane, with the states x, its speed, y and its speed.</summary>
    private static IObserver Planar(string c, string more = "") =>
        CompiledDesign.Compile(ObserverDesigner.Design(SpecReader.Parse(
        $"""
        [agent]
        A = "0 1 0 0; 0 0 0 0; 0 0 0 1; 0 0 0 0"
        Bd = "0 0; 1 0; 0 0; 0 1"
        C = "{c}"
        {more}
        [weights]
        Q1 = 1
        Q2 = 1
        R = 1
        [network]
        agents = 1
        topology = "line"
        [design]
        sample_time = 0.1
        """,
        "planar.toml"))).CreateObserver(1);
}
